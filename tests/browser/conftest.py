"""A real Chromium against the real server, with a link between them that tests can spoil."""

import os
import threading
from urllib.parse import urlsplit

import pytest
import waitress
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.test import Client, override_settings
from playwright.sync_api import Error, expect, sync_playwright
from waitress import wasyncore

from analysis.recompute.dispatch import Dispatcher
from tests.browser.chromium import LAPTOP, LAUNCH
from tests.cast import PASSWORD
from tests.needs import CHROMIUM

expect.set_options(timeout=20_000)  # only so that a broken test does not hang


class Link:
    """Set `fault` to a function of (application, environ, start_response) to get in the way."""

    def __init__(self):
        self.fault = None
        self.requests = []
        self.restart()

    def restart(self):
        with override_settings(WHITENOISE_AUTOREFRESH=False):
            self.application = get_wsgi_application()

    def __call__(self, environ, start_response):
        self.requests.append((environ["REQUEST_METHOD"], environ["PATH_INFO"]))
        if self.fault:
            return self.fault(self.application, environ, start_response)
        return self.application(environ, start_response)


@pytest.fixture(scope="package")
def playwright(django_db_setup, django_db_blocker):
    os.environ.setdefault("PW_EXPERIMENTAL_SERVICE_WORKER_NETWORK_EVENTS", "1")
    with sync_playwright() as playwright:
        if not LAUNCH["executable_path"]:
            try:
                playwright.chromium.launch(**LAUNCH).close()
            except Error:  # Playwright's own was not fetched, or the system lacks its libraries
                pytest.skip(CHROMIUM)
        yield playwright
        # Under Playwright's event loop Django opens connections of its own, which outlive it.
        with django_db_blocker.unblock():
            connections.close_all()


@pytest.fixture(scope="package")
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


def cookies_of(name, url):
    """What signing in leaves in a browser. The form would cost two more pages in every test."""
    client = Client()
    reply = client.post("/accounts/login/", {"username": name, "password": PASSWORD})
    assert reply.status_code == 302, f"{name} cannot sign in."
    where = {"domain": urlsplit(url).hostname, "path": "/", "sameSite": "Lax"}
    return [
        where | {"name": cookie.key, "value": cookie.value, "httpOnly": bool(cookie["httponly"])}
        for cookie in client.cookies.values()
    ]


@pytest.fixture
def visit(browser, server):
    """`visit("crew", path)` is a page on a device of its own. A script error fails the test."""
    contexts, errors = [], []

    def open_page(name, path, **options):
        options = {"base_url": server.url, "viewport": LAPTOP} | options
        contexts.append(browser.new_context(**options))
        contexts[-1].on("weberror", lambda error: errors.append(error.error))
        if name:
            contexts[-1].add_cookies(cookies_of(name, options["base_url"]))
        page = contexts[-1].new_page()
        page.goto(path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors
