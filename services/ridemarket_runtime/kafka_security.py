"""How a connection to Kafka is encrypted, and who logs in."""

import ssl
from dataclasses import dataclass, field
from typing import Any, Self

from ridemarket_runtime.environment import Environment
from ridemarket_runtime.tls import load_identity, trusting


@dataclass(frozen=True)
class Login:
    mechanism: str
    user: str
    password: str = field(repr=False)


@dataclass(frozen=True)
class KafkaSecurity:
    tls: ssl.SSLContext | None = None
    login: Login | None = None

    @classmethod
    def of(cls, environment: Environment) -> Self:
        """A password goes unencrypted only if the user has turned TLS off by name."""
        environment.require_together("kafka_mechanism", "kafka_user", "kafka_password")
        mechanism, user = environment.kafka_mechanism, environment.kafka_user
        login = tls = None
        if mechanism and user:
            login = Login(mechanism, user, environment.require("kafka_password"))
        implied = login or environment.kafka_ca or environment.kafka_cert or environment.kafka_key
        if implied if environment.kafka_tls is None else environment.kafka_tls:
            tls = trusting(environment, "kafka_ca")
            load_identity(tls, environment, "kafka_cert", "kafka_key")
        return cls(tls, login)

    @property
    def options(self) -> dict[str, Any]:
        """For any client of kafka-python or aiokafka, which name them alike."""
        protocol = "SSL" if self.tls else "PLAINTEXT"
        if self.login is None:
            return {"security_protocol": protocol, "ssl_context": self.tls}
        return {
            "security_protocol": f"SASL_{protocol}",
            "ssl_context": self.tls,
            "sasl_mechanism": self.login.mechanism,
            "sasl_plain_username": self.login.user,
            "sasl_plain_password": self.login.password,
        }
