"""A Kafka and a Postgres as a careful operator runs them: TLS, passwords and access lists."""

import os
import pwd
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from string import Template

import trustme
from cryptography.hazmat.primitives import serialization as forms
from kafka.admin import (
    ACL,
    ACLOperation,
    ACLPermissionType,
    ACLResourcePatternType,
    ResourcePattern,
    ResourceType,
)

from ridemarket_runtime.broker import Broker
from ridemarket_runtime.environment import Environment
from ridemarket_stack import java_command, kafka_class_path

USER = "rides"
KAFKA_PASSWORD = "kafka-hunter2"
POSTGRES_PASSWORD = "postgres-hunter2"
PREFIX = "rides."
"""The user may touch no topic or group outside it."""

DEBIAN_POSTGRES = next(Path("/usr/lib/postgresql").glob("*/bin/postgres"), None)
"""The local stack's own Postgres has no TLS."""

_PROTOCOLS = {"OPEN": "PLAINTEXT", "MUTUAL": "SSL", "LOGIN": "SASL_SSL", "CLEAR": "SASL_PLAINTEXT"}
_JAAS = "org.apache.kafka.common.security"


@dataclass(frozen=True)
class Certificates:
    """The servers' is for 127.0.0.1 alone, so `localhost` is the right server by a wrong name."""

    ca: Path
    server_cert: Path
    server_key: Path
    client_cert: Path
    client_key: Path

    @classmethod
    def issue(cls, folder):
        folder.mkdir(exist_ok=True)
        authority, files = trustme.CA(), [folder / "ca.pem"]
        authority.cert_pem.write_to_path(files[0])
        for name, identity in (("server", "127.0.0.1"), ("client", USER)):
            issued = authority.issue_cert(identity, common_name=identity)
            files += [folder / f"{name}.pem", folder / f"{name}.key"]
            issued.cert_chain_pems[0].write_to_path(files[-2])
            files[-1].write_bytes(_as_pkcs8(issued.private_key_pem.bytes()))
        return cls(*files)


def _as_pkcs8(key):
    """The only form that Kafka reads."""
    loaded = forms.load_pem_private_key(key, None)
    return loaded.private_bytes(forms.Encoding.PEM, forms.PrivateFormat.PKCS8, forms.NoEncryption())


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def start_kafka(stack, folder, certificates):
    """Returns each listener's address, by its name in `_PROTOCOLS`."""
    ports = {name: stack.port(name) for name in (*_PROTOCOLS, "CONTROLLER")}
    addresses = {name: f"127.0.0.1:{port}" for name, port in ports.items()}
    keystore, settings = folder / "keystore.pem", folder / "server.properties"
    keystore.write_text(certificates.server_key.read_text() + certificates.server_cert.read_text())
    plain = f'{_JAAS}.plain.PlainLoginModule required user_{USER}="{KAFKA_PASSWORD}";'
    scram = f"{_JAAS}.scram.ScramLoginModule required;"
    changes = {
        "log.dirs": folder / "data",
        "listeners": ",".join(f"{name}://{address}" for name, address in addresses.items()),
        "advertised.listeners": ",".join(f"{name}://{addresses[name]}" for name in _PROTOCOLS),
        "listener.security.protocol.map": ",".join(
            ["CONTROLLER:PLAINTEXT", *map(":".join, _PROTOCOLS.items())]
        ),
        "inter.broker.listener.name": "OPEN",
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": keystore,
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": certificates.ca,
        "listener.name.mutual.ssl.client.auth": "required",
        "ssl.principal.mapping.rules": "RULE:^CN=([^,]*).*$/$1/",
        "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256,SCRAM-SHA-512",
        "listener.name.login.plain.sasl.jaas.config": plain,
        "listener.name.login.scram-sha-256.sasl.jaas.config": scram,
        "listener.name.login.scram-sha-512.sasl.jaas.config": scram,
        "listener.name.clear.sasl.enabled.mechanisms": "SCRAM-SHA-256",
        "listener.name.clear.scram-sha-256.sasl.jaas.config": scram,
        "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "super.users": "User:ANONYMOUS",
    }
    usual = resources.files("ridemarket_stack")
    template = Template((usual / "server.properties").read_text())
    lines = [template.substitute(broker="", controller=addresses["CONTROLLER"])]
    settings.write_text("\n".join(lines + [f"{name}={v}" for name, v in changes.items()]))

    java = [java_command(), "-Xmx512m", "-XX:TieredStopAtLevel=1", "-cp", kafka_class_path()]
    java += [f"-Dlog4j2.configurationFile={usual / 'log4j2.properties'}"]
    formatting = ["format", f"--config={settings}", "--cluster-id=MkU3OEVBNTcwNTJENDM2Qk"]
    for bits in (256, 512):
        formatting += ["--add-scram", f"SCRAM-SHA-{bits}=[name={USER},password={KAFKA_PASSWORD}]"]
    subprocess.run([*java, "kafka.tools.StorageTool", *formatting], check=True)
    stack.start_service(
        "kafka",
        [*java, "kafka.Kafka", settings],
        ready=lambda: all(map(is_listening, ports.values())),
    )
    return addresses


def grant_access(open_address):
    """Exactly what docs/security.md asks for."""
    operations = {
        ResourceType.TOPIC: (ACLOperation.CREATE, ACLOperation.READ, ACLOperation.WRITE),
        ResourceType.GROUP: (ACLOperation.READ,),
    }
    rules = [
        ACL(
            f"User:{USER}",
            "*",
            operation,
            ACLPermissionType.ALLOW,
            ResourcePattern(kind, PREFIX, ACLResourcePatternType.PREFIXED),
        )
        for kind in operations
        for operation in operations[kind]
    ]
    with Broker(Environment(kafka=open_address)).admin() as admin:
        assert not admin.create_acls(rules)["failed"]


@contextmanager
def postgres(port, certificates):
    """Admits only TLS. `USER` owns the database of that name, and is no superuser."""
    # Not under pytest's folder, which is private: as root, the server must run as another user.
    with tempfile.TemporaryDirectory() as name:
        folder, account = Path(name), {}
        shutil.copy(certificates.server_cert, folder / "server.crt")
        shutil.copy(certificates.server_key, folder / "server.key")
        (folder / "server.key").chmod(0o600)
        (folder / "hba.conf").write_text("hostssl all all 127.0.0.1/32 scram-sha-256\n")
        if os.geteuid() == 0:
            account = {"user": pwd.getpwnam("nobody").pw_uid, "extra_groups": []}
            for path in (folder, *folder.iterdir()):
                shutil.chown(path, account["user"])
        how = {"cwd": folder, "env": {"PGDATA": str(folder / "data")}, "text": True, **account}
        initdb = [DEBIAN_POSTGRES.with_name("initdb"), "--no-sync", "-Upostgres", "-EUTF8"]
        subprocess.run(initdb, check=True, **how)
        sql = (
            f"CREATE ROLE {USER} LOGIN PASSWORD '{POSTGRES_PASSWORD}'\n"
            f"CREATE DATABASE {USER} OWNER {USER}\n"
        )
        subprocess.run([DEBIAN_POSTGRES, "--single", "postgres"], input=sql, check=True, **how)
        options = {
            "port": port,
            "listen_addresses": "127.0.0.1",
            "unix_socket_directories": "",
            "hba_file": folder / "hba.conf",
            "ssl": "on",
            "ssl_cert_file": folder / "server.crt",
            "ssl_key_file": folder / "server.key",
        }
        argv = [DEBIAN_POSTGRES, *(f"--{name}={value}" for name, value in options.items())]
        with subprocess.Popen(argv, **how) as server:
            try:
                yield
            finally:
                server.send_signal(signal.SIGINT)
