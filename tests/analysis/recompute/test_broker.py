"""Which Redis is used, and with which client library. Nothing here connects to one."""

import json
import subprocess
import sys
import tomllib
from importlib.metadata import requires, version

from packaging.requirements import Requirement

from tests.cast import ROOT

PRINT_ADDRESSES = """
import django, json
from escapement.celery import app
django.setup()
from analysis.recompute.broker import redis_client

celery, ours = app.connection_for_write(), redis_client().connection_pool.connection_kwargs
print(json.dumps([celery.virtual_host, ours["db"], celery.ssl, ours["ssl_cert_reqs"]]))
"""


def addresses(install, broker):
    region = install(REDIS_URL="redis://127.0.0.1/1", CELERY_BROKER_URL=broker)
    command = [sys.executable, "-c", PRINT_ADDRESSES]
    return subprocess.run(command, env=region.environment, capture_output=True, text=True)


def test_celerys_variable_moves_both_clients_and_its_certificate_is_verified(install):
    done = addresses(install, "rediss://127.0.0.1/2")
    assert done.returncode == 0, done.stderr
    celery_database, our_database, celery_tls, our_tls = json.loads(done.stdout)
    assert (celery_database, our_database, our_tls) == ("2", 2, "required")
    assert celery_tls["ssl_cert_reqs"] in ("required", 2)  # ssl.CERT_REQUIRED is 2


def test_a_broker_that_is_not_redis_is_refused(install):
    assert "CELERY_BROKER_URL must look like" in addresses(install, "memory://").stderr


def test_the_oldest_redis_library_that_we_allow_suits_kombu():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    ours = {each.name: each.specifier for each in map(Requirement, listed)}
    [needed] = [each for each in map(Requirement, requires("kombu")) if each.name == "redis"]
    [oldest] = [each.version for each in ours["redis"] if each.operator == ">="]
    assert oldest in needed.specifier
    assert version("redis") in ours["redis"]
    assert version("kombu") in ours["kombu"]
