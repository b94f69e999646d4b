"""Settings that take more than a line to derive from the environment or the installed files."""

import hashlib
import os
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

from django.core.exceptions import ImproperlyConfigured


def proxy_networks(text: str) -> list[IPv4Network | IPv6Network]:
    """Parse ESCAPEMENT_PROXY, a list of addresses or networks."""
    try:
        return [ip_network(each) for each in text.replace(",", " ").split()]
    except ValueError:
        raise ImproperlyConfigured(
            "ESCAPEMENT_PROXY must list addresses or networks, as in 127.0.0.1,10.1.2.0/24."
        ) from None


def broker_url(variable: str) -> str:
    """Return the checked Redis URL from an environment variable, or "" if it is not set."""
    url = os.environ.get(variable, "")
    if url and urlsplit(url).scheme not in ("redis", "rediss"):
        raise ImproperlyConfigured(f"{variable} must look like redis://host:6379/0.")
    return require_tls_verification(url, variable)


def require_tls_verification(redis_url: str, variable: str = "REDIS_URL") -> str:
    """Return the Redis URL with certificate verification required, if it uses TLS.

    By default, Celery accepts any certificate from a `rediss://` server.
    """
    address = urlsplit(redis_url)
    if address.scheme != "rediss":
        return redis_url
    given = dict(parse_qsl(address.query))
    strict = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}
    for name, value in strict.items():
        if given.get(name, value).lower().removeprefix("cert_") != value:
            raise ImproperlyConfigured(
                f"{variable} may not turn {name} off. For a certificate from your own authority, "
                "add ?ssl_ca_certs=/path/to/authority.pem."
            )
    return address._replace(query=urlencode(given | strict)).geturl()


def fingerprint(folder: Path, version: str) -> str:
    """Return a short digest that changes whenever the version or any file in the folder does."""
    digest = hashlib.sha256(version.encode())
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:12]
