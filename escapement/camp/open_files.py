"""The process's limit on open files, and the number of connections that fit within it."""

import sys
from contextlib import suppress

MAX_CONNECTIONS = 500
MIN_CONNECTIONS = 6  # what one browser opens
# The relay watches two sockets for each connection, and Windows can watch 512.
MAX_RELAYED_ON_WINDOWS = 250
WANTED_FILES = 4096  # macOS starts at 256, and refuses more than 10,240
SPARE_FILES = 40  # for listeners, logs, backups and the analysis
FILES_PER_THREAD = 2  # SQLite's database and its write-ahead log


def raise_file_limit() -> int | None:
    """Raise the soft limit on open files if allowed, and return it, or None if there is none."""
    if sys.platform == "win32":  # which has no `resource`
        return None
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return None
    wanted = WANTED_FILES if hard == resource.RLIM_INFINITY else min(WANTED_FILES, hard)
    if soft < wanted:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]


def connection_limit(file_limit: int | None, *, threads: int, relayed: bool) -> int:
    """Return how many connections the server can hold without running out of files."""
    if file_limit is None:
        return MAX_RELAYED_ON_WINDOWS if relayed and sys.platform == "win32" else MAX_CONNECTIONS
    # Its socket, a file that is being sent or received, and both ends of the relay's connection.
    files_each = 4 if relayed else 2
    room = (file_limit - SPARE_FILES - FILES_PER_THREAD * threads) // files_each
    return max(MIN_CONNECTIONS, min(MAX_CONNECTIONS, room))
