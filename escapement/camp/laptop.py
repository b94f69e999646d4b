"""The address and certificate that `serve` is using, and the URLs that follow from them."""

import hashlib
import ssl
from dataclasses import dataclass

from django.http import HttpRequest

from escapement.camp.addresses import is_local, is_loopback, network_addresses

ENVIRON_KEY = "escapement.laptop"
WILDCARD_HOSTS = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}  # each with its loopback


@dataclass(frozen=True)
class Laptop:
    """The host, port and root certificate that `serve` was started with.

    Each request carries one in its WSGI environ.
    """

    host: str
    port: int
    root: str | None = None  # the authority's certificate, in PEM, under --https

    @staticmethod
    def of(request: HttpRequest) -> "Laptop | None":
        """Return the request's `Laptop`, or None under a server other than `serve`."""
        return request.META.get(ENVIRON_KEY)

    @property
    def fingerprint(self) -> str | None:
        """Return the root certificate's SHA-256 fingerprint, or None without HTTPS."""
        return self._root_digest("sha256")

    @property
    def thumbprint(self) -> str | None:
        """Return the root certificate's SHA-1 digest, which Windows shows as its thumbprint."""
        return self._root_digest("sha1")

    def own_url(self) -> str:
        """Return the URL for a browser on the laptop itself.

        On loopback it is plain HTTP, since a browser needs no certificate there.
        """
        host = WILDCARD_HOSTS.get(self.host, self.host)
        return self._url(host, secure=bool(self.root) and not is_loopback(host))

    def tablet_urls(self) -> list[str]:
        """Return the URLs at which a tablet might reach the server, likeliest first.

        They are not cached, since the laptop may have joined another network.
        """
        hosts = [self.host]
        if self.host in WILDCARD_HOSTS:
            hosts = [each for each in network_addresses() if (":" in each) == (":" in self.host)]
        return [
            self._url(host, secure=bool(self.root))
            for host in hosts
            if not is_loopback(host) and (is_local(host) or not self.root)
        ]

    def connect_url(self, url: str) -> str:
        """Return the URL of the connect page, where a new tablet starts.

        Under --https it is plain HTTP, since the tablet does not yet trust the root certificate.
        """
        return f"{url.replace('https:', 'http:', 1) if self.root else url}/connect/"

    def _root_digest(self, algorithm: str) -> str | None:
        if not self.root:
            return None
        der = ssl.PEM_cert_to_DER_cert(self.root)
        return hashlib.new(algorithm, der, usedforsecurity=False).digest().hex(" ").upper()

    def _url(self, host: str, *, secure: bool) -> str:
        name = f"[{host}]" if ":" in host else host
        return f"{'https' if secure else 'http'}://{name}:{self.port}"
