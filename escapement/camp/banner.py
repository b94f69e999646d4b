"""The addresses and warnings that `serve` prints when it starts."""

from pathlib import Path

from django.conf import settings

from escapement.camp.addresses import is_loopback
from escapement.camp.laptop import Laptop

NO_NETWORK = (
    "No tablet can reach this computer, which has no private address. Join the camp's network, "
    "then open Connect a tablet. There is no need to restart."
)
HTTPS_FORGOTTEN = (
    "This installation has been served with --https. Tablets that were set up then cannot reach "
    "it without."
)


def authority_folder() -> Path:
    """Return the folder that holds the installation's certificates."""
    return Path(settings.HOME) / "https"


def address_lines(laptop: Laptop) -> list[str]:
    """Return the lines that say where to open the server, on this computer and on a tablet."""
    own, public = laptop.own_url(), settings.PUBLIC_URL
    tablets = [public] if public else laptop.tablet_urls()
    if not laptop.root:
        lines = [f"Escapement is at {public or own}/"]
        return lines if public else lines + [f"Tablets open {url}/" for url in tablets[:1]]
    lines = [f"Escapement is at {(tablets or [own.replace('http:', 'https:')])[0]}/"]
    if not public:
        lines += [f"On this computer, open {own}/", f"Its QR code for tablets is at {own}/connect/"]
    lines += [f"A new tablet starts at {laptop.connect_url(url)}" for url in tablets[:1]]
    return [
        *lines,
        f"The certificate's SHA-256 fingerprint is\n  {laptop.fingerprint}",
        f"Its SHA-1 thumbprint, which Windows shows, is\n  {laptop.thumbprint}",
    ]


def connection_warnings(laptop: Laptop) -> list[str]:
    """Return a warning for anything that will stop tablets from connecting."""
    if settings.PUBLIC_URL:
        return []
    if not laptop.root:
        return [HTTPS_FORGOTTEN] if authority_folder().exists() else []
    if is_loopback(laptop.host):
        return ["Only this computer can connect. Add --host 0.0.0.0 to let tablets in."]
    return [] if laptop.tablet_urls() else [NO_NETWORK]
