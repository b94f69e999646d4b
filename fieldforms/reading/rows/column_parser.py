"""Parse each distinct text of a column.

A column is parsed as a whole, since its other cells show how it is written.
"""

import re
from functools import partial

from fieldforms.columns import Code, Integer, ScaleCard, SiteName, SizeClassName, Tag, YesNo
from fieldforms.columns.base import quoted
from fieldforms.columns.parts import IMPORT_ONLY_COLUMNS
from fieldforms.errors import InputError
from fieldforms.models import FISH, SeasonForm
from fieldforms.protocol import fold
from fieldforms.reading.cells import dates, fish_values
from fieldforms.reading.cells.fish_values import FLAGS, PLACEHOLDER
from fieldforms.reading.cells.numbers import decimal_mark
from fieldforms.reading.cells.values import (
    SYNONYMS,
    CellParser,
    ParsedCell,
    ParsedCells,
    RowsByText,
    parse_cell,
)
from fieldforms.reading.columns.file_columns import REMARKS
from fieldforms.reading.findings import Findings
from fieldforms.reading.rows.age_notation import age_parser
from fieldforms.reading.rows.date_column import DateColumn
from fieldforms.reading.rows.length_column import LengthColumn
from fieldforms.reading.rows.site_column import parse_sites
from fieldforms.reading.rows.unreadable import UnreadableCells
from fieldforms.reading.sheet.lines import Sheet
from fieldforms.reading.sheet.mapping import UUID

FISH_COUNT = Integer("Count of fish", name="fish_count")


