"""The blocks that are not run, and why. Their `ridemarket` commands are still parsed."""

import re
from dataclasses import replace

LANGUAGES = {
    "go": "needs another language's toolchain",
    "json": "is data",
    "mermaid": "is a diagram",
    "text": "is output, or a sketch",
    "toml": "is data",
}
SHELL_PATTERNS = {
    r"^(\w+=\S+ )*(make|pytest)\b": "runs this suite or a longer one",
    r"\bpip install\b|--install-completion": "installs something",
    r"^(docker|grpcurl|go|buf)\b": "needs a tool that the project does not install",
    r"^ridemarket (up|serve)\b": "runs until it is stopped",
    r"\bexample\.org\b": "names the reader's own servers",
    r"^ridemarket experiment\b": "takes minutes, on a trace that is not in the repository",
    r"^ridemarket .*\[--": "is a synopsis",
}


def without_last_server(block):
    """A server that a block starts last is left out, as no line before it can need it."""
    return replace(block, code=re.sub(r"(?<=\n)ridemarket (up|serve)\b.*\n\Z", "", block.code))


def exemption(block):
    """The reason not to run it, if there is one."""
    if block.language != "sh":
        return LANGUAGES.get(block.language)
    for pattern, reason in SHELL_PATTERNS.items():
        if re.search(pattern, block.code, re.MULTILINE):
            return reason
    return None
