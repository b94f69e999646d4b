"""Real servers and workers, each in its own process and on loopback, for the benchmarks."""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psycopg
import redis

FISH_PER_RUN = 0.355  # of a simulated run, the share that either event handles
GIVE_CREW_EVERY_PROJECT = """
for project in Project.objects.all():
    project.memberships.get_or_create(user=User.objects.get(username="crew"), role="crew")
"""


def fish(date: str, site: str, **cells: Any) -> dict[str, Any]:
    """Return a change that enters one fish on the spawning grounds, unmarked by default."""
    fields = {"date": date, "site": site, "sex": "F", "length_mm": 815, "upper_punch": "N"} | cells
    ids = {"change_id": str(uuid.uuid4()), "id": str(uuid.uuid4())}
    return ids | {"table": "spawning_ground", "base_revision": 0, "fields": fields}


def seconds(job: Callable[[], object]) -> float:
    started = time.perf_counter()
    job()
    return time.perf_counter() - started


def percentile_95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def wait_for(answer: Callable[[], object], every: float = 0.02) -> None:
    deadline = time.monotonic() + 900
    while not answer():
        if time.monotonic() > deadline:
            raise TimeoutError("The server did not get there.")
        time.sleep(every)


class Installation:
    def __init__(self, folder: Path, cleanup: ExitStack, environment: dict[str, str]) -> None:
        self.folder, self._cleanup = folder, cleanup
        self.environment = os.environ | {"ESCAPEMENT_HOME": str(folder / "home")} | environment

    def command(self, *arguments: object) -> list[str]:
        return [sys.executable, "-m", "escapement", *map(str, arguments)]

    def run(self, *arguments: object) -> str:
        return subprocess.check_output(self.command(*arguments), env=self.environment, text=True)

    def simulate(self, slug: str, fish: int, seed: int = 1) -> Path:
        """Write a season folder in which about that many fish were handled, and return its path."""
        folder = self.folder / slug
        self.run("simulate", folder, "--run", round(fish / FISH_PER_RUN), "--seed", seed)
        protocol = folder / "season.toml"
        protocol.write_text(re.sub(r"(?m)^slug = .*", f'slug = "{slug}"', protocol.read_text()))
        return folder

    def start(self, command: list[str], ready: str) -> tuple[subprocess.Popen[bytes], str]:
        """Start a program, and wait until it has printed `ready`."""
        log = self.folder / f"{uuid.uuid4()}.log"
        with log.open("w") as output:
            process = subprocess.Popen(command, env=self.environment, stdout=output, stderr=output)
        self._cleanup.callback(process.wait)
        self._cleanup.callback(process.terminate)
        wait_for(lambda: ready in log.read_text() or process.poll() is not None)
        return process, log.read_text()

    def serve(self) -> subprocess.Popen[bytes]:
        """Start a server with the demo and whatever has been loaded."""
        process, self.output = self.start(self.command("serve", "--demo", "--port", 0), "Ctrl+C")
        self.url = re.findall(r"(http://\S+)/\n", self.output)[0]
        self.run("shell", "--command", GIVE_CREW_EVERY_PROJECT)
        self.token = self.run("token", "crew").strip()
        return process

    def work(self, concurrency: int = 2) -> subprocess.Popen[bytes]:
        celery = [sys.executable, "-m", "celery", "-A", "escapement", "worker", "-l", "info"]
        options = ["--concurrency", str(concurrency), "--hostname", uuid.uuid4().hex]
        return self.start([*celery, *options, "--without-mingle"], " ready.")[0]

    def ask(self, slug: str, route: str, body: object = None) -> Any:
        headers = {"Authorization": f"Token {self.token}", "Content-Type": "application/json"}
        content = None if body is None else json.dumps(body).encode()
        url = f"{self.url}/api/v1/seasons/{slug}/{route}"
        with urllib.request.urlopen(
            urllib.request.Request(url, content, headers), timeout=120
        ) as reply:
            return json.load(reply)

    def sync(self, slug: str, changes: list[dict[str, Any]]) -> None:
        results = self.ask(slug, "sync/", {"changes": changes})["results"]
        if refused := [result for result in results if result["status"] != "applied"]:
            raise RuntimeError(refused[0])

    def wait_until_idle(self) -> None:
        """Wait until the work that follows a load, such as each day-by-day series, is done."""
        behind = (
            "from analysis.recompute import follow_up; print(follow_up.seasons_due_follow_up())"
        )
        wait_for(
            lambda: self.run("shell", "--verbosity", 0, "--command", behind) == "[]\n", every=3
        )

    def wait_until_fresh(self, slug: str) -> None:
        wait_for(lambda: not self.ask(slug, "estimate/")["stale"])


def set_ups() -> list[str]:
    if {"TEST_DATABASE_URL", "TEST_REDIS_URL"} <= os.environ.keys():
        return ["laptop", "region"]
    print("The regional set-up is left out: it needs TEST_DATABASE_URL and TEST_REDIS_URL.")
    return ["laptop"]


@contextmanager
def installed(set_up: str = "laptop") -> Iterator[Installation]:
    """Yield an empty installation, and delete it afterwards.

    The regional set-up empties the Redis database that it is given.
    """
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        environment = {"DATABASE_URL": "", "REDIS_URL": ""}
        if set_up == "region":
            server, name = os.environ["TEST_DATABASE_URL"], f"benchmark_{uuid.uuid4().hex}"
            connection = cleanup.enter_context(psycopg.connect(server, autocommit=True))
            connection.execute(f"CREATE DATABASE {name}")
            cleanup.callback(connection.execute, f"DROP DATABASE {name} WITH (FORCE)")
            environment["DATABASE_URL"] = urlsplit(server)._replace(path=f"/{name}").geturl()
            environment["REDIS_URL"] = os.environ["TEST_REDIS_URL"]
            redis.Redis.from_url(environment["REDIS_URL"]).flushdb()
        yield Installation(folder, cleanup, environment)
