import hashlib
import ssl
from dataclasses import dataclass

from django.http import HttpRequest

from escapement.camp.addresses import is_local, is_loopback, network_addresses

ENVIRON_KEY = "escapement.laptop"
EVERY_ADDRESS = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}  # each with its loopback


@dataclass(frozen=True)
class Laptop:
    """How `serve` was started. Each of its requests carries this."""

    host: str
    port: int
    root: str | None = None  # the authority's certificate, in PEM, under --https

    @staticmethod
    def of(request: HttpRequest) -> "Laptop | None":
        return request.META.get(ENVIRON_KEY)

    @property
    def fingerprint(self) -> str | None:
        if not self.root:
            return None
        return hashlib.sha256(ssl.PEM_cert_to_DER_cert(self.root)).digest().hex(" ").upper()

    def own_url(self) -> str:
        """For a browser on the laptop itself, which needs no certificate on loopback."""
        host = EVERY_ADDRESS.get(self.host, self.host)
        return self._url(host, secure=bool(self.root) and not is_loopback(host))

    def tablet_urls(self) -> list[str]:
        """Listed anew each time, since the laptop may have joined another network."""
        hosts = [self.host]
        if self.host in EVERY_ADDRESS:
            hosts = [each for each in network_addresses() if (":" in each) == (":" in self.host)]
        return [
            self._url(host, secure=bool(self.root))
            for host in hosts
            if not is_loopback(host) and (is_local(host) or not self.root)
        ]

    def connect_url(self, url: str) -> str:
        """Where a tablet begins. It cannot open HTTPS until it has the root."""
        return f"{url.replace('https:', 'http:', 1) if self.root else url}/connect/"

    def _url(self, host: str, *, secure: bool) -> str:
        name = f"[{host}]" if ":" in host else host
        return f"{'https' if secure else 'http'}://{name}:{self.port}"
