"""`rediss://`, against a Redis with a certificate of its own making."""

import runpy
import subprocess

import pytest
from celery import Celery
from django.core.exceptions import ImproperlyConfigured

from analysis.recompute.broker import redis_client
from escapement.config.environment import require_tls_verification
from tests.cast import ROOT
from tests.installations import free_port


@pytest.fixture
def connect(settings, monkeypatch):
    """Return a function that tries a REDIS_URL with Celery's connection and with our own."""

    def outcome(attempt):
        try:
            return str(bool(attempt()))
        except Exception as error:
            return str(error)

    def both(url):
        monkeypatch.setenv("REDIS_URL", url)
        broker = runpy.run_path(ROOT / "escapement/settings.py")["CELERY_BROKER_URL"]
        settings.CELERY_BROKER_URL = broker
        app = Celery(broker=broker, set_as_current=False, fixups=[])
        with app.connection_for_write() as celery, redis_client.__wrapped__() as ours:
            return outcome(celery.channel), outcome(ours.ping)

    return both


def test_only_a_trusted_certificate_for_the_right_name_is_taken(connect, own_redis, tmp_path):
    key, certificate, port = tmp_path / "key.pem", tmp_path / "certificate.pem", free_port()
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=redis"
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*make.split(), *names, *files], check=True, capture_output=True)
    own_redis.crash()
    own_redis.start(
        *("--tls-port", port, "--tls-auth-clients", "no"),
        *("--tls-cert-file", certificate, "--tls-key-file", key),
    )
    for address, said in (
        (f"127.0.0.1:{port}/0", "certificate verify failed"),
        (f"localhost:{port}/0?ssl_ca_certs={certificate}", "Hostname mismatch"),
        (f"127.0.0.1:{port}/0?ssl_ca_certs={certificate}", "True"),
    ):
        for outcome in connect(f"rediss://{address}"):
            assert said in outcome


@pytest.mark.parametrize("query", ["ssl_cert_reqs=CERT_NONE", "ssl_check_hostname=false"])
def test_the_address_cannot_turn_the_check_off(query):
    with pytest.raises(ImproperlyConfigured, match="ssl_ca_certs"):
        require_tls_verification(f"rediss://redis.invalid/0?{query}")
