"""Access to the files of a season, in a folder or in a zip.

A zip is read in place and never unpacked.
"""

import hashlib
import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from fieldforms.errors import InputError
from fieldforms.tables import limits
from fieldforms.tables.workbooks import ZIP, ZIP_ERRORS

PROTOCOL, CHECKSUMS, DESCRIPTOR = "season.toml", "SHA256SUMS", "datapackage.json"
ARCHIVE_VERSION = 1


class SeasonFiles:
    """The files of a season folder or zip, by their names relative to its season.toml."""

    def __init__(self, path: Path) -> None:
        self.path, self.zipped = path, not path.is_dir()
        if not path.exists():
            raise InputError(f"{path}: there is no such folder or archive.")
        names = self._members() if self.zipped else self._children()
        # A folder that someone zipped by hand lies one level down.
        roots = [
            name[: -len(PROTOCOL)] for name in names if PurePosixPath(name).name.lower() == PROTOCOL
        ]
        if "" not in roots and (len(roots) != 1 or not self.zipped):
            raise InputError(f"{path} is not a season folder or archive: it has no {PROTOCOL}.")
        self._root = min(roots, key=len)
        self.names = [
            name.removeprefix(self._root) for name in names if name.startswith(self._root)
        ]
        self._check_version()

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        if not self.zipped:
            with (self.path / name).open("rb") as file:
                yield file
            return
        try:
            with zipfile.ZipFile(self.path) as packed, packed.open(self._root + name) as member:
                yield member
        except ZIP_ERRORS:
            raise InputError(f"{self.path} is damaged: {name} cannot be unpacked.") from None

    def read(self, name: str) -> bytes:
        with self.open(name) as file:
            return file.read()

    def altered(self) -> list[str]:
        """Return the files that are missing, or that differ from the archive's checksums."""
        lines = self.read(CHECKSUMS).decode(errors="replace") if CHECKSUMS in self.names else ""
        listed = {line[66:]: line[:64] for line in lines.splitlines() if line[66:]}
        return [name for name, digest in listed.items() if self._digest(name) != digest]

    def _digest(self, name: str) -> str | None:
        if name not in self.names:
            return None
        digest = hashlib.sha256()
        with self.open(name) as file:
            while chunk := file.read(limits.MEGABYTE):
                digest.update(chunk)
        return digest.hexdigest()

    def _children(self) -> list[str]:
        files = [*self.path.glob("*"), *self.path.glob("*/*")]
        return sorted(file.relative_to(self.path).as_posix() for file in files if file.is_file())

    def _members(self) -> list[str]:
        try:
            with zipfile.ZipFile(self.path) as packed:
                members = packed.infolist()
        except (*ZIP_ERRORS, ValueError):
            with self.path.open("rb") as file:
                what = (
                    "is damaged or cut short"
                    if file.read(4) == ZIP
                    else "is not a season folder or archive"
                )
            raise InputError(f"{self.path} {what}.") from None
        limits.check_unpacked(str(self.path), sum(member.file_size for member in members))
        for name in (member.filename.replace("\\", "/") for member in members):
            if name.startswith("/") or name[1:2] == ":" or ".." in name.split("/"):
                raise InputError(f"{self.path} is refused: {name!a} points outside its folder.")
        return [m.filename for m in members if not m.is_dir() and "__MACOSX" not in m.filename]

    def _check_version(self) -> None:
        try:
            version = (
                json.loads(self.read(DESCRIPTOR))["escapement"]["format_version"]
                if DESCRIPTOR in self.names
                else 0
            )
        except (ValueError, LookupError, TypeError, RecursionError):
            return  # somebody else's data package
        if not isinstance(version, int) or version > ARCHIVE_VERSION:
            raise InputError(
                f"{self.path} has archive format {version!a}, and this Escapement reads up to "
                f"{ARCHIVE_VERSION}. Upgrade it."
            )
