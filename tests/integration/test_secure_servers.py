"""People's own Kafka and Postgres, which want TLS and passwords."""

import json
import os
import signal
import ssl
import subprocess
import time
import traceback
from contextlib import closing, contextmanager
from http.client import HTTPSConnection

import psutil
import pytest
from sqlalchemy import text

from ridemarket import InputError, UnavailableError, generate_city, simulate, write_market
from ridemarket_runtime.broker import CONNECT_TIMEOUT_S, Broker
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.reading import read_topic
from ridemarket_stack import LocalStack
from tests.support import secure
from tests.support.cli import PROGRAM, ridemarket
from tests.support.secure import KAFKA_PASSWORD, POSTGRES_PASSWORD, USER, Certificates
from tests.support.system import System, eventually, running

TOKEN = "token-hunter2"
IN_EVERY_SECRET = "hunter2"
CITY = generate_city(40, 4)


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    return Certificates.issue(tmp_path_factory.mktemp("certificates"))


@pytest.fixture(scope="module")
def strangers(tmp_path_factory):
    return Certificates.issue(tmp_path_factory.mktemp("strangers"))


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with LocalStack(tmp_path_factory.mktemp("secure")) as stack:
        yield stack


@pytest.fixture(scope="module")
def listeners(stack, certificates, tmp_path_factory):
    addresses = secure.start_kafka(stack, tmp_path_factory.mktemp("kafka"), certificates)
    stack.wait_until_ready()
    secure.grant_access(addresses["OPEN"])
    return addresses


@pytest.fixture(scope="module")
def kafka(listeners, certificates):
    """Makes the settings that a listener wants, with any changes."""
    login = {"mechanism": "SCRAM-SHA-256", "user": USER, "password": KAFKA_PASSWORD}
    trust = {"ca": certificates.ca}
    right = {
        "OPEN": {},
        "MUTUAL": trust | {"cert": certificates.client_cert, "key": certificates.client_key},
        "LOGIN": trust | login,
        "CLEAR": login | {"tls": False},
    }

    def settings(listener, *, to=None, host="127.0.0.1", prefix=secure.PREFIX, **changes):
        address = listeners[to or listener].replace("127.0.0.1", host)
        fields = {f"kafka_{name}": v for name, v in (right[listener] | changes).items()}
        return Environment(kafka=address, topic_prefix=prefix, partitions=1, **fields)

    return settings


@pytest.fixture(scope="module")
def database_url(stack, certificates):
    """Makes the URL that the server wants, with any changes."""
    if not secure.DEBIAN_POSTGRES:
        pytest.skip("no Postgres with TLS is installed in /usr/lib/postgresql")
    port = stack.port("postgres")

    def url(password=POSTGRES_PASSWORD, host="127.0.0.1", query=None):
        query = query or f"sslmode=verify-full&sslrootcert={certificates.ca}"
        return f"postgresql://{USER}:{password}@{host}:{port}/{USER}?{query}"

    with secure.postgres(port, certificates):
        with Database(Environment(database_url=url())).connect(patience_s=30) as connection:
            assert connection.scalar(text("SELECT ssl FROM pg_stat_ssl WHERE pid=pg_backend_pid()"))
        yield url


@pytest.fixture
def city(tmp_path):
    write_market(CITY, tmp_path / "city")
    return tmp_path / "city"


@contextmanager
def refused_at_once(words):
    started_at = time.monotonic()
    with pytest.raises(UnavailableError, match=words) as refusal:
        yield
    assert time.monotonic() - started_at < CONNECT_TIMEOUT_S / 3
    assert IN_EVERY_SECRET not in "".join(traceback.format_exception(refusal.value))


def has_gone_on_from_a_checkpoint(log):
    return any(json.loads(line).get("offset", 0) > 0 for line in log.read_text().splitlines())


@pytest.mark.parametrize(
    ("listener", "changes"),
    [
        ("MUTUAL", {}),
        ("CLEAR", {}),
        ("LOGIN", {"mechanism": "PLAIN"}),
        ("LOGIN", {"mechanism": "SCRAM-SHA-256"}),
        ("LOGIN", {"mechanism": "SCRAM-SHA-512"}),
    ],
)
def test_a_large_record_makes_the_round_trip(kafka, listener, changes):
    broker = Broker(kafka(listener, prefix=f"{secure.PREFIX}trip.", **changes))
    broker.ensure_topics()
    record = os.urandom(800_000)
    with closing(broker.producer()) as producer:
        producer.send(broker.topics.events, record).get(30)
    assert [*read_topic(broker, broker.topics.events)][-1].value == record


@pytest.mark.parametrize(
    ("listener", "changes", "words"),
    [
        ("LOGIN", {"password": "wrong-hunter2"}, "refused the login"),
        ("LOGIN", {"password": "wrong-hunter2", "mechanism": "PLAIN"}, "refused the login"),
        ("LOGIN", {"ca": None}, "local issuer.*RIDEMARKET_KAFKA_CA"),
        ("LOGIN", {"host": "localhost"}, "not valid for 'localhost'"),
        ("LOGIN", {"tls": False}, "speaks TLS"),
        ("OPEN", {"to": "MUTUAL"}, "speaks TLS"),
        ("LOGIN", {"to": "CLEAR"}, "does not speak TLS"),
        ("MUTUAL", {"cert": None, "key": None}, "wants a client certificate"),
        ("MUTUAL", {"to": "LOGIN"}, "wants a login by PLAIN or SCRAM-SHA-256 or SCRAM-SHA-512"),
        ("CLEAR", {"mechanism": "PLAIN"}, r"wants a login by SCRAM-SHA-256\."),
        ("CLEAR", {"to": "OPEN"}, "takes no login"),
        ("LOGIN", {"prefix": "theirs."}, "denies this user access.*'theirs.'"),
    ],
)
def test_kafka_says_what_is_wrong_at_once(kafka, listener, changes, words):
    with refused_at_once(words):
        Broker(kafka(listener, **changes)).ensure_topics()


def test_another_authoritys_certificates_count_for_neither_side(kafka, strangers):
    with refused_at_once("certificate that is not accepted"):
        Broker(kafka("MUTUAL", ca=strangers.ca)).consumer()
    with refused_at_once("wants a client certificate that it trusts"):
        Broker(kafka("MUTUAL", cert=strangers.client_cert, key=strangers.client_key)).producer()


def test_a_broker_that_is_away_does_not_hide_what_another_says(kafka, stack):
    wrong = kafka("LOGIN", password="wrong-hunter2")
    brokers = f"127.0.0.1:{stack.port('nobody')},{wrong.kafka}"
    with refused_at_once("refused the login"):
        Broker(wrong.model_copy(update={"kafka": brokers})).ensure_topics()


def test_half_a_login_or_a_file_that_is_no_certificate_is_bad_input(kafka, certificates):
    with pytest.raises(InputError, match="but RIDEMARKET_KAFKA_PASSWORD is not"):
        Broker(kafka("LOGIN", password=None))
    with pytest.raises(InputError, match=r"RIDEMARKET_KAFKA_CA is .* holds no certificate"):
        Broker(kafka("LOGIN", ca=certificates.client_key))


def test_postgres_says_what_is_wrong_at_once(database_url, certificates, strangers):
    for changes, words in (
        ({"password": "wrong-hunter2"}, "Check the user and the password"),
        ({"host": "localhost"}, "does not match host name.*a name that it is for"),
        ({"query": "sslmode=disable"}, "no encryption.*sslmode"),
        # Naming an authority is asking for it to be checked, with the host name.
        ({"query": f"sslrootcert={strangers.ca}"}, "verify failed.*set sslrootcert"),
        ({"query": f"sslrootcert={certificates.ca}", "host": "localhost"}, "does not match host"),
    ):
        database = Database(Environment(database_url=database_url(**changes)))
        with refused_at_once(words), database.connect(patience_s=60):
            pass


