"""Read the values that a sheet's titles state for the rows below, as "Location: Kelsall River"."""

import re

from fieldforms.columns import Entry
from fieldforms.columns.base import quoted
from fieldforms.models import SeasonForm
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.findings import Findings
from fieldforms.reading.headings import heading_key, match_heading
from fieldforms.reading.sheet.fill_down import FillDown
from fieldforms.reading.sheet.header_rows import labelled_values


class Titles:
    """The header cells and the years that the titles have stated so far."""

    def __init__(
        self, form: SeasonForm, sites: Sites, fill_down: FillDown, findings: Findings
    ) -> None:
        self.form, self.sites, self.fill_down, self.findings = form, sites, fill_down, findings
        self.stated: dict[str, str] = {}  # by column
        self.years: set[int] = set()
        self._titles_name_sites = False  # whether a site's bare name has been a title

    def read(self, number: int, row: list[str], *, among_data: bool) -> None:
        """Leave out a title row, and take from it any site, header cell or year."""
        self.findings.leave_out(number, "A title or note", row)
        filled = [cell for cell in row if cell]
        lone = filled[0] if len(filled) == 1 else ""
        stated = labelled_values(row)
        if lone and self.sites.find(lone):
            stated, self._titles_name_sites = {"site": lone}, True
        elif lone and not stated and self._titles_name_sites and among_data:
            self.stated.pop("site", None)  # this may name another, so it is asked and not assumed
        for label, value in stated.items():
            self._apply(number, label, value)
        if not self.years:
            self.years |= set(map(int, re.findall(r"\b(?:19|20)\d\d\b", lone)))

    def _apply(self, number: int, label: str, value: str) -> None:
        column = self.form.columns.get(match_heading(label, self.form) or "")
        if column and (column.entry == Entry.HEADER or column.name in ("site", "gear")):
            self.stated[column.name] = value
            if column.name == "date":
                self.fill_down.date = value
            said = f"{column.label} {quoted(value)} is taken from a title, for rows without one."
            self.findings.note(said, number)
        elif heading_key(label) == "year" and value.isdecimal():
            self.years.add(int(value))
