"""Which sheet of a file to read, and as which form. The preview shows both, to be corrected."""

import re
from functools import partial

from fieldforms.imports.drafts import Draft
from fieldforms.models import FISH, SeasonForm, forms_under
from fieldforms.reading.answers import SHEET
from fieldforms.reading.evidence import LENGTH, TAG
from fieldforms.reading.header_rows import score
from fieldforms.reading.headings import guess, heading_key, words_of
from fieldforms.reading.sites import Sites
from fieldforms.tables.grid import Grid

FORM = "form"
# The lists that go to the labs come back as their results.
SENT_AS = {"scale_ages": "card_list", "head_results": "shipping_list"}
OF_A_FISH = {"date": r"date|\bday\b", "length_mm": LENGTH, "sex": "sex|gender", "tag_number": TAG}


def choose(sheets: dict[str, Grid], draft: Draft, sites: Sites) -> tuple[str, SeasonForm]:
    """Those that were chosen, or else the pair that fit each other best."""
    names = [name for name in sheets if name == draft.answers.get(SHEET)] or list(sheets)
    every = forms_under(sites.protocol).values()
    forms = [form for form in every if form.table == draft.answers.get(FORM)] or every

    def fit(pair: tuple[str, SeasonForm]) -> float:
        name, form = pair
        top = [row[:100] for row in sheets[name][:20]]
        header = max(top, key=lambda row: score(row, partial(guess, form=form)))
        found = {guess(heading, form) for heading in header} - {None}
        cued = {name for name, words in OF_A_FISH.items() if _any_says(header, words)}
        if form.table in FISH:
            found |= cued
        one_fish_a_row = "length_mm" in cued and len(cued - {"date"}) > 1
        lacks = [n for n, c in form.columns.items() if c.required and n not in {*found, "site"}]
        events = {e for row in top for cell in row if cell for e in sites.events(sites.known(cell))}
        # A form's own words, such as "Tributary", tell it from one with the same columns.
        own = {heading_key(column.heading) for column in form.columns.values()} - {""}
        said = heading_key(name) + heading_key(draft.name)
        return (
            len(found)
            + len(found) / len(form.columns) / 4
            + len(own & set(map(heading_key, header))) / 10
            + (one_fish_a_row and form.table in FISH) * 1.2
            + (heading_key(form.table) in heading_key(draft.name)) * 1.2
            + (events == {form.stage}) * 1.5
            + (heading_key(name) == heading_key(form.table)) * 10
            + (form.table in SENT_AS and heading_key(SENT_AS[form.table]) in said) * 10
            - 2 * len(lacks)
        )

    return max(((name, form) for name in names for form in forms), key=fit)


def _any_says(header: list[str], words: str) -> bool:
    return any(re.search(words, words_of(heading)) for heading in header)
