"""A command whose options may take several values in a row, as in `--history monday tuesday`."""

from typing import Any

from ridemarket_cli import help_page


class Command(help_page.Command):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        greedy = {name for p in self.params if (p.metavar or "").endswith("...") for name in p.opts}
        spelled_out: list[str] = []
        flag = None
        for word in args:
            if word.startswith("-"):
                name = word.partition("=")[0]
                flag = name if name in greedy else None
            elif flag and spelled_out[-1] != flag:
                spelled_out.append(flag)
            spelled_out.append(word)
        return super().parse_args(ctx, spelled_out)
