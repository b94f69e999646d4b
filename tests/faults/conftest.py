"""Servers of the tests' own, on spare ports, so that they can be stopped and killed.

Like every test of PostgreSQL and Redis, these run only when the variables ask for them.
"""

import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest
import redis

from tests.installations import free_port, wait_for
from tests.needs import SERVERS, server_url


def program(name):
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return shutil.which(name) or (debian and debian[-1]) or pytest.skip(SERVERS)


class PostgreSQL:
    def __init__(self, folder):
        self.data, self.port = folder / "data", free_port()
        self.url = f"postgresql://postgres@127.0.0.1:{self.port}/postgres"
        self.user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        if self.user:
            shutil.chown(folder, self.user)
        self.run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-sync")

    def run(self, name, *arguments):
        command = [program(name), "--pgdata", self.data, *arguments]
        subprocess.run(
            command, user=self.user, cwd=self.data.parent, check=True, stdout=subprocess.DEVNULL
        )

    def start(self):
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''"
        self.run("pg_ctl", "start", "--wait", "--log", self.data.parent / "log", "-o", options)

    def crash(self):
        """Stop without a checkpoint, so that the next start has to recover from the log."""
        if (self.data / "postmaster.pid").exists():
            self.run("pg_ctl", "stop", "--mode=immediate")


class Redis:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self, *options):
        command = [
            program("redis-server"),
            "--bind",
            "127.0.0.1",
            "--port",
            str(self.port),
            "--save",
            "",
            *map(str, options),
        ]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_for(self.answers)

    def answers(self):
        try:
            return redis.Redis.from_url(self.url).ping()
        except redis.ConnectionError:
            return False

    def crash(self):
        self.process.send_signal(signal.SIGKILL)
        self.process.wait()


def running(kind):
    with tempfile.TemporaryDirectory() as folder:
        server = kind(Path(folder))
        server.start()
        yield server
        server.crash()


@pytest.fixture
def own_postgresql():
    server_url("TEST_DATABASE_URL")
    yield from running(PostgreSQL)


@pytest.fixture
def own_redis():
    server_url("TEST_REDIS_URL")
    yield from running(Redis)
