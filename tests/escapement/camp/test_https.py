"""`serve --https`, as a tablet and the laptop's own browser meet it."""

import hashlib
import re
import socket
import sqlite3
import ssl
import zipfile
from contextlib import closing
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import urlencode, urlsplit

import pytest
from django.test import Client

from escapement.camp import laptop as laptops
from escapement.camp.certificates import CertificateAuthority
from escapement.camp.laptop import ENVIRON_KEY, Laptop
from escapement.management.commands.serve import authority_for
from fieldforms.errors import InputError
from tests.installations import wait_for

TABLET = "127.0.0.9"  # Linux gives all of 127/8 to loopback


def ask(connection, path, form=None, **headers):
    if form is not None:
        headers["Content-Type"] = "application/x-www-form-urlencoded"
    connection.request("GET" if form is None else "POST", path, form and urlencode(form), headers)
    response = connection.getresponse()
    response.body = response.read()
    return response


def test_a_tablet_fetches_the_root_in_the_plain_and_then_signs_in_over_tls(installed_demo):
    server = installed_demo.serve("--demo", "--https")
    said, port = server.log.read_text(), urlsplit(installed_demo.url).port
    assert installed_demo.url == f"https://127.0.0.1:{port}"
    silent = socket.create_connection(("127.0.0.1", port))  # it must hold up nobody

    plain = HTTPConnection("127.0.0.1", port, timeout=60)
    root = ask(plain, "/connect/root.crt", Host="camp.local").body.decode()
    page = ask(plain, "/connect/", Host="camp.local").body.decode()
    for algorithm in (hashlib.sha256, hashlib.sha1):
        fingerprint = algorithm(ssl.PEM_cert_to_DER_cert(root)).digest().hex(" ").upper()
        assert fingerprint in said
        assert fingerprint in page
    assert "only from version 112" in page
    assert ask(plain, "/accounts/login/", Host="camp.local").headers["Location"] == "/connect/"
    assert ask(plain, "/api/v1/seasons/", Host="camp.local").status == 403
    assert ask(plain, "/accounts/login/").status == 200  # the laptop's own browser
    with pytest.raises(ssl.SSLCertVerificationError):
        ask(HTTPSConnection("127.0.0.1", port), "/healthz")

    trusting = ssl.create_default_context(cadata=root)
    tls = HTTPSConnection("127.0.0.1", port, context=trusting, source_address=(TABLET, 0))
    cookie = ask(tls, "/accounts/login/").headers["Set-Cookie"]
    assert "Secure" in cookie
    token = re.search(r"csrftoken=(\w+)", cookie)[1]

    def sign_in(password, origin=installed_demo.url):
        form = {"csrfmiddlewaretoken": token, "username": "crew", "password": password}
        return ask(tls, "/accounts/login/", form, Cookie=f"csrftoken={token}", Origin=origin)

    assert sign_in("wrong").status == 200
    with closing(sqlite3.connect(installed_demo.home / "escapement.sqlite3")) as database:
        counted = database.execute("SELECT ip_address FROM axes_accessattempt").fetchall()
    assert counted == [(TABLET,)]
    password = re.search(r"crew +password (\w+)", said)[1]
    assert sign_in(password, origin=f"http://127.0.0.1:{port}").status == 403
    cookies = sign_in(password).headers.get_all("Set-Cookie")
    assert [("sessionid" in each, "Secure" in each) for each in sorted(cookies)] == [
        (False, True),
        (True, True),
    ]

    long_form = {"csrfmiddlewaretoken": token, "username": "crew", "padding": "x" * 5 * 2**20}
    sent = {"Cookie": f"csrftoken={token}", "Origin": installed_demo.url}
    assert ask(tls, "/accounts/login/", long_form, **sent).status == 200
    assert ask(tls, "/healthz", **{"Content-Length": str(65 * 2**20)}).status == 413

    [backup] = wait_for(lambda: list(installed_demo.home.glob("backups/daily-*.zip")))
    with zipfile.ZipFile(backup) as packed:
        assert not any(b"PRIVATE KEY" in packed.read(name) for name in packed.namelist())
    server.terminate()
    assert server.wait() == 0
    assert "Traceback" not in server.log.read_text()
    for connection in (silent, plain, tls):
        connection.close()


@pytest.mark.parametrize(
    ("host", "url", "cause"),
    [
        ("203.0.113.7", "", "only private addresses"),
        ("0.0.0.0", "https://fish.example.org", "fish.example.org is neither"),
        ("0.0.0.0", "http://fish.local", "must begin with https"),
    ],
)
def test_an_address_that_the_authority_cannot_vouch_for_is_refused(settings, host, url, cause):
    settings.PUBLIC_URL = url
    with pytest.raises(InputError, match=cause):
        authority_for(host)


def test_only_the_laptops_own_browser_is_shown_its_addresses(monkeypatch):
    monkeypatch.setattr(laptops, "network_addresses", lambda: ["192.168.8.20", "10.9.9.9"])
    client = Client(**{ENVIRON_KEY: Laptop("0.0.0.0", 8000)})
    at_home = client.get("/connect/", HTTP_HOST="127.0.0.1:8000").text
    assert re.findall('alt="QR code of (.*?)"', at_home) == [
        "http://192.168.8.20:8000/connect/",
        "http://10.9.9.9:8000/connect/",
    ]
    assert "plain HTTP" in at_home
    away = client.get("/connect/", HTTP_HOST="127.0.0.1:8000", REMOTE_ADDR="192.168.8.31").text
    assert "10.9.9.9" not in away


@pytest.mark.parametrize("own_authority", [True, False])
def test_hsts_is_sent_only_under_someone_elses_authority(settings, tmp_path, own_authority):
    settings.SECURE_HSTS_SECONDS = 3600  # as an https ESCAPEMENT_URL turns it on
    root = CertificateAuthority(tmp_path).root if own_authority else None
    response = Client(**{ENVIRON_KEY: Laptop("0.0.0.0", 8000, root)}).get("/connect/", secure=True)
    assert response.has_header("Strict-Transport-Security") != own_authority
