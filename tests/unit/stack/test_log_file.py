from ridemarket_stack.log_file import LogFile


def test_a_full_log_is_rotated_under_a_writer_that_keeps_it_open(tmp_path, monkeypatch):
    monkeypatch.setattr("ridemarket_stack.log_file.MAX_LOG_BYTES", 10)
    log = LogFile(tmp_path / "kafka.log")
    with log.open_for_attempt() as writer:
        writer.write(b"oldest\nthe older\n")
        writer.flush()
        log.rotate_if_full()
        writer.write(b"new\n")
    assert log.path.read_text() == "new\n"
    assert (tmp_path / "kafka.log.1").read_text() == "the older\n"


def test_last_words_come_from_the_latest_attempt_alone(tmp_path):
    log = LogFile(tmp_path / "ledger.log")
    for words in (b"last week's trouble\n", b"today's trouble\n"):
        with log.open_for_attempt() as writer:
            writer.write(words)
    assert log.last_words() == f"    today's trouble\nThe full log is {log.path}"


def test_last_words_hide_a_password_in_a_url(tmp_path):
    log = LogFile(tmp_path / "ledger.log")
    log.path.write_text("cannot reach postgresql://ann:s3@cret@127.0.0.1:5432/db\n")
    assert "cannot reach postgresql://ann:***@127.0.0.1:5432/db" in log.last_words()
