"""Access to the files of a season or of a year's archive, in a folder or in a zip.

A zip is read in place, and nothing is ever written under a name that it gives.
"""

import hashlib
import json
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from fieldforms.errors import InputError
from fieldforms.tables import limits
from fieldforms.tables.workbooks import ZIP, ZIP_ERRORS

PROTOCOL, CHECKSUMS, DESCRIPTOR = "season.toml", "SHA256SUMS", "datapackage.json"
YEAR_ESTIMATES = "estimates.csv"
ARCHIVE_VERSION = 1


class _Files:
    """The files of a folder or zip, by their relative names."""

    def __init__(self, path: Path) -> None:
        self.path, self.zipped = path, not path.is_dir()
        if not path.exists():
            raise InputError(f"{path}: there is no such folder or archive.")
        self._root = ""
        self.names = self._members() if self.zipped else self._children()

    @property
    def location(self) -> Path:
        """Return the folder that the names are relative to, for files that are not zipped."""
        return self.path / self._root

    def _folders_with(self, file_name: str) -> list[str]:
        """Return the prefix of every path that ends in this file name, whatever its case."""
        found = (n for n in self.names if PurePosixPath(n).name.lower() == file_name.lower())
        return [name[: -len(file_name)] for name in found]

    def _descend(self, root: str) -> None:
        """Keep only the files under `root`, and name them relative to it."""
        self._root = root
        self.names = [name.removeprefix(root) for name in self.names if name.startswith(root)]

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        if not self.zipped:
            with (self.location / name).open("rb") as file:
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
        files = [*self.path.glob("*"), *self.path.glob("*/*"), *self.path.glob("*/*/*")]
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


class SeasonFiles(_Files):
    """The files of a season folder or zip, by their names relative to its season.toml."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        # A folder that someone zipped by hand lies one level down.
        roots = self._folders_with(PROTOCOL)
        if "" not in roots and (len(roots) != 1 or not self.zipped):
            raise InputError(f"{path} is not a season folder or archive: it has no {PROTOCOL}.")
        self._descend(min(roots, key=len))
        self._check_version()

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


class YearFiles(_Files):
    """The files of a year's archive, zipped or not, which holds an archive for each season.

    `seasons` names them, and is empty if the path is anything other than a year's archive.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.seasons: list[str] = []
        roots = self._folders_with(YEAR_ESTIMATES)
        if not roots or "" in self._folders_with(PROTOCOL):
            return
        self._descend(min(roots, key=len))
        if "" in (folders := self._folders_with(PROTOCOL)):
            return
        zips = {n for n in self.names if n.lower().endswith(".zip") and "/" not in n}
        # Some programs unzip the inner archives too. Where both are there, the zip is read.
        unzipped = set() if self.zipped else {folder.rstrip("/") for folder in folders}
        found = zips | {name for name in unzipped if f"{name}.zip" not in zips}
        self.seasons = sorted(name for name in found if not name.startswith("."))

    def check(self) -> None:
        """Raise InputError if it is a zip whose checksums fail.

        Seasons may be taken out of an unzipped one, and each has checksums of its own.
        """
        if self.zipped and (altered := self.altered()):
            raise InputError(
                f"{self.path}: {altered[0]} is missing or is not as it was archived. If that is "
                "meant, unzip the archive and load its seasons."
            )

    @contextmanager
    def season_path(self, name: str) -> Iterator[Path]:
        """Yield a path at which one of `seasons` can be read."""
        if not self.zipped:
            yield self.location / name
            return
        # A zip is read by seeking, which is slow inside another zip.
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch) / "season.zip"
            with self.open(name) as member, path.open("wb") as copy:
                shutil.copyfileobj(member, copy)
            yield path
