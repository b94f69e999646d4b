"""Whose wrong passwords count together. The addresses are only ever text in a header."""

import pytest
from django.core.exceptions import ImproperlyConfigured

from escapement.config.environment import proxy_networks
from escapement.web.proxies import client_address
from tests.cast import PASSWORD


@pytest.mark.parametrize(
    ("named", "peer", "forwarded", "client"),
    [
        ("", "127.0.0.1", "203.0.113.7", "127.0.0.1"),
        ("127.0.0.1", "192.0.2.1", "203.0.113.7", "192.0.2.1"),
        ("127.0.0.1", "127.0.0.1", "198.51.100.1, 203.0.113.7", "203.0.113.7"),
        ("::1, 192.0.2.0/24", "::ffff:192.0.2.9", "203.0.113.7:4711", "203.0.113.7"),
        ("::1 192.0.2.1", "::1", "198.51.100.1, 203.0.113.7, 192.0.2.1", "203.0.113.7"),
        ("::1", "::1", "[2001:db8::7]:4711", "2001:db8::7"),
        ("127.0.0.1", "127.0.0.1", "unknown", "127.0.0.1"),
        ("127.0.0.1", "127.0.0.1", "", "127.0.0.1"),
    ],
)
def test_only_a_named_proxy_is_believed(rf, settings, named, peer, forwarded, client):
    settings.TRUSTED_PROXIES = proxy_networks(named)
    assert client_address(rf.get("/", REMOTE_ADDR=peer, HTTP_X_FORWARDED_FOR=forwarded)) == client


def test_a_header_from_anyone_else_does_not_escape_the_lock_out(client, people):
    for number, password in enumerate(["wrong"] * 10 + [PASSWORD]):
        form = {"username": "crew", "password": password}
        reply = client.post("/accounts/login/", form, HTTP_X_FORWARDED_FOR=f"203.0.113.{number}")
    assert reply.status_code == 429


def test_a_proxy_must_be_given_by_address():
    with pytest.raises(ImproperlyConfigured, match="ESCAPEMENT_PROXY"):
        proxy_networks("*")


def test_behind_the_proxy_one_clients_wrong_passwords_lock_out_no_other(client, people, settings):
    def status(address, password):
        form = {"username": "crew", "password": password}
        return client.post("/accounts/login/", form, HTTP_X_FORWARDED_FOR=address).status_code

    settings.TRUSTED_PROXIES = proxy_networks("127.0.0.1")
    assert [status("203.0.113.7", "wrong") for _ in range(10)][-1] == 429
    assert status("203.0.113.8", PASSWORD) == 302
