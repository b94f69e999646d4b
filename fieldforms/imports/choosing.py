"""Choose which sheet of a file to read, and as which form.

The preview shows both choices, so that a person can correct them.
"""

import re
from functools import partial

from fieldforms.imports.drafts import Draft
from fieldforms.models import FISH, SeasonForm, forms_under
from fieldforms.reading.answers import SHEET
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.columns.heading_patterns import LENGTH, TAG
from fieldforms.reading.headings import heading_key, heading_words, match_heading
from fieldforms.reading.sheet.header_rows import header_score
from fieldforms.tables.grid import Grid

FORM = "form"
# The lists that go to the labs come back as their results.
SENT_AS = {"scale_ages": "card_list", "head_results": "shipping_list"}
FISH_HEADINGS = {
    "date": r"date|\bday\b",
    "length_mm": LENGTH,
    "sex": "sex|gender",
    "tag_number": TAG,
}


def choose_sheet_and_form(
    sheets: dict[str, Grid], draft: Draft, sites: Sites
) -> tuple[str, SeasonForm]:
    """Return the sheet's name and the form, as answered or else the pair that fits best."""
    names = [name for name in sheets if name == draft.answers.get(SHEET)] or list(sheets)
    every = forms_under(sites.protocol).values()
    forms = [form for form in every if form.table == draft.answers.get(FORM)] or every
    fits = {
        (name, form): _fit_score(name, form, sheets[name], draft.name, sites)
        for name in names
        for form in forms
    }
    return max(fits, key=fits.__getitem__)


def _fit_score(name: str, form: SeasonForm, grid: Grid, file_name: str, sites: Sites) -> float:
    """Score how well a sheet fits a form, at about one point for each column that it has."""
    top = [row[:100] for row in grid[:20]]
    header = max(top, key=lambda row: header_score(row, partial(match_heading, form=form)))
    events = {e for row in top for cell in row if cell for e in sites.events(sites.find(cell))}
    sheet, file, table = heading_key(name), heading_key(file_name), heading_key(form.table)
    sent_as = heading_key(SENT_AS.get(form.table, ""))
    signs = [
        (10, sheet == table),
        (10, sent_as and sent_as in sheet + file),
        (1.5, events == {form.stage}),
        (1.2, table in file),
    ]
    return _header_fit_score(header, form) + sum(points for points, seen in signs if seen)


def _header_fit_score(header: list[str], form: SeasonForm) -> float:
    found = {match_heading(heading, form) for heading in header} - {None}
    points = 0.0
    if form.table in FISH:
        cued = {
            name for name, words in FISH_HEADINGS.items() if _any_heading_matches(header, words)
        }
        found |= cued
        if "length_mm" in cued and cued & {"sex", "tag_number"}:  # one fish a row
            points = 1.2
    lacks = [
        n for n, column in form.columns.items() if column.required and n not in {*found, "site"}
    ]
    points += len(found) - 2 * len(lacks)
    # Ties go to the form that is more nearly filled, or whose own words it has, as "Tributary".
    own = {heading_key(column.heading) for column in form.columns.values()} - {""}
    return (
        points + len(found) / len(form.columns) / 4 + len(own & set(map(heading_key, header))) / 10
    )


def _any_heading_matches(header: list[str], words: str) -> bool:
    return any(re.search(words, heading_words(heading)) for heading in header)
