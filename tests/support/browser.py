"""Headless Chromium, and pages that must stay free of errors and keep to their own server.

Import both fixtures into a test module or its conftest:

    from tests.support.browser import browser, page  # noqa: F401
"""

import re
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

_INLINE = ("data", "blob", "about")


class Watch:
    """What went wrong on a page. A test that provokes an error names it with `tolerate`."""

    def __init__(self, page):
        self._faults, self._tolerated, self._home = [], [], None
        page.on("console", self._on_message)
        page.on("pageerror", lambda error: self._faults.append(f"uncaught: {error}"))
        page.on("request", self._on_request)

    def tolerate(self, pattern):
        self._tolerated.append(re.compile(pattern))

    @property
    def faults(self):
        return [f for f in self._faults if not any(each.search(f) for each in self._tolerated)]

    def _on_message(self, message):
        if message.type == "error":
            self._faults.append(f"console: {message.text} ({message.location['url']})")

    def _on_request(self, request):
        url = urlsplit(request.url)
        # A page that is a file has no server, so anything but that very file is outside it.
        place = url.path if url.scheme == "file" else (url.scheme, url.netloc)
        if request.is_navigation_request() and request.frame.parent_frame is None:
            self._home = place
        elif place != self._home and url.scheme not in _INLINE:
            self._faults.append(f"outside request: {request.url}")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        try:
            yield launched
        finally:
            launched.close()


_running = []


@pytest.fixture(scope="session")
def browser():
    """Each module that imports this gets a fixture of its own, but Playwright starts only once."""
    if not shutil.which("chromium"):
        pytest.skip("needs `chromium` on PATH")
    if _running:
        yield _running[0]
        return
    with chromium() as launched:
        _running.append(launched)
        yield launched
        _running.clear()


@pytest.fixture
def page(browser):
    """Fails the test on a console error or an outside request. Its `Watch` is `page.watch`."""
    with browser.new_context(viewport={"width": 1280, "height": 800}, locale="en-GB") as context:
        opened = context.new_page()
        opened.watch = Watch(opened)
        yield opened
        assert not opened.watch.faults, "\n".join(opened.watch.faults)
