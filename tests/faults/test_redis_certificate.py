"""`rediss://`, against a Redis with a certificate of its own making."""

import subprocess

import pytest
from django.core.exceptions import ImproperlyConfigured

from escapement.environment import verifying
from tests.installations import free_port

# Celery's own connection, and the one that looks in the queue.
CONNECT = """
from analysis.recompute.broker import redis_client
from escapement.celery import app

for connect in app.connection_for_write().channel, redis_client().ping:
    try:
        print(bool(connect()))
    except Exception as error:
        print(error)
"""


def test_only_a_trusted_certificate_for_the_right_name_is_taken(install, own_redis, tmp_path):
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
        region = install(REDIS_URL=f"rediss://{address}")
        done = region.run("shell", "--verbosity", "0", "--command", CONNECT)
        assert [said in line for line in done.stdout.splitlines()] == [True, True], done


@pytest.mark.parametrize("query", ["ssl_cert_reqs=CERT_NONE", "ssl_check_hostname=false"])
def test_the_address_cannot_turn_the_check_off(query):
    with pytest.raises(ImproperlyConfigured, match="ssl_ca_certs"):
        verifying(f"rediss://redis.invalid/0?{query}")
