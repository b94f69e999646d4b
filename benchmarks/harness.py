"""A real server in a process of its own, on loopback, for benchmarks to talk to."""

import json
import os
import re
import subprocess
import sys
import urllib.request
import uuid
from pathlib import Path
from typing import Any, Self


def fish(date: str, site: str, **cells: Any) -> dict[str, Any]:
    """A change that enters one unmarked fish on the spawning grounds."""
    fields = {"date": date, "site": site, "sex": "F", "length_mm": 815, "upper_punch": "N"} | cells
    ids = {"change_id": str(uuid.uuid4()), "id": str(uuid.uuid4())}
    return ids | {"table": "spawning_ground", "base_revision": 0, "fields": fields}


class Server:
    """The demo, with whatever else `home` or the environment's database already holds."""

    def __init__(self, home: Path, **environment: str) -> None:
        inherited = {k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "REDIS_URL")}
        self.environment = inherited | {"ESCAPEMENT_HOME": str(home)} | environment

    def __enter__(self) -> Self:
        command = [sys.executable, "-m", "escapement", "serve", "--demo", "--port", "0"]
        self.process = subprocess.Popen(
            command, env=self.environment, stdout=subprocess.PIPE, text=True
        )
        self.output = ""
        for line in self.process.stdout or ():
            self.output += line
            if "Ctrl+C" in line:
                break
        self.url = re.findall(r"(http://\S+)/\n", self.output)[0]
        self.token = self.run("token", "crew").strip()
        return self

    def __exit__(self, *error: object) -> None:
        self.process.terminate()
        self.process.wait()

    def run(self, *arguments: object) -> str:
        command = [sys.executable, "-m", "escapement", *map(str, arguments)]
        return subprocess.check_output(command, env=self.environment, text=True)

    def ask(self, slug: str, route: str, body: object = None) -> Any:
        headers = {"Authorization": f"Token {self.token}", "Content-Type": "application/json"}
        content = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(
            f"{self.url}/api/v1/seasons/{slug}/{route}", content, headers
        )
        with urllib.request.urlopen(request, timeout=120) as response:
            return json.load(response)

    def sync(self, slug: str, changes: list[dict[str, Any]]) -> None:
        results = self.ask(slug, "sync/", {"changes": changes})["results"]
        if refused := [result for result in results if result["status"] != "applied"]:
            raise RuntimeError(refused[0])
