"""The result of reading a sheet: its rows, with every note, question and row left out."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cache

from fieldforms.columns import Cells

# Answers that are not a value. The brackets keep them apart from what a person would type.
IN_COMMENT = "(comment)"
LEAVE_OUT = "(leave out)"
NEW = "(new)"
EACH = "(each)"  # splits one question into many
EVERY_VALUE = "(all)"
KEEP = "keep"
# What may become of a column that is none of the form's, with the wording of each answer.
NO_TARGET = {IN_COMMENT: "Keep it in the comment", LEAVE_OUT: "Leave it out"}
MAX_STRAY_ROWS = 5  # up to this many odd rows are typos, not signs of a misread column


@dataclass(slots=True)
class FileRow:
    """A parsed row of a file."""

    number: int  # as a spreadsheet counts it
    cells: Cells  # with an `id` if the row is one that Escapement wrote


@dataclass(frozen=True, slots=True)
class LeftOut:
    """A row of a file that is not imported, with the reason."""

    number: int
    reason: str
    text: str


@dataclass(kw_only=True)
class ImportQuestion:
    """Something that the reader cannot decide by itself.

    Answers are stored by `key`, in season.toml, drafts and the database, so a key must not change
    or depend on wording.
    """

    key: str
    text: str
    options: dict[str, str] = field(default_factory=dict)  # each answer, with its wording
    write_in: str = ""  # the label of a box for any other answer, if one is taken
    # A likely answer, to preselect or print. Never give one that is a guess and changes a count.
    suggestion: str = ""
    presumed: str | None = None  # the answer unless someone gives another
    unattended_answer: str | None = None  # the same, but only for a command
    warning: str = ""  # what a command says when it takes that
    waits: bool = False  # it is not asked while the meaning of a column or a cell is open
    column: str = ""
    cause: str = ""  # what a command says, if that is not `text`
    cells: list[tuple[list[int], str]] = field(default_factory=list)  # rows, and their own cause
    values: dict[str, str] = field(default_factory=dict)  # to give a meaning, with any suggestion
    answer: str | None = None
    refusal: str = ""  # why the answer that was given was rejected
    rows: list[int] = field(default_factory=list)

    def accepts(self, answer: str) -> bool:
        """Return whether this is a valid answer to the question."""
        return answer in self.options or bool(self.write_in and answer[0] != "(")


@dataclass
class Findings:
    """Collects the rows, notes and questions while one sheet is read."""

    answers: Mapping[str, str] = field(default_factory=dict)  # by question key
    _: KW_ONLY
    attended: bool = False  # someone is there to ask, which is not so for a command
    # The targets confirmed for earlier files, by column key. Unlike answers, they are checked.
    confirmed: Mapping[str, str] = field(default_factory=dict)
    tracked: Collection[str] = ()  # the columns in which a value with no answer is a new one
    # Returns the keys of the tags that the season has in a table, outside this sheet.
    tags_of: Callable[[str], set[str]] = lambda table: set()
    folder_tables: Collection[str] = ()  # the tables whose files are read together with it
    siblings: Sequence[FileRow] = ()  # the rows of the form's earlier files, in a folder

    def __post_init__(self) -> None:
        self.tags_of = cache(self.tags_of)
        self.headings: dict[str, str] = {}  # as written, by their names in keys
        self.chosen: dict[str, str] = {}  # the answers that gave a column or a value its meaning
        self.values_met: set[tuple[str, str]] = set()  # in columns with answers, by name and key
        self.rows: dict[str, list[FileRow]] = {}
        self.left_out: list[LeftOut] = []
        self.notes: dict[str, list[int]] = defaultdict(list)
        self.warnings: list[str] = []
        self.unread: dict[str, Counter[str]] = {}  # the values of unread columns that have few
        self.questions: dict[str, ImportQuestion] = {}
        self.unsettled = False  # whether a question that others wait for is open

    def ask(self, question: ImportQuestion, rows: Sequence[int] = ()) -> str | None:
        """Record a question about some rows, and return its answer, or else its suggestion.

        A suggestion leaves the question open. Reading goes on with it, so that the questions and
        counts that follow from it can be shown at once.
        """
        asked = self.questions.setdefault(question.key, question)
        asked.rows += rows
        if asked is question:
            given = self.answers.get(asked.key)
            if given and asked.accepts(given):
                asked.answer = given
            elif given and not self.attended:
                asked.refusal = f'{asked.cause or asked.text} "{given}" does not answer that.'
            elif asked.presumed or self.attended:
                asked.answer = asked.presumed
            else:
                asked.answer = asked.unattended_answer
                self.warnings += [asked.warning] if asked.answer and asked.warning else []
            if asked.waits and self.unsettled and not asked.answer:
                del self.questions[asked.key]
            self.unsettled |= not (asked.waits or asked.answer or asked.suggestion)
        return asked.answer or asked.suggestion or None

    def tags_of_other_event(self, table: str) -> set[str]:
        return self.tags_of("spawning_ground" if table == "captures" else "captures")

    def refuse(self, key: str, why: str) -> None:
        """Reject the answer to a question, which is then open again."""
        self.questions[key].answer, self.questions[key].refusal = None, why

    def note(self, text: str, *rows: int) -> None:
        """Record a rule that was applied, with the numbers of the rows that it affected."""
        self.notes[text] += rows

    def leave_out(self, number: int, reason: str, row: Sequence[object]) -> None:
        """Record that a row is not imported, and why."""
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


def format_row_numbers(numbers: Sequence[int], limit: int = 6) -> str:
    """Format row numbers as ranges, listing at most `limit` of them.

    >>> format_row_numbers([2, 3, 4, 9])
    'rows 2–4, 9'
    """
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    listed = ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in runs[:limit])
    more = sum(b - a + 1 for a, b in runs[limit:])
    noun = "row" if listed.isdigit() else "rows"
    return f"{noun} {listed}" + (f" and {more:,} more" if more else "")
