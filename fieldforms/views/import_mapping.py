"""What an import's mapping page shows. `imports.answering` takes what it sends back."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from fieldforms.columns import Code
from fieldforms.columns.base import quoted
from fieldforms.imports.choosing import FORM
from fieldforms.imports.mapped_file import MappedFile
from fieldforms.imports.plan import GONE
from fieldforms.imports.preview import OVERLAP
from fieldforms.models import FISH, FORMS, SeasonForm
from fieldforms.reading.answers import HEADING_KINDS, SHEET, split_key
from fieldforms.reading.columns.column_values import Value
from fieldforms.reading.columns.file_columns import FileColumn
from fieldforms.reading.findings import (
    IN_COMMENT,
    KEEP,
    LEAVE_OUT,
    ImportQuestion,
    format_row_numbers,
)
from fieldforms.reading.headings import COLUMN_OF_PART, targets
from fieldforms.reading.rows.tags import TAG_WORDS
from fieldforms.reading.rows.unreadable import COUNTING
from fieldforms.reading.sheet.value_meanings import MAX_VALUES_ASKED

MAX_QUESTIONS = 100
MAX_OPTIONAL_VALUES = 600  # with a menu each, past which only the values in doubt get one
VALUES_SHOWN = 4  # of a column that has many
NOT_READ = {IN_COMMENT: "Not read (kept in the comment)", LEAVE_OUT: "Not read (left out)"}
BY_VALUE = {IN_COMMENT: "By its values (kept in the comment)", LEAVE_OUT: "By its values only"}
ROW_MEANINGS = {KEEP: "Keep the row", LEAVE_OUT: "Skip the row"}
OWN_COUNTS = {"captures": "M", "spawning_ground": "C, R"}
COUNT_MEANINGS = {
    "captures": {
        "given_mark: Y": "Marked, with or without a tag",
        "fate: released unmarked": "Released unmarked",
        "fate: died": "Died",
        "fate: sacrificed": "Sacrificed",
        "fate: recapture": "Caught before in event 1",
        "event: 2": "A fish of event 2",
    },
    "spawning_ground": {
        "marked: Y": "Has this study's mark",
        "marked: N": "Unmarked",
        "checked_for_marks: N": "Not checked for marks",
        "lower_punch_present: Y": "Sampled before",
        "event: 1": "A fish of event 1",
    },
}
# Besides the columns that are counted from, these targets decide which rows count.
ALSO_COUNTING = {"date", "date_year", "event", "voided", "recovery_date", "tag_prefix"}
ALSO_COUNTING |= {"alternate_tag", "second_tag", "given_mark", "caught_before", "died_at_marking"}
ALSO_COUNTING |= {"checked_for_marks"}


@dataclass
class Control:
    """A menu, a box to write in, or both, that answers one key."""

    key: str
    label: str
    shown: str = ""  # an answer or a proposal. It is "" while the choice is open
    groups: dict[str, dict[str, str]] = field(default_factory=dict)  # options, under their headings
    write_in: str = ""
    asked: bool = False  # it needs an answer, so that even a suggestion is sent as one
    hint: str = ""
    error: str = ""

    @property
    def id(self) -> str:
        """Return a name for its field that stays the same when the page is drawn again."""
        return "a" + hashlib.sha256(self.key.encode()).hexdigest()[:12]

    @property
    def written(self) -> str:
        return "" if any(self.shown in group for group in self.groups.values()) else self.shown


@dataclass(eq=False)
class ColumnRow:
    """A column's place on the page."""

    column: FileColumn
    role: Control
    common: list[tuple[str, int]]  # its values, or the commonest of them
    others: int  # the number of values that are not among those
    prompts: list[str]
    meanings: list[tuple[Value, Control]]
    questions: list[Control]

    @property
    def has_meanings(self) -> bool:
        return any(value.doubted or value.meaning != KEEP for value, _ in self.meanings)

    @property
    def open_values(self) -> int:
        return sum(not control.shown for _, control in self.meanings)

    @property
    def controls(self) -> list[Control]:
        return [self.role, *(control for _, control in self.meanings), *self.questions]


def mapping_context(file: MappedFile) -> dict[str, Any]:
    draft, questions = file.draft, dict(file.findings.questions)
    listed = sorted(questions.values(), key=lambda question: bool(question.answer))[:MAX_QUESTIONS]
    loose = {q.key: q for q in listed if split_key(q.key)[0] not in HEADING_KINDS}
    rows: list[ColumnRow] = []
    for column in file.columns:
        roomy = sum(len(row.meanings) for row in rows) < MAX_OPTIONAL_VALUES
        rows.append(_column_row(column, file, loose, roomy=roomy))
    own = [row for row in rows if row.column.form.table == file.form.table]
    # The order is kept from then on, so that nothing moves while it is being changed.
    if not draft.leading:
        leading = sorted(filter(_may_change_a_count, own), key=lambda row: not _is_asked(row))
        draft.leading = [row.column.key for row in leading]
        draft.answers.setdefault(SHEET, file.sheet_name)
        if file.choice.sure:
            draft.answers[FORM] = file.form.table
        draft.save()
    by_key = {row.column.key: row for row in own}
    general = [*_sheet_and_form(file), *map(_control_for, loose.values())]
    controls = [*general, *(control for row in rows for control in row.controls)]
    counts = file.headcounts()
    return {
        "file": file,
        "general": general,
        "leading": [by_key[key] for key in draft.leading if key in by_key],
        "others": [row for row in own if row.column.key not in draft.leading],
        "other_event": [row for row in rows if row not in own],
        "other_event_asked": any(_is_asked(row) for row in rows if row not in own),
        "unlisted": len(questions) - len(listed),
        "blanks": sum(control.asked and not control.shown for control in controls),
        "counts": counts if file.choice.sure else {},
        "totals": [sum(each) for each in zip(*counts.values(), strict=True)],
        "own_counts": " and ".join(OWN_COUNTS[t] for t in FISH if t in file.findings.rows),
        "rows_read": sum(map(len, file.findings.rows.values())),
        "skipped": sum(bool(row.text) for row in file.findings.left_out),
        "page": json.dumps(
            {
                FORM: file.form.table,
                SHEET: file.sheet_name,
                "answers": {k: v for k, v in draft.answers.items() if k not in (OVERLAP, GONE)},
                "controls": {c.id: [c.key, "" if c.asked else c.shown] for c in controls},
            }
        ),
    }


