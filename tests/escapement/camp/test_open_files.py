"""`serve --https` under macOS's default of 256 open files."""

import re
import ssl
import sys
from contextlib import ExitStack, closing
from http.client import HTTPSConnection
from urllib.parse import urlsplit

import pytest

from escapement.camp.open_files import connection_limit, raise_file_limit


def serve_under(laptop, ulimit):
    """Start a server under a limit. Return its log, and a function that makes a connection."""
    command = f"ulimit {ulimit} && exec escapement serve --https --port 0"
    server = laptop.served_by(laptop.start("sh", "-c", command))
    trusting = ssl.create_default_context(cafile=laptop.home / "https/authority.pem")
    port = urlsplit(laptop.url).port
    return server.log, lambda: HTTPSConnection("127.0.0.1", port, context=trusting, timeout=20)


def status(connection):
    connection.request("GET", "/healthz")
    with connection.getresponse() as response:
        response.read()
        return response.status


def test_a_low_soft_limit_is_raised(installed_demo):
    _, connect = serve_under(installed_demo, "-Sn 256")
    with ExitStack() as held:
        assert {status(held.enter_context(closing(connect()))) for _ in range(120)} == {200}


def test_under_a_low_hard_limit_a_connection_waits_its_turn(installed_demo):
    log, connect = serve_under(installed_demo, "-n 256")
    limit = int(re.search(r"takes (\d+) connections", log.read_text())[1])
    with ExitStack() as held:
        first = [held.enter_context(closing(connect())) for _ in range(limit)]
        assert set(map(status, first)) == {200}
        with closing(connect()) as extra:
            extra.timeout = 0.5
            with pytest.raises(TimeoutError):
                status(extra)
        first[0].close()
        assert status(held.enter_context(closing(connect()))) == 200
    assert "Too many open files" not in log.read_text()


def test_windows_has_no_limit_to_raise(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setitem(sys.modules, "resource", None)
    assert connection_limit(raise_file_limit(), threads=8, relayed=True) == 250