def test_a_service_that_is_refused_exits_with_the_reason_and_no_secret(kafka, database_url):
    env = kafka("LOGIN", mechanism="PLAIN", password="wrong-hunter2").variables()
    env |= {"RIDEMARKET_DATABASE_URL": database_url(), "RIDEMARKET_LOG_LEVEL": "DEBUG"}
    log = ridemarket("serve", "ledger", env=env, status=1).stderr
    assert "refused the login" in json.loads(log.splitlines()[-1])["message"]
    assert IN_EVERY_SECRET not in log


def test_a_dispatcher_works_with_a_client_certificate(kafka, city, tmp_path):
    environment = kafka("MUTUAL", prefix=f"{secure.PREFIX}mutual.")
    with running(environment, tmp_path / "state", ["dispatcher"]) as system:
        ridemarket("replay", city, "--location-interval", 0, env=system.env)
        assert eventually(lambda: system.records("checkpoints"))


def test_the_whole_system_runs_on_them_and_tells_no_secret(
    kafka, database_url, certificates, city, tmp_path
):
    state, said = tmp_path / "state", []
    (tmp_path / "url").write_text(database_url())
    environment = kafka("LOGIN", mechanism="SCRAM-SHA-512")
    env = environment.variables() | {
        "RIDEMARKET_DATABASE_URL_FILE": str(tmp_path / "url"),
        "RIDEMARKET_TOKEN": TOKEN,
        "RIDEMARKET_TLS_CERT": str(certificates.server_cert),
        "RIDEMARKET_TLS_KEY": str(certificates.server_key),
        "RIDEMARKET_TLS_CA": str(certificates.ca),
        "RIDEMARKET_LOG_LEVEL": "DEBUG",
    }

    def ask(*command):
        done = ridemarket(*command, "--json", env=env, cwd=tmp_path)
        said.append(done.stdout + done.stderr)
        return json.loads(done.stdout)

    def ask_console(method, path):
        trust = ssl.create_default_context(cafile=certificates.ca)
        with closing(HTTPSConnection("127.0.0.1", ports["console"], context=trust)) as console:
            console.request(method, path, headers={"Authorization": f"Bearer {TOKEN}"})
            answer = console.getresponse()
            said.append(answer.read().decode())
        assert answer.status == 200
        return json.loads(said[-1].splitlines()[-1])

    up = [PROGRAM, "up", "--state-dir", state]
    with subprocess.Popen(up, env=os.environ | env, stderr=subprocess.PIPE, text=True) as stack:
        try:
            eventually(lambda: (state / "env").exists() or stack.poll() is not None)
            said.append((state / "env").read_text())
            ports = json.loads((state / "ports.json").read_text())
            env["RIDEMARKET_OPTIMIZER"] = optimizer = f"127.0.0.1:{ports['optimizer']}"
            said += [str(child.cmdline()) for child in psutil.Process(stack.pid).children()]

            live = ask("run", city, "--market-id", "m", "--location-interval", 0)
            assert live["profit"] == pytest.approx(simulate(CITY).profit, abs=0.5)
            planned = ask("solve", "m", "--server", optimizer, "--method", "greedy")
            assert planned["live"]["served"] == live["served"]
            assert ask("sql", "SELECT served FROM market_summary") == [{"served": live["served"]}]
            assert ask("payout")["payouts"]
            System(environment).produce("events", b"junk")
            assert eventually(lambda: ask("dead-letters"))[0]["content"] == "junk"
            assert eventually(lambda: System(environment).records("settlements"))
            # These two take the console to Kafka, Postgres and the optimizer.
            assert ask_console("GET", "/api/lag?market_id=m")["unknown"] is None
            assert "error" not in ask_console("POST", "/api/comparison?market_id=m")

            os.kill(int((state / "pids/dispatcher.pid").read_text()), signal.SIGTERM)
            eventually(lambda: has_gone_on_from_a_checkpoint(state / "logs/dispatcher.log"))
        finally:
            stack.terminate()
        said.append(stack.communicate()[1])
    said += [log.read_text() for log in state.glob("logs/*")]
    assert "Authenticated as rides" in "".join(said), "the libraries' own lines must be among these"
    assert IN_EVERY_SECRET not in "".join(said)