def _sheet_and_form(file: MappedFile) -> list[Control]:
    forms, sure = {table: form.title for table, form in FORMS.items()}, file.choice.sure
    form = Control(FORM, "Form", file.form.table if sure else "", {"": forms}, asked=not sure)
    form.hint = "" if sure else "The file could be for more than one form."
    sheet = Control(SHEET, "Sheet", file.sheet_name, {"": {n: n for n in file.sheet_names}})
    return [sheet, form] if len(file.sheet_names) > 1 else [form]


def _control_for(question: ImportQuestion) -> Control:
    return Control(
        question.key,
        question.text,
        question.answer or question.suggestion,
        {"": question.options} if question.options else {},
        question.write_in,
        asked=question.answer is None,
        hint=format_row_numbers(question.rows).capitalize() if question.rows else "",
        error=question.refusal,
    )


def _column_row(
    column: FileColumn, file: MappedFile, loose: dict[str, ImportQuestion], *, roomy: bool
) -> ColumnRow:
    """Lay out one column, taking the questions that are about it out of `loose`."""
    questions, values = file.findings.questions, column.all_values
    doubt, is_own = questions.get(column.key), column.form.table == file.form.table
    about_values = [q for k in ("keep", "value") if (q := questions.get(f"{k}:{column.name}"))]
    ruled = any(key.startswith(f"value:{column.name}:") for key in file.findings.chosen)
    optional = roomy and not doubt and values.are_few and len(values.distinct) > 1
    listed = []
    if is_own and (about_values or ruled or optional):
        listed = [v for v in values.distinct.values() if values.are_few or v.doubted or v.answered]

    name = COLUMN_OF_PART.get(column.target, column.target)
    controls = [_control_for(loose.pop(key)) for key, q in list(loose.items()) if q.column == name]
    wordy = name == "tag_number" and any(" " in text or "#" in text for text in column.samples)
    if is_own and wordy and TAG_WORDS not in questions:
        controls.append(Control(TAG_WORDS, "Words to remove from each tag", write_in="Words"))

    common = values.counts.most_common(VALUES_SHOWN)
    others = len(values.counts) - len(common)
    if values.are_few and (column.is_unread or others < 3):
        common, others = [(value.text, value.rows) for value in values.distinct.values()], 0
    prompts = [doubt.text if doubt else column.warning, *map(_prompt_for_values, about_values)]
    role = _role_control(column, doubt)
    if any(value.meaning not in ("", KEEP) for value in listed):
        role.groups[""] |= BY_VALUE
    return ColumnRow(
        column,
        role,
        common,
        others,
        list(filter(None, prompts)) if is_own or doubt else [],
        [(value, _meaning_control(column, value)) for value in listed[:MAX_VALUES_ASKED]],
        controls,
    )


def _prompt_for_values(question: ImportQuestion) -> str:
    named = question.key.startswith("value:") and len(question.values) <= VALUES_SHOWN
    return f"{', '.join(map(quoted, question.values))}: {question.text}" if named else question.text


def _role_control(column: FileColumn, doubt: ImportQuestion | None) -> Control:
    labels = targets(column.form)
    likely = {t: labels[t] for t in (doubt.options if doubt else ()) if t in labels}
    rest = {t: labels[t] for t in sorted(labels, key=labels.__getitem__) if t not in likely}
    groups = {"": likely | NOT_READ, "Read it as": rest}
    return Control(
        column.key, column.heading, "" if doubt else column.target, groups, asked=bool(doubt)
    )


def _meaning_control(column: FileColumn, value: Value) -> Control:
    groups = {"": ROW_MEANINGS, **_cells_to_set(column.form)}
    if value.meaning and not any(value.meaning in group for group in groups.values()):
        groups[""] = groups[""] | {value.meaning: value.meaning}
    key = f"value:{column.name}:{value.text}"
    return Control(
        key, value.text, value.meaning, groups, asked=value.doubted and not value.answered
    )


def _cells_to_set(form: SeasonForm) -> dict[str, dict[str, str]]:
    """Return the cells that a value may set, by their headings in a menu."""
    offered = ("sex", "adipose_clip") if form.table in FISH else tuple(form.columns)
    codes = {
        f"{name}: {code}": f"{column.label}: {label}"
        for name in offered
        if isinstance(column := form.columns[name], Code)
        for code, label in column.labels.items()
    }
    groups = {"The fish is": COUNT_MEANINGS.get(form.table, {}), "Set a cell": codes}
    return {heading: options for heading, options in groups.items() if options}


def _is_asked(row: ColumnRow) -> bool:
    return any(control.asked for control in row.controls)


def _may_change_a_count(row: ColumnRow) -> bool:
    column = row.column
    if _is_asked(row) or row.has_meanings:
        return True
    if column.is_unread:
        return column.all_values.are_few and len(column.all_values.distinct) > 1
    return (
        bool(column.samples)
        and COLUMN_OF_PART.get(column.target, column.target) in COUNTING | ALSO_COUNTING
    )
