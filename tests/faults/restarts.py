"""Start a server many times, without waiting each time for its libraries to be imported."""

import multiprocessing
import os
import subprocess
import sys

# Only other people's code, and none that reads our settings: all of ours starts afresh.
LIBRARIES = [
    "celery.app.base",
    "django.contrib.postgres.fields",
    "django.core.management",
    "pandas",
    "psycopg",
    "pydantic.main",
    "requests",
    "scipy.stats",
    "waitress",
    "xlsxwriter",
    "yaml",
]

forks = multiprocessing.get_context("forkserver")
forks.set_forkserver_preload(LIBRARIES)


def serve(environment, folder, log):
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    with log.open("w") as output:
        for stream in (1, 2):
            os.dup2(output.fileno(), stream)
    sys.argv = ["escapement", "serve", "--port", "0"]

    from escapement.cli import main

    main()


class ForkedServer(forks.Process):
    """`escapement serve` in a process of its own, with what an installation needs of `Popen`."""

    def __init__(self, environment, folder, log):
        super().__init__(target=serve, args=(environment, folder, log), daemon=True)
        self.log = log

    def poll(self):
        return self.exitcode

    def wait(self, timeout=None):
        self.join(timeout)
        if self.exitcode is None:
            raise subprocess.TimeoutExpired("escapement serve", timeout)
        return self.exitcode


def restart(installation):
    log = installation.next_log()
    log.touch()
    server = ForkedServer(installation.environment, installation.folder, log)
    server.start()
    installation.processes.append(server)
    return installation.served_by(server)
