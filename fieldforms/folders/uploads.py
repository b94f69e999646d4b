"""Uploaded archives that belong to no season yet, kept in the data folder until they are loaded."""

import time
import uuid
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from django.conf import settings

from fieldforms.models import User

MAX_AGE = 7 * 24 * 3600  # seconds


def _path(user: User, key: uuid.UUID) -> Path:
    return Path(settings.HOME) / "imports" / f"archive-{user.pk}-{key}.zip"


@dataclass(frozen=True)
class ArchiveUpload:
    """An archive that waits for the decision of the user who uploaded it."""

    key: uuid.UUID
    name: str
    path: Path

    @classmethod
    def start(cls, user: User, name: str, chunks: Iterable[bytes]) -> Self:
        """Save a new upload, and delete the files of expired ones."""
        key = uuid.uuid4()
        path = _path(user, key)
        path.parent.mkdir(exist_ok=True)
        for old in path.parent.glob("archive-*"):
            with suppress(OSError):
                if old.stat().st_mtime < time.time() - MAX_AGE:
                    old.unlink()
        with path.open("wb") as file:
            file.writelines(chunks)
        path.with_suffix(".name").write_text(name, "utf-8", errors="replace")
        return cls(key, name, path)

    @classmethod
    def find(cls, user: User, key: uuid.UUID) -> Self | None:
        """Return this user's upload, or None if it is gone."""
        path = _path(user, key)
        try:
            name = path.with_suffix(".name").read_text("utf-8")
        except OSError:
            return None
        return cls(key, name, path) if path.exists() else None

    def discard(self) -> None:
        for path in (self.path.with_suffix(".name"), self.path):
            with suppress(OSError):  # what stays is cleared away once it expires
                path.unlink()
