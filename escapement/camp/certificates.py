"""The installation's own certificate authority, and the server's certificate under it."""

import datetime as dt
import logging
import secrets
import ssl
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID
from django.utils import timezone
from filelock import FileLock

from escapement.camp.addresses import (
    LOCAL_DOMAINS,
    LOCAL_NETWORKS,
    is_local,
    local_name,
    network_addresses,
)
from escapement.storage import atomic_write
from fieldforms.errors import InputError

logger = logging.getLogger(__name__)

# The root is made once, so a laptop whose clock is wrong on that day must not spoil it.
ROOT_VALID_FROM = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)
ROOT_LIFETIME = dt.timedelta(days=25 * 365)
# A tablet whose clock is wrong must still get through, to be told so.
MAX_CLOCK_SKEW = dt.timedelta(days=30)
SERVER_LIFETIME = dt.timedelta(days=365)
# So that a certificate issued by a clock that is a year ahead is valid. Apple allows 825 days.
SERVER_BACKDATING = dt.timedelta(days=455)
# A laptop may be stored for years between studies. A longer gap is taken for a wrong clock.
MAX_IDLE_TIME = dt.timedelta(days=5 * 365)


@dataclass(frozen=True)
class Credential:
    """A private key and its certificate.

    They are stored in one file, so that one is never present without the other.
    """

    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate

    @classmethod
    def read(cls, path: Path) -> "Credential":
        pem = path.read_bytes()
        key = serialization.load_pem_private_key(pem, password=None)
        certificate = x509.load_pem_x509_certificate(pem)
        if (
            not isinstance(key, ec.EllipticCurvePrivateKey)
            or key.public_key() != certificate.public_key()
        ):
            raise ValueError("The key is not this certificate's.")
        return cls(key, certificate)

    def write(self, path: Path) -> None:
        pem, pkcs8 = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
        with atomic_write(path, mode=0o600) as file:
            file.write(self.key.private_bytes(pem, pkcs8, serialization.NoEncryption()))
            file.write(self.certificate.public_bytes(pem))


class CertificateAuthority:
    """A certificate authority that can sign for this server, and for no site on the internet."""

    def __init__(self, folder: Path, *, hosts: Iterable[str] = ()) -> None:
        """Load the authority in `folder`, creating it if there is none.

        `hosts` are names for the server, beyond those that the computer knows itself by.
        """
        folder.mkdir(mode=0o700, exist_ok=True)  # on Windows too, this keeps other users out
        self._hosts = {"localhost", "127.0.0.1", "::1", *hosts}
        self._server_file = folder / "server.pem"
        with FileLock(folder / "lock"):
            self._root = _load_or_create_root(folder / "authority.pem")
        self._warned_of_clock = False
        self._loaded: tuple[x509.Certificate, ssl.SSLContext] | None = None
        with suppress(OSError, TypeError, ValueError):  # `context_for` will issue a new one
            self._loaded = self._load()

    @property
    def root(self) -> str:
        """Return the root certificate, in PEM."""
        return self._root.certificate.public_bytes(serialization.Encoding.PEM).decode()

    def context_for(self, address: str) -> ssl.SSLContext:
        """Return the TLS context for a connection to `address`, renewing the certificate if due."""
        hosts, now = [*self._hosts, address], timezone.now()
        expiry = now + SERVER_LIFETIME
        old = self._loaded[0] if self._loaded else None
        if self._loaded and self._keeps_dates(self._loaded[0], now):
            if _covers(self._loaded[0], hosts):
                return self._loaded[1]
            expiry = self._loaded[0].not_valid_after_utc
        hosts += [*network_addresses(), local_name() or "localhost"]
        _new_server(self._root, hosts, expiry).write(self._server_file)
        self._loaded = self._load()
        if old and old.not_valid_after_utc != expiry:
            logger.warning(
                "The server's certificate, which ran until %s, was replaced by one that runs until "
                "%s, because this computer's clock says %s. If that is not today, set the clock.",
                old.not_valid_after_utc.date(),
                expiry.date(),
                now.date(),
            )
        elif not old and now < ROOT_VALID_FROM:
            logger.warning(
                "This computer's clock says %s. Set it, or tablets may reject the certificate.",
                now.date(),
            )
        return self._loaded[1]

    def _keeps_dates(self, certificate: x509.Certificate, now: dt.datetime) -> bool:
        """Return whether a certificate's dates stand, and log it if the clock looks wrong.

        They stand until renewal is due, and whenever they are more credible than the clock.
        """
        expiry = certificate.not_valid_after_utc
        issued = expiry - SERVER_LIFETIME
        earliest = self._root.certificate.not_valid_after_utc - ROOT_LIFETIME - MAX_CLOCK_SKEW
        in_date = certificate.not_valid_before_utc < now < expiry - MAX_CLOCK_SKEW
        if issued < earliest:  # it was itself issued by a clock that was behind
            return in_date
        doubted = not earliest < now < issued + MAX_IDLE_TIME
        looks_wrong = doubted or (in_date and now < issued - MAX_CLOCK_SKEW)
        if looks_wrong and not self._warned_of_clock:
            logger.warning(
                "This computer's clock says %s, but the server's certificate was issued on %s. "
                "The certificate keeps its dates. Set the clock. If it is right and tablets "
                "cannot connect, delete %s and start the server again.",
                now.date(),
                issued.date(),
                self._server_file,
            )
        self._warned_of_clock = looks_wrong
        return in_date or doubted

    def _load(self) -> tuple[x509.Certificate, ssl.SSLContext]:
        certificate = Credential.read(self._server_file).certificate
        certificate.verify_directly_issued_by(self._root.certificate)
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(self._server_file)
        return certificate, context


