import signal
import socket
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connection
from waitress.server import create_server

from escapement.backup import daily
from escapement.demo.install import install_demo
from escapement.folder_hazards import hazards
from escapement.management.base import DatabaseCommand
from fieldforms.accounts import first_administrator_path
from fieldforms.errors import InputError
from fieldforms.write_queue import CROWD

LARGEST_REQUEST = 64 * 1024 * 1024
THREADS = 8
UNNAMED_PROXY = (
    "Set ESCAPEMENT_PROXY to the proxy's address. Until then all clients count as one, so ten "
    "wrong passwords from anywhere lock a name out for everyone."
)


class Command(DatabaseCommand):
    help = "Serve the application. --demo adds seasons and users to try it with."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets tablets in")
        parser.add_argument("--port", type=int, default=8000, help="8000 unless given")

    def handle(self, *, host: str, port: int, demo: bool, **options: Any) -> None:
        # First, so that a second start on a busy port does not change the first one's passwords.
        listener = listen(host, port)
        passwords = install_demo() if demo else {}
        name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(
            host, f"[{host}]" if ":" in host else host
        )
        address = settings.PUBLIC_URL or f"http://{name}:{listener.getsockname()[1]}"

        laptop = connection.vendor == "sqlite"
        # The real path, since Windows sends the files of a Python from its Store elsewhere.
        # It does so for each new file, even in a folder that is not redirected.
        home = (settings.HOME / "escapement.sqlite3").resolve().parent
        lines = [f"Escapement is at {address}/", f"Its data folder is {home}"]
        if laptop:
            lines += [f"Daily backups go to {daily.folders()[0].resolve()}"]
            lines += [f"\nWarning: {hazard}" for hazard in hazards(home)]
        if settings.PUBLIC_URL.startswith("https:") and not settings.TRUSTED_PROXIES:
            lines += ["", f"Warning: {UNNAMED_PROXY}"]
        if passwords:
            lines += ["", "Sign in as:"] + [f"  {u:<9} password {p}" for u, p in passwords.items()]
        elif path := first_administrator_path():
            lines += [
                "",
                "Create the first administrator here. The link works once:",
                f"  {address}{path}",
            ]
        connection.close()

        server = create_server(
            get_internal_wsgi_application(),
            sockets=[listener],
            threads=THREADS + CROWD if laptop else THREADS,  # writers who wait take none from pages
            connection_limit=500,
            asyncore_use_poll=True,
            max_request_body_size=LARGEST_REQUEST,
            # Waitress would drop X-Forwarded-For before `client_address` could judge it.
            clear_untrusted_proxy_headers=not settings.TRUSTED_PROXIES,
            url_scheme=address.partition(":")[0],
        )
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        self.stdout.write("\n".join([*lines, "", "Press Ctrl+C to stop."]))
        self.stdout.flush()
        if laptop:
            daily.start_daily_backups()
        server.run()


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (")[0]
        raise InputError(
            f"Cannot serve on {host}, port {port}: {cause}. Try --host or --port."
        ) from error
