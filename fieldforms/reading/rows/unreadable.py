"""Ask what to do with cells that cannot be read, once for each code or column, not each cell."""

import re
from collections import defaultdict
from difflib import get_close_matches
from functools import cached_property

from fieldforms.columns import Cells, Code
from fieldforms.columns.base import quoted
from fieldforms.columns.parts import IMPORT_ONLY_COLUMNS
from fieldforms.errors import InputError
from fieldforms.models import FISH, SeasonForm
from fieldforms.protocol import fold
from fieldforms.reading.cells.fish_values import (
    FLAGS,
    GIVEN_MARK,
    PLACEHOLDER,
    is_serial_number,
)
from fieldforms.reading.cells.values import (
    CellParser,
    ParsedCell,
    ParsedCells,
    RowsByText,
    normalize_code,
)
from fieldforms.reading.findings import (
    EACH,
    IN_COMMENT,
    LEAVE_OUT,
    NEW,
    ImportQuestion,
)
from fieldforms.reading.headings import COLUMN_OF_PART
from fieldforms.reading.sheet.lines import Sheet

ALL_UNREADABLE = "unreadable"  # answers every question about a cell that may be blank
MAX_CODE_QUESTIONS = 4
# No estimate depends on these, so an unknown code in them does not stop an import.
DESCRIPTIVE = {"tag_type", "condition", "wheel", "channel", "flesh", "sea_lice"}
# In these, words with no digit are a note, such as "card lost".
NUMBERED = {"age", "age_or_error", "freshwater_age", "ocean_age", "scale_card", "scale_column"}
COUNTING = {"tag_number", "length_mm", "size_class", "fish_count", "fate", "cause", "fish", "id"}
COUNTING |= {"marked", "upper_punch", "axillary_clip", "lower_punch_present"}
TAG_WORDS = {"lost": "A tag that was lost", "no tag": "No tag"}
MARKED = "(marked)"


