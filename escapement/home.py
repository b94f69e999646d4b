"""The data folder, and the secret key that each installation makes for itself."""

import os
import secrets
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs


def default_home() -> Path:
    return platformdirs.user_data_path("escapement", appauthor=False)


@cache
def secret_key(home: Path) -> str:
    path = home / "secret-key"
    if not path.exists():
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