class ColumnParser:
    """Chooses and applies the parser for each target of one form."""

    def __init__(self, form: SeasonForm, sheet: Sheet, texts: dict[str, RowsByText]) -> None:
        self.form, self.sheet, self.texts = form, sheet, texts
        self.findings: Findings = sheet.findings
        self.protocol = sheet.sites.protocol
        kinds = {name: getattr(form.columns.get(name), "kind", "") for name in texts}
        numeric = [
            name for name, kind in kinds.items() if kind in ("integer", "number", "age", "card")
        ]
        self.mark = decimal_mark(text for name in numeric for text in texts[name])

    def parsed_cells(self, target: str) -> ParsedCells:
        """Parse each distinct text of one target, asking about those that cannot be read."""
        rows = self.texts[target]
        if isinstance(self.form.columns.get(target), SiteName):
            return parse_sites(target, rows, self.sheet.sites, self.findings)
        read = self._parser_for(target)
        if read is None:
            return dict.fromkeys(rows)
        parsed_cells: ParsedCells = {}
        causes = {}
        for text in rows:
            try:
                repeated = target == "tag_number" and len(rows[text]) > 1 and self._is_hand_made
                if repeated and PLACEHOLDER.fullmatch(text):
                    raise InputError(
                        f'"{text}" is the tag of several fish. Leave it blank if there is none.'
                    )
                parsed_cells[text] = read(text)
            except InputError as error:
                causes[text] = str(error)
        if causes:
            unreadable = UnreadableCells(target, causes, self.texts, self.form, self.sheet)
            parsed_cells |= unreadable.parsed_cells(read)
        return parsed_cells

    @property
    def _is_hand_made(self) -> bool:
        """Return whether the sheet lacks the ids that Escapement's own files have."""
        return "id" not in self.texts

    def _parser_for(self, target: str) -> CellParser | None:
        form, protocol, others = self.form, self.protocol, self.texts[target]
        match target:
            case "id":
                return _parse_row_id
            case "date":
                return DateColumn(form, self.sheet, hand_made=self._is_hand_made).parser(others)
            case "age":
                european = partial(
                    fish_values.parse_age, form=form, protocol=protocol, column=others
                )
                if not self._is_hand_made:
                    return european
                heading = self.sheet.heading_of(form.table, target)
                return age_parser(others, heading, european, self.findings)
            case "age_or_error":
                return self._parse_age_or_error
            case "freshwater_age" | "ocean_age":
                return lambda text: ParsedCell({target: fish_values.parse_age_part(text)})
            case "age_error" if self._is_hand_made:
                return lambda text: fish_values.parse_age_error(text, form, protocol)
            case "length_mm" | "length_cm" | "length_in":
                return self._length_parser(target)
            case "second_tag":
                return partial(fish_values.parse_second_tag, form=form)
            case "fish_count":
                return self._parse_count
            case _ if target in FLAGS:
                return partial(self._parse_flag, target)
            case _ if target == REMARKS:
                return lambda text: ParsedCell(remark=text)
        return partial(self._parse_cell, target)

    def _length_parser(self, target: str) -> CellParser:
        lengths = LengthColumn(self.form, self.protocol, self.mark)
        if target != "length_mm":
            return partial(lengths.parse_in_unit, target)
        if not self._is_hand_made or self.sheet.heading_of(self.form.table, target) == target:
            return lengths.parse_millimetres
        short = lengths.stray_centimetres(self.texts[target], self.findings)
        return lambda text: (
            lengths.parse_in_unit("length_cm", text)
            if text in short
            else lengths.parse_millimetres(text)
        )

    def _parse_cell(self, name: str, text: str) -> ParsedCell:
        column, protocol = self.form.columns[name], self.protocol
        if not column.observed and (name == "comment" or not self._is_hand_made):
            return ParsedCell({name: column.parse(text, protocol)})
        if isinstance(column, Code) and text in column.labels:  # a project's may be "NA" or "nil"
            return ParsedCell({name: text})
        if text.isascii() and text.isdigit() and isinstance(column, Integer | ScaleCard | Tag):
            return ParsedCell({name: column.parse(text, protocol)})
        is_fish_tag = name == "tag_number" and self.form.table in FISH
        if is_fish_tag and (parsed := fish_values.parse_tag_words(text, self.form)):
            return parsed
        if name == "sex" and (parsed := fish_values.parse_sex(text, self.texts[name])):
            return parsed
        if isinstance(column, SizeClassName):
            text = fish_values.find_size_class(text, protocol) or text
        elif isinstance(column, Tag) and fish_values.NO_TAG.fullmatch(fold(text)):
            text = "-"
        elif name == "time":
            text = dates.to_local_time(text, protocol)
        parsed = parse_cell(text, column, protocol, self.mark)
        if column.required and not parsed.cells:
            column.parse(None, protocol)  # raises the error for a required cell
        return parsed

    def _parse_count(self, text: str) -> ParsedCell:
        count = parse_cell(text, FISH_COUNT, self.protocol, self.mark).cells.get(FISH_COUNT.name)
        return ParsedCell({FISH_COUNT.name: count} if isinstance(count, int) else {})

    def _parse_flag(self, target: str, text: str) -> ParsedCell:
        if target == "adipose_present" and fold(text) in SYNONYMS["adipose_clip"]:
            return self._parse_cell("adipose_clip", text)
        # "Recap" and "tagged" are a yes wherever the question is about marks.
        column = YesNo(
            IMPORT_ONLY_COLUMNS[target],
            name="marked" if target in ("caught_before", "given_mark") else target,
        )
        said = parse_cell(text, column, self.protocol, None).cells.get(column.name)
        return ParsedCell(FLAGS[target].get(said or "", {}))

    def _parse_age_or_error(self, text: str) -> ParsedCell:
        """Parse a cell that holds either an age, of two parts, or an error code, of one."""
        if not re.fullmatch(r"\d", text):
            return fish_values.parse_age(text, self.form, self.protocol, ())
        parsed = fish_values.parse_age_error(text, self.form, self.protocol)
        note = parsed.note or "A single figure under AEC is read as an age error code."
        return ParsedCell(parsed.cells, parsed.remark, note)


def _parse_row_id(text: str) -> ParsedCell:
    if not UUID.fullmatch(text):
        raise InputError(f"{quoted(text)} is not an id. Leave it blank for a new row.")
    return ParsedCell({"id": text.lower()})
