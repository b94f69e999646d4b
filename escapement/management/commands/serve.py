import signal
import socket
import sys
from argparse import ArgumentParser
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connection
from waitress.server import create_server

from escapement.backup import daily
from escapement.camp.addresses import is_local
from escapement.camp.banner import address_lines, authority_folder, connection_warnings
from escapement.camp.certificates import CertificateAuthority
from escapement.camp.laptop import ENVIRON_KEY, WILDCARD_HOSTS, Laptop
from escapement.camp.open_files import MAX_CONNECTIONS, connection_limit, raise_file_limit
from escapement.camp.tls import TLSRelay
from escapement.config.folder_hazards import hazards
from escapement.demo.install import install_demo
from escapement.management.base import DatabaseCommand
from fieldforms.db.write_queue import MAX_WAITING_WRITERS
from fieldforms.errors import InputError
from fieldforms.services.accounts import first_administrator_path

MAX_REQUEST_BYTES = 64 * 1024 * 1024
THREADS = 8
WAITRESS_OWN_SOCKETS = 2  # it counts its listener and its trigger as connections
PROXY_NOT_SET = (
    "Set ESCAPEMENT_PROXY to the proxy's address. Until then all clients count as one, so ten "
    "wrong passwords from anywhere lock a name out for everyone."
)


class Command(DatabaseCommand):
    help = "Serve the application. --demo adds seasons and users to try it with."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets tablets in")
        parser.add_argument("--port", type=int, default=8000, help="8000 unless given")
        parser.add_argument(
            "--https", action="store_true", help="serve TLS, so that tablets can work offline"
        )

    def handle(self, *, host: str, port: int, https: bool, demo: bool, **options: Any) -> None:
        # First, so that a second start on a busy port does not change the first one's passwords.
        listener = listen(host, port)
        authority = authority_for(host) if https else None
        on_sqlite = connection.vendor == "sqlite"
        # Writers who wait take no threads from pages.
        threads = THREADS + MAX_WAITING_WRITERS if on_sqlite else THREADS
        file_limit = raise_file_limit()
        limit = connection_limit(file_limit, threads=threads, relayed=https)
        relay = None
        if authority:
            relay = TLSRelay(listener, authority.context_for, max_connections=limit)
        laptop = Laptop(host, listener.getsockname()[1], authority.root if authority else None)
        passwords = install_demo() if demo else {}
        address = settings.PUBLIC_URL or laptop.own_url()

        # The real path, since Windows redirects the files of a Python from the Microsoft Store.
        # It does so for each new file, even in a folder that is not redirected.
        home = (settings.HOME / "escapement.sqlite3").resolve().parent
        lines = [*address_lines(laptop), f"Its data folder is {home}"]
        if on_sqlite:
            lines += [f"Daily backups go to {daily.folders()[0].resolve()}"]
            lines += [f"\nWarning: {hazard}" for hazard in hazards(home)]
        lines += [f"\nWarning: {warning}" for warning in connection_warnings(laptop)]
        if file_limit and limit < MAX_CONNECTIONS:
            lines += [
                f"\nWarning: This process may open only {file_limit} files, so it takes {limit} "
                "connections at once, and a tablet uses up to six. Raise the hard limit "
                "(ulimit -Hn) to take more."
            ]
        if settings.PUBLIC_URL.startswith("https:") and not (https or settings.TRUSTED_PROXIES):
            lines += ["", f"Warning: {PROXY_NOT_SET}"]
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
            make_application(laptop, relay),
            sockets=[relay.inner if relay else listener],
            threads=threads,
            connection_limit=limit + WAITRESS_OWN_SOCKETS,
            asyncore_use_poll=True,
            max_request_body_size=MAX_REQUEST_BYTES,
            # Waitress would drop X-Forwarded-For before `client_address` could check it.
            clear_untrusted_proxy_headers=not settings.TRUSTED_PROXIES,
            url_scheme=address.partition(":")[0],
        )
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        self.stdout.write("\n".join([*lines, "", "Press Ctrl+C to stop."]))
        self.stdout.flush()
        if on_sqlite:
            daily.start_daily_backups()
        if relay:
            relay.start()
        server.run()


def make_application(laptop: Laptop, relay: TLSRelay | None) -> WSGIApplication:
    """Return Django's WSGI application, with the `Laptop` and real client added to requests."""
    django = get_internal_wsgi_application()

    def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        client = relay.client_of(environ) if relay else {}
        return django(environ | client | {ENVIRON_KEY: laptop}, start_response)

    return application


def authority_for(host: str) -> CertificateAuthority:
    """Return the certificate authority for --https, with a certificate ready for this host."""
    public = urlsplit(settings.PUBLIC_URL)
    if public.scheme == "http":
        raise InputError("With --https, ESCAPEMENT_URL must begin with https, or not be set.")
    name = public.hostname or WILDCARD_HOSTS.get(host, host)
    if not is_local(name):
        raise InputError(
            f"--https serves only private addresses and local names, and {name} is neither. "
            "For a public one, put a proxy in front and leave --https out."
        )
    authority = CertificateAuthority(authority_folder(), hosts=[name])
    authority.context_for(name)  # now, so that a folder that cannot be written stops the start
    return authority


def listen(host: str, port: int) -> socket.socket:
    """Return a listening socket, or raise InputError if the address cannot be used."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (")[0]
        raise InputError(
            f"Cannot serve on {host}, port {port}: {cause}. Try --host or --port."
        ) from error
