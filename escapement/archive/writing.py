"""Writing of a season's archive, and of one zip for a whole year."""

import hashlib
import json
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from functools import partial
from typing import IO, TypeVar

from django.utils import timezone

from analysis.models import Estimate
from analysis.recompute import analyse_rows, refresh
from analysis.report.plain_text import as_plain_text
from analysis.season import Result
from escapement.archive.asl import asl_table
from escapement.archive.package import data_package
from escapement.archive.readme import render_readme
from escapement.archive.results import COUNTS, FIGURE, Record, abundance_rows, result_tables, table
from escapement.storage import snapshot
from fieldforms.folders.files import CHECKSUMS, DESCRIPTOR, PROTOCOL, YEAR_ESTIMATES
from fieldforms.folders.history import history_tables
from fieldforms.models import FORMS, Season
from fieldforms.protocol.toml import to_toml
from fieldforms.tables.writing import form_table, write_csv, write_workbook

Written = TypeVar("Written")


class ChecksummedZip:
    """A zip writer whose last file lists the checksums of the others."""

    def __init__(self, file: IO[bytes]) -> None:
        self._zip = zipfile.ZipFile(file, "w")
        self._checksums: list[str] = []

    def add(self, name: str, write: Callable[[IO[bytes]], Written]) -> Written:
        """Add a file whose content `write` produces, and return what `write` returns."""
        with tempfile.TemporaryFile() as file:
            written = write(file)
            member = zipfile.ZipInfo(name, timezone.now().timetuple()[:6])
            member.compress_type, member.external_attr = zipfile.ZIP_DEFLATED, 0o100644 << 16
            member.file_size = file.tell()
            file.seek(0)
            self._checksums.append(f"{hashlib.file_digest(file, 'sha256').hexdigest()}  {name}\n")
            file.seek(0)
            with self._zip.open(member, "w") as packed:
                shutil.copyfileobj(file, packed)
        return written

    def add_text(self, name: str, text: str) -> None:
        self.add(name, lambda file: file.write(text.encode()))

    def finish(self) -> None:
        """Add the checksums and close the zip."""
        self.add_text(CHECKSUMS, "".join(self._checksums))
        self._zip.close()


def write_archive(season: Season, file: IO[bytes]) -> Result | None:
    """Write a snapshot of the season, and return its result, or None if the analysis fails."""
    refresh(season.pk)
    with snapshot():
        season = Season.objects.get(pk=season.pk)
        protocol, created = season.protocol, timezone.now().isoformat(timespec="seconds")
        result, summary = _result(season)
        forms = [form_table(form, season) for form in FORMS.values()]
        results = result_tables(result) if result else []
        tables = {f"{each.name}.csv": each for each in (*forms, asl_table(season))}
        tables |= {f"results/{each.name}.csv": each for each in results}
        tables |= {f"history/{each.name}.csv": each for each in history_tables(season)}

        archive = ChecksummedZip(file)
        archive.add_text(
            "README.txt", render_readme(protocol, tables, created=created, summary=summary)
        )
        archive.add_text(PROTOCOL, to_toml(protocol))
        archive.add_text(DESCRIPTOR, _json(data_package(protocol, tables, created=created)))
        archive.add_text("estimate.json", _json(result))
        for path, each in tables.items():
            archive.add(path, partial(write_csv, each))
        archive.add("season.xlsx", partial(write_workbook, [*forms, *results]))
        archive.finish()
    return result


def write_year_archive(seasons: Sequence[Season], file: IO[bytes]) -> None:
    """Write one zip with each season's archive, and a table of their estimates."""
    archive = ChecksummedZip(file)
    rows: list[Record] = []
    for season in seasons:
        result = archive.add(f"{season.slug}.zip", partial(write_archive, season))
        figures = abundance_rows(result) if result else [{"size_class": "total"}]
        where = {"season": season.slug, "project": season.project.name, "locked": season.locked}
        doubts = {"doubts": " ".join(result["escapement"]["doubts"])} if result else {}
        rows += [{**where, **doubts, **each} for each in figures]
    columns = (
        f"season project locked:boolean size_class {COUNTS} method {FIGURE} reliable:boolean doubts"
    )
    archive.add(YEAR_ESTIMATES, partial(write_csv, table("estimates", "Estimates", columns, rows)))
    archive.add_text(
        "README.txt",
        f"Salmon mark-recapture seasons of {seasons[0].year}.\n\n"
        "Each zip is one season's archive, with a README of its own.\n"
        "estimates.csv has their abundance by size class, in fish, with 95% intervals.\n",
    )
    archive.finish()


def _result(season: Season) -> tuple[Result | None, str]:
    """Return the result of exactly the rows being archived, and its summary in plain text.

    If the analysis failed the result is None, since a failure must not keep the data from anyone.
    """
    estimate = Estimate.of(season)
    if estimate.stale and estimate.failure:
        return None, f"There is none, because the analysis failed: {estimate.failure}"
    fresh = None if estimate.stale else estimate.result
    # Not this process's cached tables, which may be newer than the snapshot.
    rows = {table: form.of(season).live().cells() for table, form in FORMS.items()}
    accepted = {"accepted_lengths": season.flags.accepted_lengths()}
    result = fresh or analyse_rows(rows | accepted, season.protocol)
    return result, as_plain_text(result, season.protocol)


def _json(value: object) -> str:
    return json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
