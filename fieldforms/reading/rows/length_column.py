"""Parse a column of lengths, in any unit, where some cells may be size classes."""

import re

from fieldforms.models import FISH, SeasonForm
from fieldforms.protocol import Protocol
from fieldforms.reading.cells import fish_values
from fieldforms.reading.cells.numbers import normalize_number
from fieldforms.reading.cells.values import ParsedCell, RowsByText, parse_cell
from fieldforms.reading.columns.column_values import MILLIMETRES, MIN_EVIDENCE
from fieldforms.reading.findings import Findings, ImportQuestion

UNIT_NAMES = {"length_cm": "centimetres", "length_in": "inches"}


class LengthColumn:
    def __init__(self, form: SeasonForm, protocol: Protocol, decimal_mark: str | None) -> None:
        self.form, self.protocol, self.decimal_mark = form, protocol, decimal_mark
        self.column = form.columns["length_mm"]

    def parse_millimetres(self, text: str) -> ParsedCell:
        if text.isascii() and text.isdigit():
            return ParsedCell({"length_mm": self.column.parse(text, self.protocol)})
        if self.form.table in FISH and (
            parsed := fish_values.parse_length_class(text, self.protocol)
        ):
            return parsed
        if re.fullmatch(r"\d{3,4}[.,]\d?[1-9]", text, re.ASCII):
            return _rounded(float(text.replace(",", ".")), "fractions of a millimetre")
        return parse_cell(text, self.column, self.protocol, self.decimal_mark)

    def parse_in_unit(self, target: str, text: str) -> ParsedCell:
        """Parse a length in the unit of `target`, and convert it to millimetres."""
        figure = re.sub(r'\s*(cm|in\.?|")$', "", text.replace(",", "."))
        if re.fullmatch(r"\d{1,4}(\.\d+)?", figure, re.ASCII):
            return _rounded(float(figure) * MILLIMETRES[target], UNIT_NAMES[target])
        return self.parse_millimetres(normalize_number(text, self.column, None))

    def stray_centimetres(self, rows: RowsByText, findings: Findings) -> set[str]:
        """Return the texts in a column of millimetres that are to be read as centimetres.

        One crew may have measured in centimetres. If several lengths look so, a person is asked.
        """
        low, high = self.protocol.plausible.length_mm
        figures = (text for text in rows if re.fullmatch(r"\d{2,3}([.,]\d)?", text, re.ASCII))
        short = {t for t in figures if (cm := float(t.replace(",", "."))) < low <= cm * 10 <= high}
        numbers = [number for text in short for number in rows[text]]
        if len(numbers) < MIN_EVIDENCE:
            return set()
        question = ImportQuestion(
            key="short lengths",
            text=f"Lengths such as {min(short)} are too short for millimetres. What are they?",
            options={"cm": "Centimetres", "mm": "Millimetres, as written"},
            column="length_mm",
        )
        return set() if findings.ask(question, numbers) == "mm" else short


def _rounded(millimetres: float, unit: str) -> ParsedCell:
    note = f"Lengths in {unit} are turned into whole millimetres."
    return ParsedCell({"length_mm": round(millimetres)}, note=note)
