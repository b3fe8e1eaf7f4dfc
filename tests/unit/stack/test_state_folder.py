import queue
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from ridemarket.errors import InputError, UnavailableError
from ridemarket_stack import LocalStack, default_state_dir, published_settings
from ridemarket_stack.pid_file import PidFile


def use(folder, **options):
    with LocalStack(folder, **options):
        pass


@pytest.fixture
def sleeper():
    with subprocess.Popen(["sleep", "300"]) as process:
        yield process
        process.kill()


def test_the_environment_chooses_the_default_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("RIDEMARKET_STATE_DIR", str(tmp_path))
    assert default_state_dir() == tmp_path


def test_a_folder_of_other_files_is_refused_and_left_untouched(tmp_path):
    (tmp_path / "env").write_text("mine")
    with pytest.raises(InputError, match="not a ridemarket state folder"):
        use(tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"env": "mine"}


def test_a_file_is_refused(tmp_path):
    (tmp_path / "notes").touch()
    with pytest.raises(InputError, match="is a file"):
        use(tmp_path / "notes")


def test_the_output_of_the_command_may_be_sent_into_the_folder(tmp_path):
    (tmp_path / "up.log").write_text("mine")
    use(tmp_path)
    assert (tmp_path / "up.log").read_text() == "mine"


def test_a_folder_of_a_newer_format_is_refused(tmp_path):
    (tmp_path / "ridemarket-stack.format").write_text("2\n")
    with pytest.raises(InputError, match=r"format '2'.*Upgrade ridemarket"):
        use(tmp_path)


def test_a_second_stack_is_refused_and_does_not_disturb_the_first(tmp_path):
    with LocalStack(tmp_path) as first:
        first.publish({"A": "1"})
        with pytest.raises(UnavailableError, match=r"in use by another stack \(process \d+\)"):
            use(tmp_path)
        assert published_settings(tmp_path) == {"A": "1"}


def test_a_second_stack_can_wait_its_turn(tmp_path):
    progress = queue.Queue()
    with ThreadPoolExecutor() as pool:
        with LocalStack(tmp_path):
            second = pool.submit(use, tmp_path, report=progress.put, wait_for_lock=True)
            assert progress.get().startswith("Waiting for another stack")
            assert not second.done()
        second.result()


def test_settings_are_published_privately_and_only_while_the_stack_runs(tmp_path):
    settings = {"RIDEMARKET_DATABASE_URL": "postgresql://host/db?sslmode=disable"}
    with LocalStack(tmp_path) as stack:
        assert published_settings(tmp_path) is None
        stack.publish(settings)
        assert published_settings(tmp_path) == settings
        assert (tmp_path / "env").stat().st_mode & 0o777 == 0o600
    assert not (tmp_path / "env").exists()


@pytest.mark.parametrize(
    "value", ["postgresql://h/db?a=1&b=2", "/São João's $HOME/ca", "~/a\\\n#b"]
)
def test_a_shell_and_a_command_both_read_back_what_was_published(tmp_path, value):
    with LocalStack(tmp_path) as stack:
        stack.publish({"A": value})
        shell = ["sh", "-c", '. ./env; printf %s "$A"']
        assert subprocess.check_output(shell, cwd=tmp_path, text=True) == value
        assert published_settings(tmp_path) == {"A": value}


def test_a_value_that_needs_no_quotes_gets_none(tmp_path):
    with LocalStack(tmp_path) as stack:
        stack.publish({"A": "postgresql://me:pw@[::1]:5432/db?sslmode=disable"})
        assert (
            tmp_path / "env"
        ).read_text() == "A=postgresql://me:pw@[::1]:5432/db?sslmode=disable\n"


def test_the_settings_of_a_dead_stack_are_ignored_and_then_removed(tmp_path):
    use(tmp_path)
    (tmp_path / "env").write_text("RIDEMARKET_KAFKA=127.0.0.1:1\n")
    assert published_settings(tmp_path) is None
    with LocalStack(tmp_path):
        assert not (tmp_path / "env").exists()


def test_asking_for_settings_creates_nothing(tmp_path):
    assert published_settings(tmp_path / "nowhere") is None
    assert not any(tmp_path.iterdir())


def test_a_process_left_by_an_earlier_run_is_killed(tmp_path, sleeper):
    use(tmp_path)
    PidFile(tmp_path / "pids" / "ledger.pid").write(sleeper.pid)
    use(tmp_path)
    assert sleeper.poll() == -9


def test_a_stranger_who_has_the_id_of_an_earlier_process_is_spared(tmp_path, sleeper):
    use(tmp_path)
    PidFile(tmp_path / "pids" / "ledger.pid").write(sleeper.pid)
    started = tmp_path / "pids" / "ledger.started"
    started.write_text(str(float(started.read_text()) - 60))
    use(tmp_path)
    assert sleeper.poll() is None
    assert not any((tmp_path / "pids").iterdir())
