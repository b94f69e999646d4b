"""OpenSSL judges the certificates, in handshakes that need no network."""

import datetime as dt
import ssl
from contextlib import suppress
from types import SimpleNamespace

import pytest
from cryptography import x509
from django.utils import timezone

from escapement.camp import addresses, certificates
from escapement.camp.certificates import CertificateAuthority
from escapement.camp.laptop import Laptop
from fieldforms.errors import InputError


def handshake(authority, host, arriving_at="127.0.0.1"):
    """Return the certificate given to a client that trusts only the root and asks for `host`."""
    trusting = ssl.create_default_context(cadata=authority.root)
    trusting.verify_flags |= ssl.VERIFY_X509_STRICT
    up, down = ssl.MemoryBIO(), ssl.MemoryBIO()
    client = trusting.wrap_bio(down, up, server_hostname=host)
    server = authority.context_for(arriving_at).wrap_bio(up, down, server_side=True)
    for side in (client, server, client, server):
        with suppress(ssl.SSLWantReadError):
            side.do_handshake()
    return x509.load_der_x509_certificate(client.getpeercert(binary_form=True))


def test_the_certificate_meets_apples_rules(tmp_path):
    # "Requirements for trusted certificates in iOS 13 and macOS 10.15", support.apple.com/103769
    served = handshake(CertificateAuthority(tmp_path), "localhost")
    extension = served.extensions.get_extension_for_class
    assert served.not_valid_after_utc - served.not_valid_before_utc <= dt.timedelta(days=825)
    assert served.signature_hash_algorithm.name == "sha256"
    assert x509.DNSName("localhost") in extension(x509.SubjectAlternativeName).value
    assert x509.ObjectIdentifier("1.3.6.1.5.5.7.3.1") in extension(x509.ExtendedKeyUsage).value


@pytest.mark.parametrize("host", ["bank.example", "notlocal", "203.0.113.7", "2001:db8::1"])
def test_a_stolen_key_cannot_vouch_for_a_public_site(tmp_path, monkeypatch, host):
    monkeypatch.setattr(certificates, "is_local", lambda _: True)
    monkeypatch.setattr(certificates, "network_addresses", list)
    with pytest.raises(ssl.SSLCertVerificationError, match="permitted subtree violation"):
        handshake(CertificateAuthority(tmp_path, hosts=[host]), host)


def test_the_authority_is_made_once_and_kept_private(tmp_path):
    first, second = (
        CertificateAuthority(tmp_path / "https"),
        CertificateAuthority(tmp_path / "https"),
    )
    assert first.root == second.root != CertificateAuthority(tmp_path / "other").root
    assert handshake(first, "localhost") == handshake(
        CertificateAuthority(tmp_path / "https"), "localhost"
    )
    assert "PRIVATE" not in first.root
    private = [tmp_path / "https", *tmp_path.glob("https/*.pem")]
    assert [path.stat().st_mode & 0o077 for path in private] == [0, 0, 0]


def test_a_new_address_gets_a_new_certificate_without_a_restart(tmp_path, monkeypatch):
    monkeypatch.setattr(certificates, "network_addresses", lambda: ["10.0.0.5", "203.0.113.7"])
    authority = CertificateAuthority(tmp_path)
    before = handshake(authority, "10.0.0.5")
    assert handshake(authority, "192.168.8.20", arriving_at="192.168.8.20") != before


@pytest.mark.parametrize(
    ("days", "renewed"), [(300, False), (340, True), (900, True), (-60, False), (-900, True)]
)
def test_a_certificate_is_renewed_near_its_end(tmp_path, monkeypatch, days, renewed):
    authority, then = CertificateAuthority(tmp_path), timezone.now() - dt.timedelta(days=days)
    with monkeypatch.context() as earlier:
        earlier.setattr(timezone, "now", lambda: then)
        authority.context_for("127.0.0.1")
    made = x509.load_pem_x509_certificate((tmp_path / "server.pem").read_bytes())
    assert (handshake(authority, "localhost") != made) == renewed


@pytest.mark.parametrize("address", ["127.0.0.1", "192.168.8.20"])
@pytest.mark.parametrize("days", [-9000, -500, -60, 366, 3650])
def test_a_wrong_clock_is_logged_once_and_tablets_still_connect(
    tmp_path, monkeypatch, caplog, days, address
):
    handshake(CertificateAuthority(tmp_path), "localhost")
    wrong = timezone.now() + dt.timedelta(days=days)
    monkeypatch.setattr(timezone, "now", lambda: wrong)  # OpenSSL keeps the true time
    authority = CertificateAuthority(tmp_path)
    for _ in range(2):
        assert handshake(authority, address, arriving_at=address)
    assert [str(wrong.date()) in message for message in caplog.messages] == [True]


def test_a_first_start_with_a_flat_clock_battery_is_mended_by_setting_the_clock(
    tmp_path, monkeypatch, caplog
):
    with monkeypatch.context() as earlier:
        earlier.setattr(timezone, "now", lambda: dt.datetime(2001, 1, 1, tzinfo=dt.UTC))
        authority = CertificateAuthority(tmp_path)
        authority.context_for("127.0.0.1")
    assert "2001-01-01" in caplog.text
    assert handshake(authority, "localhost")


def test_a_damaged_certificate_is_replaced_but_never_a_damaged_authority(tmp_path):
    root = CertificateAuthority(tmp_path).root
    (tmp_path / "server.pem").write_text("")
    assert handshake(CertificateAuthority(tmp_path), "localhost")
    (tmp_path / "authority.pem").write_text(root)
    with pytest.raises(InputError, match=r"authority\.pem is damaged"):
        CertificateAuthority(tmp_path)


def test_tablets_are_sent_to_the_wifi_before_any_other_adapter(monkeypatch):
    adapters = {
        "lo": ["127.0.0.1", ("::1", 0, 0)],
        "Ethernet": ["169.254.3.4"],
        "VirtualBox Host-Only Ethernet Adapter": ["192.168.56.1"],
        "Modem": ["203.0.113.7"],
        "Wi-Fi": [("fe80::1", 0, 3), ("fd00::5", 0, 0), "10.0.0.5"],
    }
    listed = [
        SimpleNamespace(nice_name=name, ips=[SimpleNamespace(ip=ip) for ip in ips])
        for name, ips in adapters.items()
    ]
    monkeypatch.setattr(addresses.ifaddr, "get_adapters", lambda: listed)
    assert Laptop("0.0.0.0", 8000, root="a root").tablet_urls() == [
        f"https://{host}:8000" for host in ("10.0.0.5", "192.168.56.1", "169.254.3.4")
    ]
    assert Laptop("::", 8000).tablet_urls() == ["http://[fd00::5]:8000"]
    assert Laptop("127.0.0.1", 8000).tablet_urls() == []