class UnreadableCells:
    """The unreadable texts of one column, with the reason for each in `causes`."""

    def __init__(
        self,
        target: str,
        causes: dict[str, str],
        texts: dict[str, RowsByText],
        form: SeasonForm,
        sheet: Sheet,
    ) -> None:
        self.target, self.causes, self.texts = target, causes, texts
        self.form, self.sheet, self.findings = form, sheet, sheet.findings
        self.rows = texts[target]
        self.column = form.columns.get(COLUMN_OF_PART.get(target, target))
        self.label = self.column.label if self.column else target.replace("_", " ").capitalize()
        required = target == "comment" or bool(self.column and self.column.required)
        self.options = dict(self.column.labels) if isinstance(self.column, Code) else {}
        if target in FLAGS:
            self.label, self.options = IMPORT_ONLY_COLUMNS[target], {"Y": "yes", "N": "no"}
        self.is_code = bool(self.options)
        self.has_room = target == "gear" and sheet.sites.has_room_for_gears(causes, form.table)
        if self.has_room:
            self.options[NEW] = "A gear of this project's own"
        if target == "tag_number" and form.table in FISH:
            self.options |= {MARKED: "This study's mark, with no number to go by"} | TAG_WORDS
        if not required:
            self.options[IN_COMMENT] = "Leave it blank, and keep it in the comment"
        self.options[LEAVE_OUT] = "Leave its rows out"

    def parsed_cells(self, read: CellParser) -> ParsedCells:
        """Return what each text is read as, according to the answers."""
        alike = defaultdict(list)
        for text in self.causes:
            given = self.findings.answers.get(self._key(text))
            alike["given" if given else self._presumed(text)].append(text)
        parsed_cells: ParsedCells = {}
        for presumed, texts in alike.items():
            answer: str | None = EACH
            if len({fold(text) for text in texts}) > (MAX_CODE_QUESTIONS if self.is_code else 1):
                answer = self._ask_about_all(texts) if presumed is None else presumed
            for text in texts:
                if answer in (EACH, "given"):
                    parsed_cells[text] = self._apply_answer(
                        self._ask(text), text, read, self._key(text)
                    )
                else:
                    parsed_cells[text] = self._apply_answer(answer, text, read, self._column_key)
        return parsed_cells

    def _key(self, text: str) -> str:
        kind = "code" if self.is_code else "cell"
        key = f"{kind}:{self.form.table}:{self.target}:"
        if self.is_code and key + text[:100] not in self.findings.answers:
            text = self._spellings[fold(text)]  # "Jack" and "JACK" are one code
        return key + text[:100]

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {fold(text): text for text in sorted(self.causes)}

    @property
    def _column_key(self) -> str:
        return f"unreadable:{self.form.table}:{self.target}"

    def _presumed(self, text: str) -> str | None:
        """Return the answer that is assumed without asking, if there is one."""
        target, wordy = self.target, not re.search(r"\d", text)
        if self.form.table not in FISH or "id" in self.texts:
            return None
        if self.has_room and not self._close_code(text):
            return NEW if re.search(r"[^\W\d]", text) and len(text) <= 24 else IN_COMMENT
        if target == "tag_number" and (wordy or PLACEHOLDER.fullmatch(text)):
            marks = {self._marks.get(number) for number in self.rows[text]}
            return "lost" if marks == {"Y"} else "no tag" if marks <= {"Y", "N"} else None
        wired = target == "tag_type" and re.search("cwt|wire", text, re.IGNORECASE)
        if wired and self._tagged.intersection(self.rows[text]):
            return None  # its number would make a marked fish of one that was killed
        return IN_COMMENT if target in DESCRIPTIVE or (target in NUMBERED and wordy) else None

    @cached_property
    def _tagged(self) -> set[int]:
        tags = self.texts.get("tag_number", {})
        return {number for tag in tags if is_serial_number(tag) for number in tags[tag]}

    def _suggestion(self, texts: list[str]) -> str:
        """Return a likely answer, in a column that no count depends on."""
        by_age = self.sheet.sites.protocol.size_by == "age" and self.target in NUMBERED
        if (
            self.target in FLAGS
            or (self.column.name if self.column else self.target) in COUNTING
            or by_age
        ):
            return ""
        if self.is_code and len(texts) == 1:
            unsexed = self.target == "sex" and texts[0] in ("-1", "3", "9")
            return "U" if unsexed else self._close_code(texts[0])
        return IN_COMMENT if IN_COMMENT in self.options and self.target != "sex" else ""

    @cached_property
    def _marks(self) -> dict[int, str]:
        """Return whether each row says its fish is marked, in a column other than the tag's."""
        if "marked" not in self.form.columns:
            return {}
        return {
            number: said
            for name in ("upper_punch", "marked")
            for text, numbers in self.texts.get(name, {}).items()
            if (said := normalize_code(text, self.form.columns[name]))
            for number in numbers
        }

    def _close_code(self, text: str) -> str:
        codes = self.column.codes if isinstance(self.column, Code) else {}
        close = get_close_matches(fold(text), codes, 1, cutoff=0.85)
        return codes[close[0]] if close else ""

    def _ask(self, text: str) -> str | None:
        yes_or_no = f"is {quoted(text)} a yes or a no?"
        question = ImportQuestion(
            key=self._key(text),
            text=f"{self.label}: {yes_or_no if self.target in FLAGS else self.causes[text]}",
            cause=self.causes[text],
            options=self.options,
            write_in="" if self.is_code else "or read it as",
            suggestion=self._suggestion([text]),
            column=self.column.name if self.column else self.target,
            presumed=self._presumed(text),
        )
        return self._answer(question, self.rows[text])

    def _ask_about_all(self, texts: list[str]) -> str | None:
        heading = self.sheet.heading_of(self.form.table, self.target) or self.label
        question = ImportQuestion(
            key=self._column_key,
            text=f"{len(texts):,} values in the column {quoted(heading)} cannot be read. "
            f"{self.causes[texts[0]]} What is to be done with them?",
            options=self.options | {EACH: "Ask about each"},
            column=self.column.name if self.column else self.target,
            cells=[(self.rows[text], self.causes[text]) for text in texts],
            suggestion=self._suggestion(texts),
        )
        return self._answer(question, [number for text in texts for number in self.rows[text]])

    def _answer(self, question: ImportQuestion, rows: list[int]) -> str | None:
        answer = self.findings.ask(question, rows)
        blanket = IN_COMMENT in self.options and self.findings.answers.get(ALL_UNREADABLE)
        if blanket and not self.findings.questions[question.key].answer:
            answer = question.answer = IN_COMMENT
        return answer

    def _apply_answer(
        self, answer: str | None, text: str, read: CellParser, key: str
    ) -> ParsedCell | str | None:
        if answer in (None, LEAVE_OUT):
            return answer
        if answer == IN_COMMENT:
            note = f"{self.label}: what cannot be read is kept in the comment."
            return ParsedCell(remark=f"{self.label}: {text}", note=note)
        if answer == MARKED:
            mark: Cells = {GIVEN_MARK: True} if self.form.stage == 1 else {"marked": "Y"}
            return ParsedCell(mark, f"Tag: {text}")
        try:
            if answer == NEW:
                return ParsedCell({"gear": self.sheet.sites.add_gear(text, self.form.table)})
            parsed = read(str(answer))
        except InputError as error:
            self.findings.ask(ImportQuestion(key=key, text=str(error), options=self.options))
            self.findings.refuse(key, str(error))
            return None
        if self.target == "tag_number" and answer in TAG_WORDS:
            note = f'The tag "{text[:40]}" is read as: {TAG_WORDS[str(answer)].lower()}.'
            return ParsedCell(parsed.cells, f"Tag: {text}", note)
        return parsed
