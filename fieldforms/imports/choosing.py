"""Choose which sheet of a file to read, and as which form.

The mapping page shows both choices. It asks for the form when the evidence does not settle it.
"""

import hashlib
import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import partial

from fieldforms.imports.drafts import Draft
from fieldforms.models import FISH, SeasonForm, forms_under
from fieldforms.reading.answers import SHEET
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.columns.heading_patterns import LENGTH, TAG
from fieldforms.reading.findings import Findings
from fieldforms.reading.headings import heading_key, heading_words, match_heading
from fieldforms.reading.sheet.header_rows import find_table_parts
from fieldforms.services.labs import LAB_LISTS
from fieldforms.tables.grid import Grid

FORM = "form"
TOP_ROWS = 40
CLEAR_LEAD = 0.9  # in points, over the next best form
FISH_HEADINGS = {
    "date": r"date|\bday\b",
    "length_mm": LENGTH,
    "sex": "sex|gender",
    "tag_number": TAG,
}
# Words of a file's or a sheet's name. One that has both kinds says nothing.
EVENT_NAMES = {
    "captures": r"\b(mark\w*|tagg\w+|releas\w+|captur\w+|event 1)\b",
    "spawning_ground": r"\b(recov\w*|recap\w*|carcass\w*|spawn\w*|event 2)\b",
}


@dataclass
class Choice:
    """One sheet, read as one form."""

    sheet: str
    form: SeasonForm
    headings: list[str]
    score: float = 0
    sure: bool = True  # of the form

    @property
    def signature(self) -> str:
        """Return a digest of the headings, whatever their order, case and punctuation."""
        keys = sorted(filter(None, map(heading_key, self.headings)))
        return hashlib.sha256("\n".join(keys).encode()).hexdigest() if keys else ""

    @property
    def has_own_names(self) -> bool:
        """Return whether every heading is the name or label of one of the form's columns."""
        listed = LAB_LISTS[self.form.table][1] if self.form.table in LAB_LISTS else ()
        names = [w for c in self.form.columns.values() for w in (c.name, c.label, c.heading)]
        own = set(map(heading_key, ("id", "revision", "voided", "", *names, *listed)))
        return any(self.headings) and own.issuperset(map(heading_key, self.headings))


def choose_sheet_and_form(
    sheets: dict[str, Grid], draft: Draft, sites: Sites, confirmed: Collection[tuple[str, str]]
) -> Choice:
    """Return the sheet and form, as answered or else the pair that fits best.

    `confirmed` has the table and signature of each layout that the project has confirmed.
    """
    names = [name for name in sheets if name == draft.answers.get(SHEET)] or list(sheets)
    every = forms_under(sites.protocol).values()
    forms = [form for form in every if form.table == draft.answers.get(FORM)] or every
    choices = []
    for name in names:
        top = [row[:100] for row in sheets[name][:TOP_ROWS]]
        texts = {cell for row in top for cell in row if cell}
        events = {event for text in texts for event in sites.events(sites.find(text))}
        for form in forms:
            choice = Choice(name, form, _headings(top, form))
            known = (form.table, choice.signature) in confirmed
            choice.score = _fit_score(choice, draft.name, known)
            if len(events) == 1 and form.stage:  # its sites are all of one event
                choice.score += 1.5 if form.stage in events else -1.5 * (form.table in FISH)
            choices.append(choice)
    best = max(choices, key=lambda choice: choice.score)
    rivals = [each for each in choices if each.sheet == best.sheet and each is not best]
    best.sure = all(best.score - each.score >= CLEAR_LEAD for each in rivals)
    if (
        best.form.table in FISH
        and len(forms) > 1
        and (best.form.table, best.signature) not in confirmed
    ):
        best.sure &= not _may_be_scale_ages(best)
    return best


def _may_be_scale_ages(choice: Choice) -> bool:
    """Return whether a sheet of fish has cards and ages, and nothing to say which are marked."""
    found = {match_heading(heading, choice.form) for heading in choice.headings}
    aged = {"scale_card", "scale_column"} <= found and _any_heading_matches(
        choice.headings, r"\bage"
    )
    return aged and not _any_heading_matches(choice.headings, f"{TAG}|mark|fate|recap|punch")


def _headings(top: Grid, form: SeasonForm) -> list[str]:
    if not any(map(any, top)):
        return []
    return find_table_parts(top, partial(match_heading, form=form), Findings())[1][0].headings


def _fit_score(choice: Choice, file_name: str, known: bool) -> float:
    """Score how well a sheet fits a form, at about one point for each column that it has."""
    table, sheet, file = choice.form.table, heading_key(choice.sheet), heading_key(file_name)
    words = heading_words(f"{choice.sheet} {file_name}")
    # The lists that go to the labs come back as their results, under any name.
    sent_as, listed = LAB_LISTS.get(table, ("", ()))
    ours = [heading for heading in map(heading_key, choice.headings) if heading]
    is_list = listed and ours[:4] == list(map(heading_key, listed[:4]))
    signs = [
        (10, sheet == heading_key(table)),
        (10, is_list or (sent_as and heading_key(sent_as) in sheet + file)),
        (1.2, heading_key(table) in file),
        (1.2, [each for each, named in EVENT_NAMES.items() if re.search(named, words)] == [table]),
        (1.2 if table in FISH else 10, known),
    ]
    return _header_fit_score(choice.headings, choice.form) + sum(n for n, seen in signs if seen)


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
