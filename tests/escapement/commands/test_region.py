"""The regional set-up, from the commands in docker-compose.yml, without the containers."""

import shlex
import subprocess

import yaml

from tests.cast import ROOT, change
from tests.installations import free_port, wait_for

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
SEASON = "/api/v1/seasons/blossom-2005/"


def test_a_celery_worker_publishes_the_estimate_for_a_recovery(install, postgresql_url, redis_url):
    region, port = install(DATABASE_URL=postgresql_url, REDIS_URL=redis_url), str(free_port())

    def here(command):
        return command.replace("0.0.0.0", "127.0.0.1").replace("8000", port).replace("$$", "$")

    def start(service, *more):
        return region.start(*shlex.split(here(SERVICES[service]["command"])), *more)

    def healthy(service):
        command = here(SERVICES[service]["healthcheck"]["test"])
        check = subprocess.run(
            command, shell=True, env=region.environment, cwd=region.folder, capture_output=True
        )
        return check.returncode == 0

    def recaptures():
        estimate = region.request(SEASON + "estimate/", token)
        return estimate["classes"]["large"]["recaptured"], estimate["stale"]

    assert not healthy("web")
    assert not healthy("scheduler")
    region.served_by(start("web", "--demo"))
    token = region.run("token", "crew").stdout.strip()
    recovery = change(
        date="2005-08-20", site="km 10+", length_mm=795, upper_punch="Y", tag_number="3210"
    )
    assert (
        region.request(SEASON + "sync/", token, {"changes": [recovery]})["results"][0]["status"]
        == "applied"
    )

    start("scheduler")
    wait_for(lambda: healthy("scheduler"))
    assert recaptures() == (49, True)  # the server itself computes nothing
    worker = start("worker")
    wait_for(lambda: recaptures() == (50, False))
    wait_for(lambda: "analysis.tasks.recompute" in worker.log.read_text())
    assert healthy("web")
    assert healthy("worker")


def test_every_service_has_a_health_check_and_the_data_has_volumes():
    assert {name for name, service in SERVICES.items() if service["healthcheck"]["test"]} == {
        "web",
        "worker",
        "scheduler",
        "postgres",
        "redis",
    }
    assert SERVICES["postgres"]["volumes"] == ["database:/var/lib/postgresql/data"]
    assert SERVICES["web"]["volumes"] == ["home:/data"]