def _load_or_create_root(path: Path) -> Credential:
    if not path.exists():
        _new_root().write(path)
    remedy = "Put back a copy, or delete it and install the new certificate on each tablet."
    try:
        root = Credential.read(path)
    except (TypeError, ValueError):
        raise InputError(f"{path} is damaged. {remedy}") from None
    if root.certificate.not_valid_after_utc < timezone.now():
        raise InputError(f"{path} has expired, unless this computer's clock is wrong. {remedy}")
    return root


def _covers(certificate: x509.Certificate, hosts: list[str]) -> bool:
    """Return whether a certificate names all the local hosts."""
    named = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    return set(_alternative_names(hosts)) <= set(named)


def _alternative_names(hosts: list[str]) -> list[x509.GeneralName]:
    """Return the subject alternative names for those of the hosts that are local.

    A single name outside the root's name constraints would invalidate the whole certificate.
    """
    names: list[x509.GeneralName] = []
    for host in sorted(set(filter(is_local, hosts))):
        try:
            names.append(x509.IPAddress(ip_address(host)))
        except ValueError:
            names.append(x509.DNSName(host))
    return names


def _new_root() -> Credential:
    key = ec.generate_private_key(ec.SECP256R1())
    name = _common_name(f"Escapement {secrets.token_hex(3).upper()}")  # a tablet may hold several
    permitted = [*map(x509.DNSName, LOCAL_DOMAINS), *map(x509.IPAddress, LOCAL_NETWORKS)]
    certificate = (
        _certificate_builder(key, name, is_authority=True)
        .issuer_name(name)
        .not_valid_before(ROOT_VALID_FROM)
        .not_valid_after(max(timezone.now(), ROOT_VALID_FROM) + ROOT_LIFETIME)
        .add_extension(x509.NameConstraints(permitted, None), critical=True)
    )
    return Credential(key, certificate.sign(key, hashes.SHA256()))


def _new_server(root: Credential, hosts: list[str], expiry: dt.datetime) -> Credential:
    key = ec.generate_private_key(ec.SECP256R1())
    issuer = x509.AuthorityKeyIdentifier.from_issuer_public_key(root.key.public_key())
    certificate = (
        _certificate_builder(key, _common_name("Escapement server"), is_authority=False)
        .issuer_name(root.certificate.subject)
        .not_valid_before(expiry - SERVER_LIFETIME - SERVER_BACKDATING)
        .not_valid_after(expiry)
        .add_extension(x509.SubjectAlternativeName(_alternative_names(hosts)), critical=False)
        .add_extension(issuer, critical=False)
    )
    return Credential(key, certificate.sign(root.key, hashes.SHA256()))


def _certificate_builder(
    key: ec.EllipticCurvePrivateKey, subject: x509.Name, *, is_authority: bool
) -> x509.CertificateBuilder:
    """Return a certificate builder with the fields that the root and the server both need."""
    usage = x509.KeyUsage(
        digital_signature=not is_authority,
        key_cert_sign=is_authority,
        crl_sign=is_authority,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )
    kind = x509.BasicConstraints(ca=is_authority, path_length=0 if is_authority else None)
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .add_extension(kind, critical=True)
        .add_extension(usage, critical=True)
        # On the root too, or it could sign for programs and e-mail.
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    )


def _common_name(text: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, text)])
