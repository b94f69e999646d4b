"""A client's address, for the count of wrong passwords."""

from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str | None:
    """The peer's own, unless the peer is a proxy that the settings name.

    Waitress can do this too, but for only one address, and for no network.
    """
    peer: str | None = request.META.get("REMOTE_ADDR")
    with suppress(ValueError):
        if any(_address(peer or "") in network for network in settings.TRUSTED_PROXIES):
            # The proxy adds the last. Any before it are only the client's word.
            return str(_address(request.headers.get("X-Forwarded-For", "").rpartition(",")[2]))
    return peer


def _address(text: str) -> IPv4Address | IPv6Address:
    text = text.strip()
    if text.startswith("["):  # some proxies add the port
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    address = ip_address(text.partition("%")[0])
    return getattr(address, "ipv4_mapped", None) or address
