"""A client's address, for the count of wrong passwords."""

from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str | None:
    """The peer's own, unless the peer is a proxy that the settings name.

    Waitress can do this too, but for only one address, and for no network.
    """
    client: str | None = request.META.get("REMOTE_ADDR")
    # Each proxy adds the address that it saw. Any before those are only the client's word.
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    with suppress(ValueError):
        while forwarded and any(_address(client or "") in n for n in settings.TRUSTED_PROXIES):
            client = str(_address(forwarded.pop()))
    return client


def _address(text: str) -> IPv4Address | IPv6Address:
    text = text.strip()
    if text.startswith("["):  # some proxies add the port
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    address = ip_address(text.partition("%")[0])
    return getattr(address, "ipv4_mapped", None) or address
