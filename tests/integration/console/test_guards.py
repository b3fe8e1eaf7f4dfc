"""Who the console answers, and what it lets its page load."""

import socket
import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest
from playwright.sync_api import expect
from sqlalchemy import make_url

from ridemarket import simulate
from ridemarket_runtime.environment import Environment
from tests.support.books import store
from tests.support.browser import Watch
from tests.support.builders import driver, market, task
from tests.support.cli import ridemarket
from tests.support.secure import Certificates
from tests.support.system import System, eventually, fresh

TOKEN = "a-token-of-some-length"
BEARER = {"Authorization": f"Bearer {TOKEN}"}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:1"}, 200),
        ({"Host": "[::1]"}, 200),
        ({"Host": "rebound.example"}, 400),
        ({"Host": "localhost.rebound.example"}, 400),
        ({"Host": "localhost:1", "Origin": "http://localhost:1"}, 200),
        ({"Host": "localhost:1", "Origin": "http://localhost:2"}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_only_the_consoles_own_names_and_page_are_answered(console, headers, status):
    assert console.http.get("api/markets", headers=headers).status_code == status


def test_a_link_from_another_site_opens_the_page(console):
    response = console.http.get("", headers={"Sec-Fetch-Site": "cross-site"})
    assert response.status_code == 200
    assert (
        "default-src 'self'; img-src 'self' data:;" in response.headers["content-security-policy"]
    )


def test_a_request_body_is_refused_unread(console):
    assert console.http.post("api/comparison", content=b"x").status_code == 413
    assert console.http.post("api/comparison", content=iter([b"x"])).status_code == 413


def test_it_will_not_listen_beyond_loopback_without_a_token(system):
    # The port is taken, so nothing would be exposed even if the check were missing.
    with socket.create_server(("127.0.0.1", 0)) as taken:
        listen = f"0.0.0.0:{taken.getsockname()[1]}"
        refused = ridemarket("serve", "console", "--listen", listen, env=system.env, status=2)
    assert "RIDEMARKET_TOKEN is not set" in " ".join(refused.stderr.split())


@pytest.fixture(scope="module")
def tile_server():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append((self.path, self.headers["Referer"]))
            self.send_response(204)
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def owner(servers):
    """A database with no ledger in it yet."""
    return System(fresh(servers))


@pytest.fixture(scope="module")
def guarded(owner, start_console, tile_server, tmp_path_factory):
    """With a token, TLS, a base map, a user who has no rights yet, and nothing but Postgres."""
    owner.sql("CREATE ROLE onlooker LOGIN PASSWORD 'hunter2'")
    url = make_url(owner.env["RIDEMARKET_DATABASE_URL"]).set(
        username="onlooker", password="hunter2"
    )
    files = Certificates.issue(tmp_path_factory.mktemp("tls"))
    environment = Environment(
        database_url=url.render_as_string(hide_password=False),
        token=TOKEN,
        tls_cert=files.server_cert,
        tls_key=files.server_key,
        log_level="DEBUG",
    )
    options = ["--allowed-host", "Console.example", "--tiles-credit", "<b>Maps</b>"]
    options += ["--tiles", f"{tile_server.url}/{{z}}/{{x}}/{{y}}.png?key=tile-key"]
    trust = ssl.create_default_context(cafile=files.ca)
    with start_console(environment, *options, verify=trust) as started:
        yield started


def test_without_the_token_nothing_is_told(guarded):
    reads = ("markets", "market", "footprint", "scene", "task", "driver", "search", "lag")
    calls = [("GET", route) for route in reads]
    calls += [("POST", "comparison"), ("DELETE", "comparison"), ("POST", "session")]
    for headers in ({}, {"Authorization": "Bearer wrong"}):
        statuses = {
            guarded.http.request(m, f"api/{r}", headers=headers).status_code for m, r in calls
        }
        assert statuses == {401}
    assert guarded.get("session") == {"needs_token": True, "admitted": False, "tiles": None}


def test_a_further_host_name_is_answered_and_plain_http_is_not(guarded):
    assert guarded.http.get("", headers={"Host": "console.example:443"}).status_code == 200
    with pytest.raises(httpx.TransportError):
        guarded.http.get(guarded.url.replace("https", "http"))


def test_the_cookie_and_the_log_never_hold_the_token(guarded):
    cookie = guarded.http.post("api/session", headers=BEARER).headers["set-cookie"]
    guarded.http.cookies.clear()
    assert all(flag in cookie for flag in ("HttpOnly", "SameSite=strict", "Secure"))
    genuine = cookie.partition(";")[0]
    for presented, admitted in ((genuine, True), (genuine.replace("=", "=9"), False)):
        session = guarded.http.get(f"api/session?token={TOKEN}", headers={"Cookie": presented})
        assert session.json()["admitted"] is admitted
    log = (guarded.stack.state_dir / "logs/console.log").read_text()
    assert "listening" in log
    assert TOKEN not in log + cookie


def sign_in(page, token):
    page.get_by_label("RIDEMARKET_TOKEN").fill(token)
    page.keyboard.press("Enter")


def test_a_first_visit_from_signing_in_to_a_market_on_a_base_map(
    browser, guarded, owner, tile_server
):
    with browser.new_context(ignore_https_errors=True) as context:
        page = context.new_page()
        watch = Watch(page)
        watch.tolerate(f"401.*api/session|503.*api/markets|outside request: {tile_server.url}/")
        page.goto(guarded.url)
        sign_in(page, "wrong")
        expect(page.locator("#refused")).to_contain_text("That is not the token")
        sign_in(page, TOKEN)

        expect(page.locator("#trouble")).to_contain_text("Run `ridemarket serve ledger` there")
        expect(page.get_by_text("Loading the market")).to_be_visible()
        store(owner, "first", [])
        owner.sql("GRANT ledger_reader TO onlooker")
        expect(page.get_by_text("No markets yet")).to_be_visible()

        decisions = simulate(market([task()], [driver()])).decisions
        store(owner, "first", decisions[:1])
        expect(page.get_by_text("Nothing to show yet")).to_be_visible()
        store(owner, "first", decisions)
        expect(page.locator("#served")).to_contain_text("1 of 1 request")
        expect(page.locator("#lag")).to_contain_text("RIDEMARKET_KAFKA is not set")
        expect(page.locator("#map")).to_contain_text("<b>Maps</b>")
        eventually(lambda: page.wait_for_timeout(10) or tile_server.asked)

        page.get_by_role("button", name="Compare with the best possible").click()
        expect(page.locator("#panel")).to_contain_text("Start it with RIDEMARKET_OPTIMIZER")
        page.get_by_role("button", name="Sign out").click()
        expect(page.get_by_label("RIDEMARKET_TOKEN")).to_be_visible()
    assert watch.faults == []
    assert all("first" not in (referrer or "") for _, referrer in tile_server.asked)
