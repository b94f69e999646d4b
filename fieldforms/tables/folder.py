"""The season folder: season.toml, and one CSV file per form."""

import codecs
import csv
import io
from dataclasses import dataclass
from pathlib import Path

from fieldforms.columns import Cells, Site
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Row
from fieldforms.protocol import Protocol, fold
from fieldforms.protocol_text import from_toml
from fieldforms.sync.changes import missing_cells, parse_cells

MOST_ERRORS_SHOWN = 20


@dataclass(frozen=True)
class SeasonFolder:
    protocol: Protocol  # with the sites that the rows name
    tables: dict[str, list[Cells]]


def read_folder(path: Path) -> SeasonFolder:
    """Read and check a whole folder, or raise an InputError that names each bad cell."""
    if not (path / "season.toml").is_file():
        raise InputError(f"{path} is not a season folder: it has no season.toml.")
    protocol = from_toml(decode((path / "season.toml").read_bytes()))
    texts = {
        form: read_csv(form, decode(file.read_bytes()))
        for table, form in FORMS.items()
        if (file := path / f"{table}.csv").is_file()
    }
    protocol = with_sites(protocol, texts)
    tables: dict[str, list[Cells]] = {}
    problems = []
    for form, rows in texts.items():
        tables[form.table] = []
        for number, row in rows.items():
            cells, errors = parse_cells(form, row, protocol)
            tables[form.table].append(cells)
            problems += [
                f"{form.table}.csv, row {number}, {name}: {messages[0]}"
                for name, messages in (missing_cells(form, row) | errors).items()
            ]
    if problems:
        more = len(problems) - MOST_ERRORS_SHOWN
        raise InputError(
            "\n".join(problems[:MOST_ERRORS_SHOWN] + [f"And {more} more."] * (more > 0))
        )
    return SeasonFolder(protocol, tables)


def decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def read_csv(form: type[Row], text: str) -> dict[int, dict[str, str]]:
    """A file's rows as text, by their row number in a spreadsheet."""
    header, *lines = [*csv.reader(io.StringIO(text, newline=""))] or [[]]
    names = [fold(name) for name in header]
    for name in names:
        if name not in form.columns:
            raise InputError(f'{form.table}.csv, row 1: this form has no column "{name}".')
    rows = {}
    for number, line in enumerate(lines, start=2):
        if len(line) > len(names):
            raise InputError(f"{form.table}.csv, row {number}: it has more cells than the header.")
        if any(cell.strip() for cell in line):
            rows[number] = dict(zip(names, line, strict=False))
    return rows


def with_sites(protocol: Protocol, texts: dict[type[Row], dict[int, dict[str, str]]]) -> Protocol:
    sites = {site.name: site.model_dump() for site in protocol.sites}
    names = dict(protocol.site_names)
    for form, rows in texts.items():
        for column in (c for c in form.columns.values() if isinstance(c, Site)):
            event = 1 if column.name == "marked_at" else form.stage
            for row in rows.values():
                if written := row.get(column.name, "").strip():
                    name = names.setdefault(fold(written), written)
                    site = sites.setdefault(name, {"name": name, "events": []})
                    site["events"] = sorted({*site["events"], event} - {None}) or [2]
    return protocol.changed(sites=list(sites.values()))
