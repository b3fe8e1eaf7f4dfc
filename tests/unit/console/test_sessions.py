import time

from fastapi import Request, Response

from ridemarket_console.sessions import SESSION_S, Sessions
from ridemarket_runtime.exposure import Exposure


def request(**headers):
    pairs = [(name.encode(), value.encode()) for name, value in headers.items()]
    return Request({"type": "http", "path": "/", "server": ("127.0.0.1", 80), "headers": pairs})


def sessions(token):
    return Sessions(Exposure(token, None, None))


def signed_in(token):
    response = Response()
    sessions(token).begin(request(authorization=f"Bearer {token}"), response)
    return request(cookie=response.headers["set-cookie"].partition(";")[0])


def test_a_session_outlives_a_restart_but_not_a_new_token():
    assert sessions("old").admits(signed_in("old"))
    assert not sessions("new").admits(signed_in("old"))


def test_a_session_runs_out(monkeypatch):
    visit, later = signed_in("token"), time.time() + SESSION_S + 1
    monkeypatch.setattr(time, "time", lambda: later)
    assert not sessions("token").admits(visit)
