"""Rows under a header that are no data: titles, totals, and a template's unused lines."""

from functools import lru_cache

from fieldforms.columns import Entry
from fieldforms.models import FISH, SeasonForm
from fieldforms.reading.cells.annotations import TOTAL
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.cells.values import NOTHING
from fieldforms.reading.columns.file_columns import REMARKS, Texts
from fieldforms.reading.sheet.header_rows import has_figures, labelled

# What a template has filled in before there is a fish.
PREFILLED = ("event", "date_year", "date_month", "tag_type", "area", REMARKS)

_says_total = lru_cache(maxsize=4096)(TOTAL.fullmatch)  # asked of every row


def stands_alone(row: list[str], headings: list[str]) -> bool:
    """Whether one cell is filled, in a table of several columns."""
    return len(headings) > 1 and len(row) - row.count("") == 1


def is_title(row: list[str], texts: Texts, headings: list[str], form: SeasonForm) -> bool:
    if has_figures(row):
        return False
    if stands_alone(row, headings) and not _has_a_code(texts, form):
        return True
    filled = list(filter(None, row))
    return bool(labelled(filled[:1])) and len(filled) < max(3, len(row) / 2)


def is_total(row: list[str], texts: Texts, sites: Sites, *, dated: bool) -> bool:
    """A day's total has its date, and says so in the site's place."""
    site = texts.get("site", "")
    if _says_total(site) and not sites.known(site):
        return True
    if dated:
        return False
    labels = (text for name, text in texts.items() if name not in ("comment", REMARKS))
    return any(map(_says_total, (next(filter(None, row)), *labels)))


def is_padding(texts: Texts, form: SeasonForm, *, after_a_date: bool) -> bool:
    """Forms are printed with their fish numbers, and formulas fill empty rows with zeros."""

    def says_nothing(name: str, text: str) -> bool:
        column = form.columns.get(name)
        if NOTHING.fullmatch(text) or (column and column.entry == Entry.COUNTED):
            return True
        if form.table not in FISH:
            return False
        heading = name != "date" and column and column.entry in (Entry.HEADER, Entry.CARRIED)
        return text == "0" or bool(after_a_date and (heading or name in PREFILLED))

    return all(says_nothing(name, text) for name, text in texts.items())


def _has_a_code(texts: Texts, form: SeasonForm) -> bool:
    return any(
        text.casefold() in getattr(form.columns.get(name), "codes", ())
        for name, text in texts.items()
    )
