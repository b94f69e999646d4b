"""A TLS-terminating relay in front of waitress, which has no TLS of its own.

Bytes are passed on unread, so waitress's limits, buffers and threads work as they do without it.
The same port takes plain HTTP, by which a tablet fetches the root that it does not yet trust.
"""

import asyncio
import logging
import socket
import ssl
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from wsgiref.types import WSGIEnvironment

from fieldforms.errors import InputError

logger = logging.getLogger(__name__)

TLS_HANDSHAKE = b"\x16"  # the first byte of one, and of no HTTP request
TIMEOUT = 120  # seconds, as waitress has


class TLSRelay:
    """A relay that accepts connections on `listener`, and forwards them to `inner`.

    The WSGI server listens on `inner`, which is on loopback.
    """

    def __init__(
        self,
        listener: socket.socket,
        context_for: Callable[[str], ssl.SSLContext],
        *,
        max_connections: int,
    ) -> None:
        self._max_connections = max_connections
        self.inner = socket.create_server(("127.0.0.1", 0))
        self._listener, self._context_for = listener, context_for
        self._clients: dict[tuple[str, str], WSGIEnvironment] = {}  # by the relay's local address

    def start(self) -> None:
        """Start accepting connections on a background thread."""
        # Windows's usual loop cannot wait for a byte without consuming it.
        run = asyncio.SelectorEventLoop().run_until_complete
        threading.Thread(target=run, args=[self._accept()], name="tls", daemon=True).start()

    def client_of(self, environ: WSGIEnvironment) -> WSGIEnvironment:
        """Return the real client's address and URL scheme for a relayed request.

        No header is involved, so a client cannot forge them.
        """
        peer = environ["REMOTE_ADDR"], environ["REMOTE_PORT"]
        return self._clients.get(peer, {"REMOTE_ADDR": "", "wsgi.url_scheme": "http"})

    async def _accept(self) -> None:
        self._listener.setblocking(False)
        relays: set[asyncio.Task[None]] = set()
        while True:
            if len(relays) >= self._max_connections:
                await asyncio.wait(relays, return_when=asyncio.FIRST_COMPLETED)
            try:
                client, _ = await asyncio.get_running_loop().sock_accept(self._listener)
            except OSError:  # the client has gone, or there are no more sockets for now
                await asyncio.sleep(0.1)
                continue
            relays.add(relay := asyncio.create_task(self._relay(client)))
            relay.add_done_callback(relays.discard)

    async def _relay(self, client: socket.socket) -> None:
        try:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            secure = await _peek_first_byte(client) == TLS_HANDSHAKE
            context = self._context_for(client.getsockname()[0]) if secure else None
            address = client.getpeername()[0]
            from_client, to_client = await _streams(client, context)
        except (InputError, OSError) as error:  # mostly a browser that does not trust the root yet
            if isinstance(error, InputError):
                logger.error("The certificate cannot be renewed. %s", error)
            client.close()
            return
        with closing(to_client), suppress(OSError):
            from_server, to_server = await asyncio.open_connection(*self.inner.getsockname())
            host, port = to_server.get_extra_info("sockname")
            self._clients[host, str(port)] = known = {
                "REMOTE_ADDR": address,
                "wsgi.url_scheme": "https" if secure else "http",
            }
            requests = asyncio.create_task(_pipe(from_client, to_server))
            await _pipe(from_server, to_client)
            requests.cancel()
            to_server.transport.abort()
            if self._clients.get((host, str(port))) is known:  # or the port has a new owner
                del self._clients[host, str(port)]


async def _peek_first_byte(client: socket.socket) -> bytes:
    """Wait for the client's first byte, and peek at it without consuming it."""
    loop, arrived = asyncio.get_running_loop(), asyncio.Event()
    loop.add_reader(client, arrived.set)
    try:
        await asyncio.wait_for(arrived.wait(), TIMEOUT)
    finally:
        loop.remove_reader(client)
    return client.recv(1, socket.MSG_PEEK)


async def _streams(
    client: socket.socket, context: ssl.SSLContext | None
) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
    loop, reader = asyncio.get_running_loop(), asyncio.StreamReader()
    transport, protocol = await loop.connect_accepted_socket(
        lambda: asyncio.StreamReaderProtocol(reader), client, ssl=context
    )
    return reader, asyncio.StreamWriter(transport, protocol, reader, loop)


async def _pipe(source: asyncio.StreamReader, sink: asyncio.StreamWriter) -> None:
    """Copy bytes from `source` to `sink` until either closes or the sink times out."""
    with suppress(OSError):
        while chunk := await source.read(2**16):
            sink.write(chunk)
            await asyncio.wait_for(sink.drain(), TIMEOUT)
    with suppress(OSError):
        if sink.can_write_eof():
            sink.write_eof()
