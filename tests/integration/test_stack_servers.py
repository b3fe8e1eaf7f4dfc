"""Real Kafka and Postgres, in a private folder with an awkward name."""

import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import psutil
import psycopg2
import pytest
from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer, TopicPartition
from kafka.admin import NewTopic

from ridemarket.errors import InputError
from ridemarket_stack import LocalStack, java_command, kafka_class_path
from ridemarket_stack.killing import is_alive

AWKWARD_NAME = "São João's state, 100%"


class Servers(NamedTuple):
    stack: LocalStack
    kafka: str
    url: str


def start_servers(stack):
    servers = Servers(stack, stack.start_kafka(), stack.start_postgres())
    stack.wait_until_ready()
    return servers


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    with LocalStack(tmp_path_factory.mktemp("stack") / AWKWARD_NAME) as stack:
        yield start_servers(stack)


def sql(url, statement):
    with closing(psycopg2.connect(url)) as connection, connection, connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else None


def create_topic(address, topic):
    with closing(KafkaAdminClient(bootstrap_servers=address)) as admin:
        admin.create_topics([NewTopic(topic, 1, 1)])


def produce(address, topic, values):
    with closing(KafkaProducer(bootstrap_servers=address, acks="all")) as producer:
        for delivery in [producer.send(topic, value) for value in values]:
            delivery.get()


def consume(address, topic, count):
    with closing(KafkaConsumer(bootstrap_servers=address, auto_offset_reset="earliest")) as reader:
        reader.assign([TopicPartition(topic, 0)])
        return [next(reader).value for _ in range(count)]


def kill_and_await_successor(stack, name):
    victim = stack.pid(name)
    os.kill(victim, signal.SIGKILL)
    while stack.pid(name) == victim:
        time.sleep(0.02)
    stack.wait_until_ready()


def test_the_servers_listen_on_loopback_only(servers):
    for name in ("kafka", "postgres"):
        sockets = psutil.Process(servers.stack.pid(name)).net_connections("inet")
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_postgres_needs_the_generated_password(servers):
    whoami = "SELECT rolname, rolsuper, left(rolpassword, 13) FROM pg_authid WHERE rolcanlogin"
    assert sql(servers.url, whoami) == [("ridemarket", True, "SCRAM-SHA-256")]
    with pytest.raises(psycopg2.OperationalError, match="password authentication failed"):
        psycopg2.connect(servers.url, password="guess")


def test_the_password_is_in_no_log_and_nothing_is_open_to_other_users(servers):
    state = servers.stack.state_dir
    password = urlsplit(servers.url).password
    assert not [log for log in (state / "logs").iterdir() if password in log.read_text()]
    assert not [path for path in (*state.iterdir(), state.parent) if path.stat().st_mode & 0o077]


def test_kafka_creates_no_topic_by_itself(servers):
    with closing(KafkaConsumer(bootstrap_servers=servers.kafka)) as consumer:
        consumer.partitions_for_topic("mistyped")
        create_topic(servers.kafka, "mistyped")  # This raises if it exists.


def test_kafkas_own_console_producer_can_be_run(servers):
    create_topic(servers.kafka, "typed")
    tool = [java_command(), "-cp", kafka_class_path(tools=True)]
    producer = [*tool, "org.apache.kafka.tools.ConsoleProducer", "--topic", "typed"]
    subprocess.run([*producer, "--bootstrap-server", servers.kafka], input=b"hello\n", check=True)
    assert consume(servers.kafka, "typed", 1) == [b"hello"]


def test_kafka_comes_back_whole_after_kill_9_and_a_service_may_exit_meanwhile(servers, tmp_path):
    rides = [b"ride %d" % number for number in range(1_000)]
    create_topic(servers.kafka, "rides")
    produce(servers.kafka, "rides", rides)

    os.kill(servers.stack.pid("kafka"), signal.SIGKILL)
    needs_kafka = f': > /dev/tcp/{servers.kafka.replace(":", "/")} && touch "$0" && exec sleep 3600'
    ready = tmp_path / "ready"
    servers.stack.start_service("client", ["bash", "-c", needs_kafka, ready], ready=ready.exists)
    kill_and_await_successor(servers.stack, "postgres")

    produce(servers.kafka, "rides", [b"one more"])
    assert consume(servers.kafka, "rides", 1_001) == [*rides, b"one more"]


def test_postgres_comes_back_whole_after_kill_9_despite_a_busy_backend(servers):
    sql(servers.url, "CREATE TABLE fares AS SELECT 7 AS price")
    spin = "DO $$ BEGIN LOOP END LOOP; END $$"
    find_spinner = f"SELECT pid FROM pg_stat_activity WHERE query = '{spin}'"
    with ThreadPoolExecutor() as pool:
        query = pool.submit(sql, servers.url, spin)
        while not (found := sql(servers.url, find_spinner)):
            time.sleep(0.02)
        backend = psutil.Process(found[0][0])
        kill_and_await_successor(servers.stack, "postgres")
        assert isinstance(query.exception(), psycopg2.Error)
    assert not is_alive(backend)
    assert sql(servers.url, "SELECT price FROM fares") == [(7,)]


def test_data_outlives_the_stack_a_move_to_other_ports_and_a_power_cut(tmp_path):
    with LocalStack(tmp_path / "before") as stack:
        before = start_servers(stack)
        create_topic(before.kafka, "rides")
        produce(before.kafka, "rides", [b"kept"])
        sql(before.url, "CREATE TABLE fares AS SELECT 7 AS price")
        processes = [psutil.Process(stack.pid(name)) for name in ("kafka", "postgres")]
    assert not any(map(is_alive, processes))

    state = (tmp_path / "before").rename(tmp_path / "after")
    (state / "ports.json").unlink()
    (state / "postgres/postmaster.pid").touch()
    with LocalStack(state) as stack:
        after = start_servers(stack)
        assert consume(after.kafka, "rides", 1) == [b"kept"]
        assert sql(after.url, "SELECT price FROM fares") == [(7,)]


def test_a_first_start_that_is_cut_short_does_not_spoil_the_next(tmp_path):
    with LocalStack(tmp_path) as stack:
        stack.start_postgres()
        while not (tmp_path / "postgres.new/PG_VERSION").exists():
            stack.check()
            time.sleep(0.005)
    with LocalStack(tmp_path) as stack:
        url = stack.start_postgres()
        stack.wait_until_ready()
        assert sql(url, "SELECT current_database()") == [("ridemarket",)]


def test_a_database_whose_password_was_lost_is_explained(tmp_path):
    with LocalStack(tmp_path) as stack:
        (tmp_path / "postgres").mkdir()
        with pytest.raises(InputError, match=r"postgres\.password is missing"):
            stack.start_postgres()


@pytest.mark.skipif(os.geteuid() != 0, reason="only root runs Postgres as another user")
def test_without_proc_a_folder_that_postgres_cannot_reach_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("ridemarket_stack.postgres_access._WORKING_DIRECTORY", Path("/no/proc"))
    with LocalStack(tmp_path) as stack:
        stack.start_postgres()
        with pytest.raises(InputError, match=f"cannot enter {tmp_path}"):
            stack.wait_until_ready()
