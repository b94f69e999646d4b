"""The client's IP address behind trusted proxies, for counting failed sign-ins."""

from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str | None:
    """Return the peer's address, or the forwarded one if the peer is a trusted proxy.

    Waitress can do this too, but for only one proxy address, and not for a network.
    """
    client: str | None = request.META.get("REMOTE_ADDR")
    # Each proxy adds the address that it saw. The client could have forged any before those.
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    with suppress(ValueError):
        while forwarded and any(
            _parse_address(client or "") in n for n in settings.TRUSTED_PROXIES
        ):
            client = str(_parse_address(forwarded.pop()))
    return client


def _parse_address(text: str) -> IPv4Address | IPv6Address:
    text = text.strip()
    if text.startswith("["):  # some proxies add the port
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    address = ip_address(text.partition("%")[0])
    return getattr(address, "ipv4_mapped", None) or address
