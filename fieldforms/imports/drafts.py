"""Uploaded files that wait for their answers, and the progress of work on them.

Both are kept in the data folder and not in the database: on SQLite a long import holds the only
write lock.
"""

import json
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from django.conf import settings

from fieldforms.models import Season

MAX_DRAFT_AGE = 7 * 24 * 3600  # seconds
RETRY_PAUSES = (0.01, 0.03, 0.1, 0.3)  # seconds

T = TypeVar("T")


def _path(season: Season, key: uuid.UUID, kind: str) -> Path:
    return Path(settings.HOME) / "imports" / f"{season.pk}-{season.slug}-{key}.{kind}"


def _with_retries(action: Callable[[], T]) -> T:
    """Run a file operation, retrying with backoff on PermissionError.

    Windows refuses to replace or delete a file while it is read, and to read it meanwhile.
    """
    for pause in RETRY_PAUSES:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def _write_atomically(path: Path, value: object) -> None:
    """Write JSON through a temporary file, since another request may be reading it."""
    unfinished = path.with_suffix(f".{uuid.uuid4().hex}")
    try:
        unfinished.write_text(json.dumps(value), "utf-8")
        _with_retries(lambda: unfinished.replace(path))
    finally:
        _remove(unfinished)


def _read(path: Path) -> Any:
    with suppress(OSError):
        return json.loads(_with_retries(path.read_bytes))
    return None


def _remove(path: Path) -> None:
    with suppress(OSError):  # what stays is cleared away with the old drafts
        _with_retries(path.unlink)


@dataclass
class Draft:
    """An uploaded or pasted file that is not imported yet, with the answers given so far."""

    season: Season
    key: uuid.UUID
    name: str
    answers: dict[str, str]
    pasted: bool = False
    confirmed: bool | None = None  # its columns, or None until the mapping page has been used
    leading: list[str] = field(default_factory=list)  # the columns that that page puts first

    @classmethod
    def start(
        cls, season: Season, name: str | None, content: bytes, answers: dict[str, str]
    ) -> "Draft":
        """Save a new draft, and delete the files of expired ones. Pasted cells have no name."""
        draft = cls(season, uuid.uuid4(), name or "Pasted cells", answers, pasted=name is None)
        file = _path(season, draft.key, "file")
        file.parent.mkdir(exist_ok=True)
        for old in file.parent.iterdir():
            with suppress(OSError):
                if old.stat().st_mtime < time.time() - MAX_DRAFT_AGE:
                    old.unlink()
        file.write_bytes(content)
        draft.save()
        return draft

    @classmethod
    def find(cls, season: Season, key: uuid.UUID) -> "Draft | None":
        kept = _read(_path(season, key, "json"))
        return cls(season, key, **kept) if kept and _path(season, key, "file").exists() else None

    @property
    def path(self) -> Path:
        return _path(self.season, self.key, "file")

    def content(self) -> bytes:
        return self.path.read_bytes()

    def save(self) -> None:
        kept = {name: value for name, value in vars(self).items() if name not in ("season", "key")}
        _write_atomically(_path(self.season, self.key, "json"), kept)

    def discard(self) -> None:
        for kind in ("json", "file", "progress"):
            _remove(_path(self.season, self.key, kind))


@dataclass(frozen=True)
class Progress:
    """The progress of an import or undo, kept in a file that the page polls for."""

    season: Season
    key: uuid.UUID

    def report(self, doing: str, done: int = 0, total: int = 0) -> None:
        """Record the current step, and how much of it is done."""
        with suppress(OSError):  # no import should fail for its progress bar
            path = _path(self.season, self.key, "progress")
            _write_atomically(path, {"doing": doing, "done": done, "total": total})

    def through(self, items: Iterable[T], doing: str, total: int) -> Iterator[T]:
        """Yield the items, recording progress at every thousandth."""
        for done, item in enumerate(items):
            if done % 1000 == 0:
                self.report(doing, done, total)
            yield item
        self.report("Checking the season")

    def current(self) -> dict[str, Any]:
        """Return the progress that was last recorded, or {} if there is none."""
        return _read(_path(self.season, self.key, "progress")) or {}
