"""A real Chromium against the real server, with a link between them that tests can spoil."""

import os
import shutil
import threading

import pytest
import waitress
from django.core.wsgi import get_wsgi_application
from django.db import connections
from playwright.sync_api import expect, sync_playwright
from waitress import wasyncore

from analysis.recompute.dispatch import Dispatcher
from tests.cast import PASSWORD

expect.set_options(timeout=20_000)  # only so that a broken test does not hang

CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser")
LAUNCH = {
    # With none on PATH, Playwright uses the one that scripts/test had it fetch.
    "executable_path": next(filter(None, map(shutil.which, CHROMIUMS)), None),
    # Browsers trust loopback as they do HTTPS. Under this name it is a laptop on plain HTTP.
    "args": ["--host-resolver-rules=MAP camp-laptop.test 127.0.0.1"],
}
LAPTOP = {"width": 1366, "height": 768}


class Link:
    """Set `fault` to a function of (application, environ, start_response) to get in the way."""

    def __init__(self):
        self.fault = None
        self.requests = []
        self.restart()

    def restart(self):
        self.application = get_wsgi_application()

    def __call__(self, environ, start_response):
        self.requests.append((environ["REQUEST_METHOD"], environ["PATH_INFO"]))
        if self.fault:
            return self.fault(self.application, environ, start_response)
        return self.application(environ, start_response)


@pytest.fixture(scope="module")
def playwright(django_db_setup, django_db_blocker):
    os.environ.setdefault("PW_EXPERIMENTAL_SERVICE_WORKER_NETWORK_EVENTS", "1")
    with sync_playwright() as playwright:
        yield playwright
        # Under Playwright's event loop Django opens connections of its own, which outlive it.
        with django_db_blocker.unblock():
            connections.close_all()


@pytest.fixture(scope="module")
def browser(playwright):
    browser = playwright.chromium.launch(**LAUNCH)
    yield browser
    browser.close()


@pytest.fixture
def server(playwright, transactional_db):
    """The link to a running server. Its address is `server.url`."""
    link, sockets = Link(), {}
    served = waitress.create_server(link, map=sockets, host="127.0.0.1", port=0, threads=6)
    link.url = f"http://127.0.0.1:{served.effective_port}"
    thread = threading.Thread(target=served.run, daemon=True)
    thread.start()
    yield link
    served.task_dispatcher.shutdown()
    served.trigger.pull_trigger(lambda: wasyncore.close_all(sockets))
    thread.join()


@pytest.fixture
def recomputing(server):
    """The server's recompute thread, for tests that wait for an estimate."""
    dispatcher = Dispatcher()
    dispatcher.start()
    yield
    dispatcher.stop()


def sign_in(page, name):
    page.goto("/accounts/login/")
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url("/")


@pytest.fixture
def visit(browser, server):
    """`visit("crew", path)` is a page on a device of its own. A script error fails the test."""
    contexts, errors = [], []

    def open_page(name, path, **options):
        contexts.append(
            browser.new_context(**{"base_url": server.url, "viewport": LAPTOP} | options)
        )
        contexts[-1].on("weberror", lambda error: errors.append(error.error))
        page = contexts[-1].new_page()
        if name:
            sign_in(page, name)
        page.goto(path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors
