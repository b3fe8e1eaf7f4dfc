"""The `RIDEMARKET_*` variables."""

from typing import Any, Literal, Self

from pydantic import Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from ridemarket.errors import InputError

PREFIX = "RIDEMARKET_"
_ADDRESS = r"(\[[0-9a-fA-F:]+\]|[\w.-]+):\d{1,5}"


class Environment(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    kafka: str | None = Field(
        None,
        pattern=rf"^{_ADDRESS}(,{_ADDRESS})*$",
        description="Kafka's brokers, as host:port with commas between",
    )
    database_url: SecretStr | None = Field(
        None, description="a URL such as postgresql://user:password@host:5432/database"
    )
    optimizer: str | None = Field(
        None, pattern=rf"^{_ADDRESS}$", description="the optimizer's host:port"
    )
    topic_prefix: str = Field(
        "", pattern=r"^[A-Za-z0-9._-]{0,100}$", description="letters, digits, dots and dashes"
    )
    partitions: int = Field(4, ge=1, le=1000, description="a whole number from 1 to 1,000")
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = Field(
        "INFO", description="DEBUG, INFO, WARNING or ERROR"
    )

    @classmethod
    def read(cls) -> Self:
        try:
            return cls()  # type: ignore[call-arg, unused-ignore]
        except ValidationError as error:
            raise InputError(
                *(
                    f"{cls._variable(name)} is {fault['input']!r}. {cls._advice(name)}"
                    for fault in error.errors()
                    for name in map(str, fault["loc"][:1])
                )
            ) from None

    def with_variables(self, variables: dict[str, str]) -> Self:
        """Fill in what is unset from `NAME: value` pairs."""
        given: dict[str, Any] = {k.removeprefix(PREFIX).lower(): v for k, v in variables.items()}
        known = {name: value for name, value in given.items() if name in type(self).model_fields}
        return type(self)(**(known | self.model_dump(exclude_unset=True)))

    def variables(self) -> dict[str, str]:
        """What is set, as `NAME: value` pairs for another process. Secrets are in the clear."""
        return {
            self._variable(name): v.get_secret_value() if isinstance(v, SecretStr) else str(v)
            for name, v in self.model_dump(exclude_unset=True, exclude_none=True).items()
        }

    def require(self, name: Literal["kafka", "database_url", "optimizer"]) -> str:
        variable = self._variable(name)
        if variable not in self.variables():
            raise InputError(
                f"{variable} is not set. {self._advice(name)} "
                "Or keep `ridemarket up` running in another terminal."
            )
        return self.variables()[variable]

    @staticmethod
    def _variable(name: str) -> str:
        return f"{PREFIX}{name.upper()}"

    @classmethod
    def _advice(cls, name: str) -> str:
        return f"Set it to {cls.model_fields[name].description}."
