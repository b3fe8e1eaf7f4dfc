import errno
import os
import stat

import pytest

from ridemarket import InputError, UnavailableError
from ridemarket.reports.whole_file import whole_file


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "day.csv"
    path.write_text("old")

    def write_half():
        with whole_file(path) as file:
            file.write("new")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


def test_a_replaced_file_keeps_its_permissions_and_its_links(tmp_path):
    path, link = tmp_path / "day.csv", tmp_path / "latest.csv"
    path.touch(mode=0o600)
    link.symlink_to(path)
    with whole_file(link) as file:
        file.write("new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", 0o600)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        with whole_file(pipe) as file:
            file.write("new")
        assert reader.read() == "new"


@pytest.mark.parametrize(("name", "words"), [("no/day.csv", "No such file"), ("", "is a folder")])
def test_a_path_that_cannot_be_written_is_named(tmp_path, name, words):
    with pytest.raises(InputError, match=words) as refusal, whole_file(tmp_path / name):
        pass
    assert str(tmp_path / name) in str(refusal.value)


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EDQUOT, errno.EFBIG])
def test_a_file_that_does_not_fit_is_not_bad_input(tmp_path, number):
    with pytest.raises(UnavailableError, match="Free some space"), whole_file(tmp_path / "a.csv"):
        raise OSError(number, os.strerror(number))
