"""The `RIDEMARKET_*` variables."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, SecretStr, ValidationError, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from ridemarket.errors import InputError

PREFIX = "RIDEMARKET_"
MAX_SECRET_BYTES = 4096

_ADDRESS = r"(\[[0-9a-fA-F:]+\]|[\w.-]+):\d{1,5}"
_SECRETS = ("database_url", "kafka_password", "token")
"""Each has a twin that ends in `_file`."""


def _readable(path: Path) -> Path:
    """Absolute, so that it means the same to a process in another folder."""
    path = Path(os.path.expanduser(path))  # noqa: PTH111 (pathlib's raises on an unknown user)
    if not os.access(path, os.R_OK) or path.is_dir():
        raise ValueError
    return path.absolute()


def _fit_for_a_header(token: SecretStr) -> SecretStr:
    if not all("!" <= character <= "~" for character in token.get_secret_value()):
        raise ValueError
    return token


def _with_absolute_files(policies: str) -> str:
    """For a process in another folder. Whoever loads the policies tells of any fault in them."""

    def anchored(entry: str) -> str:
        match = re.fullmatch(r"([^=]+)=(.+\.py):(\w+)", entry.strip())
        # A comma in a folder's name would split the entry. A child can do with the path as given.
        if not match or "," in str(path := Path(match[2]).absolute()):
            return entry
        return f"{match[1]}={path}:{match[3]}"

    return ",".join(map(anchored, policies.split(",")))


_File = Annotated[Path, AfterValidator(_readable)]
_Policies = Annotated[str, AfterValidator(_with_absolute_files)]
_Token = Annotated[SecretStr, AfterValidator(_fit_for_a_header)]


def _file_of(content: str) -> Any:
    return Field(None, description=f"the path of a readable file that holds {content}")


class Environment(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    kafka: str | None = Field(
        None,
        pattern=rf"^{_ADDRESS}(,{_ADDRESS})*$",
        description="Kafka's brokers, as host:port with commas between",
    )
    kafka_tls: bool | None = Field(None, description="true or false")
    kafka_ca: _File | None = _file_of("the authority behind the brokers' certificates, as PEM")
    kafka_cert: _File | None = _file_of("the certificate to show to Kafka, as PEM")
    kafka_key: _File | None = _file_of("that certificate's private key, as PEM")
    kafka_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] | None = Field(
        None, description="PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512"
    )
    kafka_user: str | None = Field(None, description="the name to log in to Kafka with")
    kafka_password: SecretStr | None = Field(None, description="that user's password")
    kafka_password_file: _File | None = _file_of("the password")

    database_url: SecretStr | None = Field(
        None, description="a URL such as postgresql://user:password@host:5432/database"
    )
    database_url_file: _File | None = _file_of("the URL")

    optimizer: str | None = Field(
        None, pattern=rf"^{_ADDRESS}$", description="the optimizer's host:port"
    )
    token: _Token | None = Field(
        None, description="ASCII without spaces, such as `openssl rand -hex 24` prints"
    )
    token_file: _File | None = _file_of("the token")
    tls_cert: _File | None = _file_of("the certificate to serve with, as PEM")
    tls_key: _File | None = _file_of("that certificate's private key, as PEM")
    tls_ca: _File | None = _file_of("the authority behind the optimizer's certificate, as PEM")

    topic_prefix: str = Field(
        "", pattern=r"^[A-Za-z0-9._-]{0,100}$", description="letters, digits, dots and dashes"
    )
    partitions: int = Field(4, ge=1, le=1000, description="a whole number from 1 to 1,000")
    policies: _Policies | None = Field(
        None, description="a user's own policies, as name=module:Class or name=file.py:Class"
    )
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = Field(
        "INFO", description="DEBUG, INFO, WARNING or ERROR"
    )

    @classmethod
    def read(cls, **overrides: object) -> Self:
        """An override that is None leaves its variable in force."""
        for name in map(variable, _SECRETS):
            if os.environ.get(name) and os.environ.get(f"{name}_FILE"):
                raise InputError(f"{name} and {name}_FILE are both set. Unset one of them.")
        return cls._checked({name: v for name, v in overrides.items() if v is not None})

    def with_variables(self, variables: Mapping[str, str]) -> Self:
        """Fill in what is unset from `NAME: value` pairs."""
        mine = self.model_dump(exclude_unset=True)
        given = {name.removeprefix(PREFIX).lower(): value for name, value in variables.items()}
        unset = {name for name in type(self).model_fields if name.removesuffix("_file") not in mine}
        return self._checked({name: given[name] for name in unset & given.keys()} | mine)

    def variables(self) -> dict[str, str]:
        """What is set, as `NAME: value` pairs for a child process or for the `env` file.

        A secret is left out if it has a file, or if a child inherits it. The database's URL is
        not left to inheritance, as it is also how another shell finds the server.
        """
        values = self.model_dump(exclude_unset=True, exclude_none=True)
        for name in _SECRETS:
            if secret := values.pop(name, None):
                text = secret.get_secret_value()
                inherited = name != "database_url" and os.environ.get(variable(name)) == text
                if not inherited and f"{name}_file" not in values:
                    values[name] = text
        return {variable(name): str(value) for name, value in values.items()}

    def require(self, name: Literal["kafka", "kafka_password", "database_url", "optimizer"]) -> str:
        if (value := getattr(self, name)) is None:
            raise InputError(
                f"{variable(name)} is not set. {self._advice(name)} "
                "Or keep `ridemarket up` running in another terminal."
            )
        return value.get_secret_value() if isinstance(value, SecretStr) else str(value)

    def require_together(self, *names: str) -> None:
        """Either all of these are set, or none."""
        if given := [name for name in names if getattr(self, name)]:
            for name in names:
                if name not in given:
                    raise InputError(
                        f"{variable(given[0])} is set, but {variable(name)} is not. "
                        f"{self._advice(name)}"
                    )

    @model_validator(mode="before")
    @classmethod
    def _read_secret_files(cls, values: dict[str, Any]) -> dict[str, Any]:
        for name in _SECRETS:
            if name not in values and (path := values.get(f"{name}_file")):
                values = values | {name: _secret_in(path, variable(f"{name}_file"))}
        return values

    @classmethod
    def _checked(cls, values: dict[str, Any]) -> Self:
        try:
            return cls(**values)
        except ValidationError as error:
            raise InputError(*map(cls._explained, error.errors())) from None

    @classmethod
    def _explained(cls, fault: Mapping[str, Any]) -> str:
        if not fault["loc"]:
            return str(fault["ctx"]["error"])
        name, value = fault["loc"][0], str(fault["input"])
        # People put a password into an address, and a key itself where its path belongs.
        is_private = name.endswith((*_SECRETS, "_file", "_key")) or "@" in value or "KEY--" in value
        verdict = "cannot be used" if is_private else f"is {value!r}"
        return f"{variable(name)} {verdict}. {cls._advice(name)}"

    @classmethod
    def _advice(cls, name: str) -> str:
        return f"Set it to {cls.model_fields[name].description}."


def variable(name: str) -> str:
    """The variable behind a field."""
    return f"{PREFIX}{name.upper()}"


def _secret_in(path: str | Path, source: str) -> str:
    """The path is in no message, in case it is the secret itself."""
    try:
        with _readable(Path(path)).open("rb") as file:
            content = file.read(MAX_SECRET_BYTES + 1)
        lines = content.decode("utf-8-sig").strip("\r\n").splitlines()
    except (OSError, ValueError):
        raise InputError(f"{source} names no text file that can be read. Check the path.") from None
    if len(lines) != 1 or len(content) > MAX_SECRET_BYTES:
        raise InputError(
            f"The file in {source} must hold the secret alone: one line, of at most "
            f"{MAX_SECRET_BYTES:,} bytes."
        )
    return lines[0]
