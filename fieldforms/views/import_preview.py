"""What an import's preview page shows."""

from collections import defaultdict
from typing import Any

from fieldforms.imports.plan import GONE, ImportPlan
from fieldforms.imports.preview import MAX_LISTED, Preview
from fieldforms.models import FORMS

ROWS_SHOWN = 12
LONGEST_LIST = 4 * MAX_LISTED


def preview_context(preview: Preview) -> dict[str, Any]:
    plan, overlaps = preview.plan, len(preview.outcomes) > 1
    return {
        "preview": preview,
        "account": preview.account(),
        "count_changes": preview.count_changes(plan) if preview.outcome else [],
        "outcomes": [(each, _totals(preview, each.plan)) for each in preview.outcomes if overlaps],
        "gone": [cells | {"table": table} for table, cells in plan.gone[:MAX_LISTED]],
        "gone_answer": preview.draft.answers.get(GONE),
        "unread": {
            heading: counts.most_common() for heading, counts in preview.findings.unread.items()
        },
        **_flags(preview),
        **_first_rows(preview),
        "changes": [
            (step, name, step.stored[name], cell)
            for step in plan.changed[:MAX_LISTED]
            if step.stored and step.changes
            for name, cell in step.changes.items()
        ],
        "changes_listed": min(len(plan.changed), MAX_LISTED),
    }


def _totals(preview: Preview, plan: ImportPlan) -> list[int]:
    """Return the season's M, C and R after a plan, over all size classes."""
    by_class = ([after for _, after in counts] for _, counts in preview.count_changes(plan))
    return [sum(each) for each in zip(*by_class, strict=True)]


def _flags(preview: Preview) -> dict[str, Any]:
    flags, flagged = defaultdict(list), set()
    for step, flag in preview.flags():
        flags[flag.code].append((step.row.number, flag.message))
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
