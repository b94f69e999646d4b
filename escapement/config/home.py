"""The data folder, and the secret key that each installation makes for itself."""

import os
import secrets
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

# The command line turns this off for a command that only reads.
may_create = True


def default_home() -> Path:
    return platformdirs.user_data_path("escapement", appauthor=False)


def make_home(home: Path) -> None:
    """Create the data folder, unless the command only reads."""
    if may_create:
        with suppress(OSError):  # a command that needs the folder will say what is wrong with it
            home.mkdir(mode=0o700, parents=True, exist_ok=True)


@cache
def secret_key(home: Path) -> str:
    """Return the installation's secret key, creating its file on first use."""
    path = home / "secret-key"
    if not path.exists():
        if not may_create:
            return secrets.token_urlsafe(50)  # for `check`, which only judges its strength
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(dir=home)
        with os.fdopen(handle, "w") as file:
            file.write(secrets.token_urlsafe(50))
        # Linking fails if the key is there, so processes that start together end up with one.
        try:
            os.link(draft, path)
        except FileExistsError:
            pass
        except OSError:  # a file system without links
            Path(draft).replace(path)
        with suppress(FileNotFoundError):
            Path(draft).unlink()
    return path.read_text().strip()
