"""A file that waits for its answers. It lies in the data folder, and not in the database.

So does the progress of work on it: on SQLite a long import holds the only write lock.
"""

import json
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from django.conf import settings

from fieldforms.models import Season

KEPT_FOR = 7 * 24 * 3600  # seconds
PASTED = "Pasted cells"

T = TypeVar("T")


def _path(season: Season, key: uuid.UUID, kind: str) -> Path:
    return Path(settings.HOME) / "imports" / f"{season.pk}-{season.slug}-{key}.{kind}"


def _write(path: Path, value: object) -> None:
    """Whole or not at all, since another request may be reading it."""
    unfinished = path.with_suffix(f".{uuid.uuid4().hex}")
    unfinished.write_text(json.dumps(value))
    unfinished.replace(path)


def _read(path: Path) -> Any:
    with suppress(OSError):
        return json.loads(path.read_text())
    return None


@dataclass
class Draft:
    season: Season
    key: uuid.UUID
    name: str
    answers: dict[str, str]

    @classmethod
    def start(cls, season: Season, name: str, content: bytes, answers: dict[str, str]) -> "Draft":
        draft = cls(season, uuid.uuid4(), name, answers)
        file = _path(season, draft.key, "file")
        file.parent.mkdir(exist_ok=True)
        for old in file.parent.iterdir():
            with suppress(OSError):
                if old.stat().st_mtime < time.time() - KEPT_FOR:
                    old.unlink()
        file.write_bytes(content)
        draft.save()
        return draft

    @classmethod
    def find(cls, season: Season, key: uuid.UUID) -> "Draft | None":
        kept = _read(_path(season, key, "json"))
        return cls(season, key, **kept) if kept and _path(season, key, "file").exists() else None

    def content(self) -> bytes:
        return _path(self.season, self.key, "file").read_bytes()

    def save(self) -> None:
        _write(_path(self.season, self.key, "json"), {"name": self.name, "answers": self.answers})

    def discard(self) -> None:
        for kind in ("json", "file", "progress"):
            _path(self.season, self.key, kind).unlink(missing_ok=True)


@dataclass(frozen=True)
class Progress:
    season: Season
    key: uuid.UUID

    def tell(self, doing: str, done: int = 0, total: int = 0) -> None:
        with suppress(OSError):  # Windows refuses while the file is being read
            path = _path(self.season, self.key, "progress")
            _write(path, {"doing": doing, "done": done, "total": total})

    def through(self, items: Iterable[T], doing: str, total: int) -> Iterator[T]:
        for done, item in enumerate(items):
            if done % 1000 == 0:
                self.tell(doing, done, total)
            yield item
        self.tell("Checking the season")

    def now(self) -> dict[str, Any]:
        return _read(_path(self.season, self.key, "progress")) or {}
