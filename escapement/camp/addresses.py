"""The computer's own names and addresses on its local networks.

Nothing here sends a packet.
"""

import re
import socket
from ipaddress import ip_address, ip_network

import ifaddr

# No site on the internet can have one of these. Those that a camp's router gives out come first.
LOCAL_NETWORKS = tuple(
    ip_network(network)
    for network in (
        *("192.168.0.0/16", "10.0.0.0/8", "172.16.0.0/12", "fc00::/7"),
        *("169.254.0.0/16", "127.0.0.0/8", "::1/128"),
    )
)
LOCAL_DOMAINS = ("localhost", "local", "home.arpa", "internal")
# Adapters that lead to a virtual machine or a VPN, and so seldom to a tablet.
VIRTUAL_ADAPTER = re.compile(
    r"^(br-|docker|tap|u?tun|vbox|veth|virbr|vmnet|wg)|hyper-v|virtualbox|vmware"
)


def is_local(host: str) -> bool:
    """Return whether a host is a private address or a local name."""
    try:
        return any(ip_address(host) in network for network in LOCAL_NETWORKS)
    except ValueError:
        return any(f".{host.lower()}".endswith(f".{domain}") for domain in LOCAL_DOMAINS)


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host == "localhost"


def network_addresses() -> list[str]:
    """Return the addresses at which another device might reach this one, likeliest first."""
    ranks = {}
    for adapter in ifaddr.get_adapters():
        for each in adapter.ips:
            address = ip_address(each.ip if isinstance(each.ip, str) else each.ip[0])
            if address.is_loopback or (address.version == 6 and address.is_link_local):
                continue
            virtual = bool(VIRTUAL_ADAPTER.search(adapter.nice_name.lower()))
            outside = [address not in network for network in LOCAL_NETWORKS]
            ranks[str(address)] = (address.is_link_local, virtual, outside)
    return sorted(ranks, key=ranks.__getitem__)


def local_name() -> str | None:
    """Return this computer's mDNS name, such as `laptop.local`, if its host name allows one.

    Windows, macOS and most Linux desktops answer to it on their own network.
    """
    label = socket.gethostname().partition(".")[0].lower()
    return f"{label}.local" if re.fullmatch(r"[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?", label) else None
