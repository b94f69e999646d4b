"""What reading a sheet gives: its rows, and an account of everything that was not plain."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from fieldforms.columns import Cells

# Answers that are not a value. The brackets keep them apart from what a person would type.
IN_COMMENT = "(comment)"
LEAVE_OUT = "(leave out)"
NEW = "(new)"
EACH = "(each)"  # parts one question into many
EVERY_VALUE = "(all)"
UNANSWERED = "(ask)"  # raises a question that the file would not
# What may become of a column that is none of the form's, with the wording of each answer.
NO_TARGET = {IN_COMMENT: "Keep it in the comment", LEAVE_OUT: "Leave it out"}
MOST_SLIPS = 5  # so few odd rows are slips, which get a note, and not a column misread


@dataclass(slots=True)
class FileRow:
    number: int  # as a spreadsheet counts it
    cells: Cells  # with an `id` if the row is one that Escapement wrote


@dataclass(frozen=True, slots=True)
class LeftOut:
    number: int
    reason: str
    text: str


@dataclass(kw_only=True)
class ImportQuestion:
    key: str
    text: str
    options: dict[str, str] = field(default_factory=dict)  # each answer, with its wording
    write_in: str = ""  # the label of a box for any other answer, if one is taken
    several: bool = False  # any of the options may be taken, and the answer has one a line
    suggestion: str = ""  # offered, and never taken unasked
    needs_a_choice: bool = False  # no answer is harmless enough to be printed ready to paste
    rule: str | None = None  # the answer where there is nobody to ask, as in a command
    presumed: str | None = None  # the answer unless someone gives another
    column: str = ""
    cause: str = ""  # what a command says, if that is not `text`
    cells: list[tuple[list[int], str]] = field(default_factory=list)  # rows, and their own cause
    answer: str | None = None
    refusal: str = ""  # why the answer that was given will not do
    rows: list[int] = field(default_factory=list)

    def takes(self, answer: str) -> bool:
        if self.several:
            return answer != UNANSWERED
        return answer in self.options or bool(self.write_in and answer[0] != "(")

    @property
    def ticked(self) -> list[str]:
        return (self.answer or self.suggestion).split("\n")


class Findings:
    """`answers` are by question key. With nobody to ask, a question's `rule` answers it.

    `tags_of` gives the keys of the tags that the season has in a table, outside this sheet.
    `beside` names the tables whose files are read with it.
    """

    def __init__(
        self,
        answers: Mapping[str, str] | None = None,
        *,
        attended: bool = False,
        tags_of: Callable[[str], set[str]] = lambda table: set(),
        beside: Collection[str] = (),
    ) -> None:
        self.beside = beside
        self.answers, self.attended, self.tags_of = answers or {}, attended, cache(tags_of)
        self.headings: dict[str, str] = {}  # as written, by their names in keys
        self.chosen: dict[str, str] = {}  # the answers that gave a column its target
        self.rows: dict[str, list[FileRow]] = {}
        self.left_out: list[LeftOut] = []
        self.notes: dict[str, list[int]] = defaultdict(list)
        self.questions: dict[str, ImportQuestion] = {}

    def ask(self, question: ImportQuestion, rows: Sequence[int] = ()) -> str | None:
        """The answer, or None while there is none."""
        asked = self.questions.setdefault(question.key, question)
        asked.rows += rows
        if asked is question:
            given = self.answers.get(asked.key)
            if given and asked.takes(given):
                asked.answer = given
            elif given and given != UNANSWERED and not self.attended:
                asked.refusal = f'{asked.cause or asked.text} "{given}" does not answer that.'
            else:
                asked.answer = asked.presumed or (None if self.attended else asked.rule)
        return asked.answer

    def tags_of_other_event(self, table: str) -> set[str]:
        return self.tags_of("spawning_ground" if table == "captures" else "captures")

    def refuse(self, key: str, why: str) -> None:
        self.questions[key].answer, self.questions[key].refusal = None, why

    def note(self, text: str, *rows: int) -> None:
        self.notes[text] += rows

    def leave_out(self, number: int, reason: str, row: Sequence[object]) -> None:
        text = " | ".join(str(cell) for cell in row if cell not in ("", None))
        self.left_out.append(LeftOut(number, reason, text[:120]))

    @property
    def open_questions(self) -> list[ImportQuestion]:
        return [question for question in self.questions.values() if question.answer is None]

    def left_out_by_reason(self) -> dict[str, list[LeftOut]]:
        reasons = defaultdict(list)
        for row in sorted(self.left_out, key=lambda row: row.number):
            reasons[row.reason].append(row)
        return dict(reasons)


def rows_in_words(numbers: Sequence[int], most: int = 6) -> str:
    """
    >>> rows_in_words([2, 3, 4, 9])
    'rows 2–4, 9'
    """
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    listed = ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in runs[:most])
    more = sum(b - a + 1 for a, b in runs[most:])
    noun = "row" if listed.isdigit() else "rows"
    return f"{noun} {listed}" + (f" and {more:,} more" if more else "")
