"""Recognise the rows under a header that are not data: titles, totals and a template's padding."""

from functools import lru_cache

from fieldforms.columns import Entry
from fieldforms.models import FISH, SeasonForm
from fieldforms.reading.cells.annotations import TOTAL
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.cells.values import BLANK_TEXT
from fieldforms.reading.columns.file_columns import REMARKS, Texts
from fieldforms.reading.sheet.header_rows import has_numbers, labelled_values

# What a template has filled in before there is a fish.
PREFILLED = ("event", "date_year", "date_month", "tag_type", "area", REMARKS)

_is_total_label = lru_cache(maxsize=4096)(TOTAL.fullmatch)  # asked of every row


def has_one_cell(row: list[str], headings: list[str]) -> bool:
    """Return whether just one cell is filled, in a table of several columns."""
    return len(headings) > 1 and len(row) - row.count("") == 1


def is_title(row: list[str], texts: Texts, headings: list[str], form: SeasonForm) -> bool:
    """Return whether a row is a title or note: one lone text, or a label and its value."""
    if has_numbers(row):
        return False
    if has_one_cell(row, headings) and not _has_a_code(texts, form):
        return True
    filled = list(filter(None, row))
    return bool(labelled_values(filled[:1])) and len(filled) < max(3, len(row) / 2)


def is_total(row: list[str], texts: Texts, sites: Sites, *, dated: bool) -> bool:
    """Return whether a row is a total.

    A day's total has a date, and says "Total" in place of the site.
    """
    site = texts.get("site", "")
    if _is_total_label(site) and not sites.find(site):
        return True
    if dated:
        return False
    labels = (text for name, text in texts.items() if name not in ("comment", REMARKS))
    return any(map(_is_total_label, (next(filter(None, row)), *labels)))


def is_padding(texts: Texts, form: SeasonForm, *, after_a_date: bool) -> bool:
    """Return whether a row holds only what a blank template already has.

    Forms are printed with their fish numbers, and formulas fill empty rows with zeros.
    """

    def says_nothing(name: str, text: str) -> bool:
        column = form.columns.get(name)
        if BLANK_TEXT.fullmatch(text) or (column and column.entry == Entry.COUNTED):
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
