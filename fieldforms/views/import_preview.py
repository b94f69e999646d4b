"""What the preview page shows, and the answers that it sends back."""

from collections import defaultdict
from typing import Any

from django.http import QueryDict

from fieldforms import hooks
from fieldforms.imports.choosing import FORM
from fieldforms.imports.drafts import Draft
from fieldforms.imports.plan import APART
from fieldforms.imports.preview import MAX_LISTED, Preview
from fieldforms.models import FORMS
from fieldforms.reading.answers import SHEET
from fieldforms.reading.findings import IN_COMMENT, LEAVE_OUT, UNANSWERED, format_row_numbers
from fieldforms.reading.headings import targets
from fieldforms.reading.rows.unreadable import ALL_UNREADABLE

ROWS_SHOWN = 12
LONGEST_LIST = 4 * MAX_LISTED


def take_answers(posted: QueryDict, draft: Draft) -> None:
    """Each answer comes as its key, what was chosen or written, and what the page had shown."""
    fields = {name: str(posted[name]).replace("\0", "") for name in posted}
    for name, key in fields.items():
        if name.startswith("key-"):
            place = name.removeprefix("key-")
            answer = fields.get(f"written-{place}", "").strip() or fields.get(f"chosen-{place}", "")
            ticked = [each.replace("\0", "")[:100] for each in posted.getlist(f"tick-{place}")]
            if answer != fields.get(f"shown-{place}"):
                draft.answers[key.replace("\r\n", "\n")] = "\n".join(ticked) or answer[:100]
    if column := fields.get("keep-by"):
        draft.answers[f"keep:{column}"] = UNANSWERED
    draft.save()


def preview_context(preview: Preview) -> dict[str, Any]:
    answers = preview.draft.answers
    return {
        "preview": preview,
        "count_changes": hooks.count_changes(preview),
        "account": preview.account(),
        "choices": {"form": FORM, "sheet": SHEET, "apart": APART, "unreadable": ALL_UNREADABLE},
        "ticked": {"apart": answers.get(APART), "unreadable": answers.get(ALL_UNREADABLE)},
        **_questions(preview),
        **_columns(preview),
        **_flags(preview),
        **_first_rows(preview),
        "changes": [
            (step, name, step.stored[name], cell)
            for step in preview.plan.changed[:LONGEST_LIST]
            if step.stored and step.changes
            for name, cell in step.changes.items()
        ],
    }


def _questions(preview: Preview) -> dict[str, Any]:
    questions = list(preview.findings.questions.values())
    unreadable = [q for q in questions if IN_COMMENT in q.options and q.column and not q.presumed]
    # Many unreadable cells mean a wrong column, and would bury the other questions.
    unlisted = {q.key for q in sorted(unreadable, key=lambda q: bool(q.answer))[MAX_LISTED:]}
    listed = [q for q in questions if q.key not in unlisted][:LONGEST_LIST]
    return {
        "waiting": len(preview.findings.open_questions),
        "questions": [(q, format_row_numbers(q.rows) if q.rows else "") for q in listed],
        "unreadable": len(unreadable),
        "unlisted": len(questions) - len(listed),
    }


def _columns(preview: Preview) -> dict[str, Any]:
    others = {IN_COMMENT: "Keep in the comment", LEAVE_OUT: "Leave out"}
    return {
        "columns": [(column, targets(column.form) | others) for column in preview.columns],
        "keep_by": [
            column
            for column in preview.columns
            if column.form.table == preview.form.table and column.samples
            if f"keep:{column.name}" not in preview.findings.questions
        ],
        "unanswered": UNANSWERED,
    }


def _flags(preview: Preview) -> dict[str, Any]:
    flags, flagged = defaultdict(list), set()
    for step, doubt in preview.flags():
        flags[doubt.code].append((step.row.number, doubt.message))
        flagged.add(step.row_id)
    return {
        "flagged": len(flagged),
        "flags": [(code, len(each), each[:MAX_LISTED]) for code, each in flags.items()],
    }


def _first_rows(preview: Preview) -> dict[str, Any]:
    """Return a few of the new rows, in the columns that they fill."""
    if not (added := preview.plan.added):
        return {"headings": [], "rows": []}
    table = added[0].table
    rows = [step.row for step in added if step.table == table][:ROWS_SHOWN]
    columns = [
        column
        for column in FORMS[table].under(preview.protocol).columns.values()
        if any(row.cells.get(column.name) is not None for row in rows)
    ]
    return {
        "headings": columns,
        "rows": [(row.number, [row.cells.get(c.name) for c in columns]) for row in rows],
    }
