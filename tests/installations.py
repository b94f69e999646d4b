"""Whole installations, run as their users run them: commands and servers in processes."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
from filelock import FileLock

from tests.needs import server_url

INSTALL_DEMO = """
from analysis.recompute.follow_up import follow_up, seasons_due_follow_up
from escapement.management.database import migrate
from escapement.demo.install import install_demo

migrate()
install_demo()
for season_id in seasons_due_follow_up():
    follow_up(season_id)
"""


def wait_for(answer, seconds=90):
    """Poll `answer` until it is true, and return it.

    The time limit only stops a broken test from hanging.
    """
    deadline = time.monotonic() + seconds
    while not (result := answer()):
        assert time.monotonic() < deadline, "It did not happen."
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Installation:
    def __init__(self, folder, **environment):
        folder.mkdir(exist_ok=True)
        self.folder, self.home = folder, folder / "home"
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("DJANGO_")}
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        self.environment = (
            inherited | {"ESCAPEMENT_HOME": str(self.home), "PATH": path} | environment
        )
        self.processes = []

    def run(self, *arguments):
        """Run an `escapement` command to its end."""
        command = [sys.executable, "-m", "escapement", *map(str, arguments)]
        return subprocess.run(
            command, env=self.environment, cwd=self.folder, capture_output=True, text=True
        )

    def next_log(self):
        return self.folder / f"process-{len(self.processes)}.log"

    def start(self, *command):
        """Start a program that keeps running. Its output is in the file at `process.log`."""
        log = self.next_log()
        with log.open("w") as output:
            process = subprocess.Popen(
                list(map(str, command)),
                env=self.environment,
                cwd=self.folder,
                stdout=output,
                stderr=output,
            )
        process.log = log
        self.processes.append(process)
        return process

    def serve(self, *arguments):
        """Start the server on a free port, and note its address in `url`."""
        return self.served_by(self.start("escapement", "serve", "--port", "0", *arguments))

    def served_by(self, process):
        wait_for(lambda: "Ctrl+C" in process.log.read_text() or process.poll() is not None)
        assert process.poll() is None, process.log.read_text()
        self.url = re.search(r"https?://\S+(?=/\n)", process.log.read_text())[0]
        return process

    def request(self, path, token=None, body=None):
        headers = {"Content-Type": "application/json"} | (
            {"Authorization": f"Token {token}"} if token else {}
        )
        request = urllib.request.Request(
            self.url + path, body and json.dumps(body).encode(), headers
        )
        with urllib.request.urlopen(request, timeout=60) as response:
            return json.load(response)

    def stop(self):
        for process in self.processes:
            process.terminate()
        for process in self.processes:
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


@pytest.fixture
def install(tmp_path):
    """Return a factory of empty installations, called as `install(DATABASE_URL=...)`."""
    made = []

    def new(**environment):
        made.append(Installation(tmp_path / f"installation-{len(made)}", **environment))
        return made[-1]

    yield new
    for installation in made:
        installation.stop()


@pytest.fixture(scope="session")
def demo_home(tmp_path_factory):
    """Return a data folder with the demo in it and nothing left to compute.

    Copy it, and never change it.
    """
    run = tmp_path_factory.getbasetemp()
    folder = (run.parent if "PYTEST_XDIST_WORKER" in os.environ else run) / "demo"
    template = Installation(folder)
    with FileLock(folder / "lock"):
        if not (folder / "ready").exists():
            done = template.run("shell", "--no-imports", "--command", INSTALL_DEMO)
            assert done.returncode == 0, done.stderr
            (folder / "ready").touch()
    return template.home


@pytest.fixture
def installed_demo(install, demo_home):
    """Return an installation that already holds the demo.

    `serve("--demo")` also prints passwords.
    """
    installation = install()
    shutil.copytree(demo_home, installation.home)
    return installation


@pytest.fixture
def postgresql_url():
    """Yield the URL of an empty database for this test alone."""
    server = server_url("TEST_DATABASE_URL")
    name = f"escapement_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield urlsplit(server)._replace(path=f"/{name}").geturl()
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def redis_url():
    return server_url("TEST_REDIS_URL")
