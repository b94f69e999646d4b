"""Give a column's values a meaning each: keep the row, leave it out, or set one of its cells.

This is how a sheet is narrowed to one species, year, project or direction, and how a status or a
comment decides a fish's fate. `value_questions` finds the values that must be given a meaning.
"""

from collections import defaultdict

from fieldforms.columns.base import quoted
from fieldforms.reading.answers import split_key
from fieldforms.reading.columns.column_values import Value, value_key
from fieldforms.reading.columns.file_columns import FileColumn, Texts
from fieldforms.reading.findings import (
    EVERY_VALUE,
    KEEP,
    LEAVE_OUT,
    MAX_STRAY_ROWS,
    Findings,
    ImportQuestion,
)

MAX_VALUES_ASKED = 200


class ValueMeanings:
    """The meanings of a sheet's values, and what they do to its rows, by row number."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.left_out: dict[int, str] = {}  # each row's reason
        self.cells: dict[int, Texts] = defaultdict(dict)
        self.given: dict[str, dict[str, str]] = defaultdict(dict)
        for key, meaning in findings.answers.items():
            kind, names = split_key(key)
            if kind == "value" and len(names) == 2 and meaning:
                self.given[names[0]][value_key(names[1])] = meaning

    def take_answers(self, column: FileColumn) -> None:
        """Apply the answers about a column's values. `keep` is short for one answer to each."""
        given, kept = self.given[column.name], self.findings.answers.get(f"keep:{column.name}")
        if not (given or kept):
            return
        listed = set(map(value_key, (kept or "").split("\n")))
        for key, value in column.all_values.distinct.items():
            if key in given or kept:
                keep = kept == EVERY_VALUE or key in listed
                value.meaning, value.answered = given.get(key, KEEP if keep else LEAVE_OUT), True
            if given.get(key, KEEP) != KEEP:
                self.findings.chosen[f"value:{column.name}:{value.text}"] = value.meaning
        self.findings.values_met |= {(column.name, key) for key in column.all_values.distinct}
        self.apply(column)

    def ask(self, column: FileColumn, values: list[Value], text: str, *meanings: str) -> None:
        """Ask what these values mean, if they have no answer. Some may have a suggested meaning.

        With no `meanings` to offer, the question is only which rows to keep.
        """
        for value in values:
            if value.answered:  # so that a command gets the same answer
                self.findings.chosen[f"value:{column.name}:{value.text}"] = value.meaning
            elif not value.doubted:
                value.meaning, value.doubted = "", True
        if not (unanswered := [v for v in values if not v.answered][:MAX_VALUES_ASKED]):
            return
        listed = ", ".join(f"{quoted(value.text)} ({value.rows:,})" for value in unanswered[:6])
        question = ImportQuestion(
            key=f"{'value' if meanings else 'keep'}:{column.name}",
            text=text,
            cause=f"The column {quoted(column.heading)} holds {listed}. {text}",
            options=dict.fromkeys([*meanings, KEEP, LEAVE_OUT], ""),
        )
        asked = self.findings.questions.setdefault(question.key, question)
        asked.values |= {value.text: value.meaning for value in unanswered}
        for value in unanswered if meanings and len(unanswered) <= MAX_STRAY_ROWS else ():
            cells = zip(column.all_values.rows, column.all_values.cells, strict=True)
            rows = [number for number, cell in cells if cell in value.spellings]
            asked.cells.append(
                (rows, f'The column {quoted(column.heading)} has "{value.text}". {text}')
            )
        self.findings.unsettled |= not all(asked.values.values())

    def apply(self, column: FileColumn) -> None:
        """Record what the meanings of a column's values do to their rows."""
        acting = (
            value
            for value in column.all_values.distinct.values()
            if value.meaning not in ("", KEEP)
        )
        if not (by_text := {text: value for value in acting for text in value.spellings}):
            return
        for number, text in zip(column.all_values.rows, column.all_values.cells, strict=True):
            if not (value := by_text.get(text)):
                continue
            said = f"{quoted(value.text)} under {quoted(column.heading)}"
            if value.meaning == LEAVE_OUT:
                self.left_out.setdefault(number, f"It has {said}")
            elif cell := value.meaning.partition(": ")[2]:
                self.cells[number][value.meaning.partition(": ")[0]] = cell
                self.findings.note(f"{said} is read as {value.meaning}.", number)
