"""Shorthand for reading and importing a few lines of a sheet."""

import io

import xlsxwriter

from fieldforms.imports.drafts import Draft
from fieldforms.imports.preview import Preview
from fieldforms.imports.storing import store
from fieldforms.models import FORMS, Season
from fieldforms.protocol import read_protocol
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.findings import Findings
from fieldforms.reading.rows.reader import read_sheet
from fieldforms.tables.grid import read_grid
from tests.cast import CHILKAT, ROOT

REAL_FILES = ROOT / "tests" / "data" / "files"


def read(text, table="captures", answers=None, *, attended=False, **protocol):
    findings = Findings(answers or {}, attended=attended)
    sites = Sites(read_protocol(CHILKAT | protocol))
    read_sheet(
        read_grid(text.encode(), "sheet.csv"), FORMS[table].under(sites.protocol), sites, findings
    )
    return findings


def rows(text, table="captures", answers=None, **options):
    """The filled cells of each row, from a sheet that leaves no question open."""
    findings = read(text, table, answers, **options)
    assert findings.open_questions == []
    return [filled(row.cells) for row in findings.rows[table]]


def filled(cells):
    return {name: cell for name, cell in cells.items() if cell is not None}


def workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "d-mmm"}) as book:
        for name, lines in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(lines):
                sheet.write_row(number, 0, line)
    return file.getvalue()


def preview(season, content, answers=None, name="fish.csv", *, overlap=None):
    """The preview once the mapping page is confirmed, and any overlap is answered.

    `overlap` is "other fish", or "newer" for a newer version of everything that the file overlaps.
    """
    season = Season.objects.get(pk=season.pk)
    content = content.encode() if isinstance(content, str) else content
    draft = Draft.start(season, name, content, dict(answers or {}))
    draft.answers.setdefault("form", Preview(draft).form.table)
    draft.confirmed = True
    shown = Preview(draft)
    shown.plan_against(season)
    if overlap and shown.outcomes:
        widest = max(shown.outcomes, key=lambda outcome: len(outcome.names))
        draft.answers["overlap"] = widest.answer if overlap == "newer" else overlap
        shown.plan_against(season)
    return shown


def bring(season, content, answers=None, name="fish.csv", *, overlap=None):
    shown = preview(season, content, answers, name, overlap=overlap)
    assert (shown.findings.open_questions, shown.waiting) == ([], False)
    return store(preview=shown, token=shown.token, by="leader")
