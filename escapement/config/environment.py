"""Environment variables that take more than a line to read."""

from ipaddress import IPv4Network, IPv6Network, ip_network
from urllib.parse import parse_qsl, urlencode, urlsplit

from django.core.exceptions import ImproperlyConfigured


def proxy_networks(text: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(each) for each in text.replace(",", " ").split()]
    except ValueError:
        raise ImproperlyConfigured(
            "ESCAPEMENT_PROXY must list addresses or networks, as in 127.0.0.1,10.1.2.0/24."
        ) from None


def verifying(redis_url: str) -> str:
    """Told nothing, Celery takes any certificate from a `rediss://` server."""
    address = urlsplit(redis_url)
    if address.scheme != "rediss":
        return redis_url
    given = dict(parse_qsl(address.query))
    strict = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}
    for name, value in strict.items():
        if given.get(name, value).lower().removeprefix("cert_") != value:
            raise ImproperlyConfigured(
                f"REDIS_URL may not turn {name} off. For a certificate from your own authority, "
                "add ?ssl_ca_certs=/path/to/authority.pem."
            )
    return address._replace(query=urlencode(given | strict)).geturl()
