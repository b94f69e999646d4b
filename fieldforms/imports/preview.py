"""The preview of an import: everything that it would do, worked out without storing anything."""

import hashlib
from collections import Counter, defaultdict
from functools import cached_property, partial
from typing import Any

from fieldforms.checks import RaisedFlag, SeasonRows, run_checks
from fieldforms.columns import Cells, known
from fieldforms.errors import InputError
from fieldforms.imports.choosing import choose_sheet_and_form
from fieldforms.imports.drafts import Draft, Progress
from fieldforms.imports.plan import APART, GONE, VOID_GONE, ImportPlan, ImportStep, make_plan
from fieldforms.models import FISH, FORMS, Season
from fieldforms.protocol import Protocol
from fieldforms.reading.answers import SHEET, answers_as_toml_block
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.findings import FileRow, Findings, ImportQuestion, format_row_numbers
from fieldforms.reading.rows.reader import read_sheet
from fieldforms.tables.grid import encoding_note, read_sheets

MAX_LISTED = 50


class Preview:
    """What importing a draft would do.

    The constructor reads the file, once. `plan_against` then sets the `plan`, and the rows it
    `voids`.
    """

    plan: ImportPlan
    voids: list[tuple[str, Cells]]

    def __init__(self, draft: Draft) -> None:
        self.draft, self.season = draft, draft.season
        self.progress = Progress(draft.season, draft.key)
        self.progress.report("Reading the file")
        content = draft.content()
        self.digest = hashlib.sha256(content).hexdigest()
        sheets = read_sheets(content, draft.name)
        if not sheets:
            raise InputError(f"{draft.name} is empty.")
        remembered = dict(self.season.project.remembered_answers.values_list("question", "answer"))
        self.findings = Findings(
            remembered | draft.answers, attended=True, tags_of=partial(_stored_tags, self.season)
        )
        self.sheet_names = list(sheets)
        self.sites = Sites(self.season.protocol)
        self.sheet_name, self.form = choose_sheet_and_form(sheets, draft, self.sites)
        sheet = read_sheet(sheets[self.sheet_name], self.form, self.sites, self.findings)
        self.columns = list(sheet.columns.values())
        if note := encoding_note(content):
            self.findings.note(note)
        if others := [name for name in sheets if name != self.sheet_name]:
            self.findings.note(f"Import the other sheets one by one: {', '.join(others)}.")
        # Stored with each change, and matched by the next import of this file: do not reword it.
        self.source = f"import of {draft.name} {self.sheet_name}".strip()[:200]
        which_sheet = {SHEET: self.sheet_name} if len(sheets) > 1 else {}
        self.answers_as_toml = answers_as_toml_block(self.form.table, self.findings, which_sheet)

    def plan_against(self, season: Season) -> None:
        """Plan the import against what the season holds now, which may raise one more question."""
        self.season, self.voids = season, []
        self.plan = ImportPlan()
        if self.findings.open_questions:
            return
        self.progress.report("Comparing with the stored rows")
        apart = dict.fromkeys(FISH, self.digest) if self.draft.answers.get(APART) else None
        self.plan = make_plan(season, self.findings.rows, source=self.source, apart=apart)
        # A file of the same name may be next week's, so only the same days are in doubt.
        days = {(step.table, step.row.cells.get("date")) for step in self.plan.added}
        gone = [(t, cells) for t, cells in self.plan.gone if (t, cells.get("date")) in days]
        if gone and not self.draft.pasted:
            question = ImportQuestion(
                key=GONE,
                text="An earlier import of this file had rows that this version lacks "
                f"({len(gone):,}), on days for which it has new ones. Are those corrections?",
                options={VOID_GONE: "Yes: void the earlier rows", "keep": "No: keep both"},
            )
            if self.findings.ask(question) == VOID_GONE:
                self.voids = gone

    @property
    def ready(self) -> bool:
        """Return whether every question is answered and there is something to store."""
        return not self.findings.open_questions and bool(self.plan.added or self.plan.changed)

    @property
    def token(self) -> str:
        """Return a digest of the outcome, to check that what is stored is what was shown."""
        digest = hashlib.sha256(repr([c["id"] for _, c in self.voids]).encode())
        for step in (*self.plan.added, *self.plan.changed):
            digest.update(step.change_id.bytes + step.row_id.bytes + repr(step.changes).encode())
        return digest.hexdigest()

    @cached_property
    def protocol(self) -> Protocol:
        """Return the season's protocol, with the sites and gears that the file would add."""
        return self.sites.with_new_sites()

    def flags(self) -> list[tuple[ImportStep, RaisedFlag]]:
        """Return the flags that the new and changed rows would get."""
        steps = [*self.plan.added, *self.plan.changed]
        season = _RowsAfter(self, steps)
        checked = self.progress.through(steps, "Checking the rows", len(steps))
        return [
            (step, doubt)
            for step in checked
            for doubt in run_checks(season.after[str(step.row_id)], season)
        ]

    def account(self) -> dict[str, Any]:
        """Return what becomes of every row of the file, as JSON."""
        plan, notes = self.plan, dict(self.findings.notes)
        if plan.corrected:
            said = "The stored row has been corrected or voided since, and that stands."
            notes[said] = [row.number for row in plan.corrected]
        notes |= {f"{name} is added to the season's sites.": [] for name in self.sites.added}
        notes |= {f"{gear} is added to the season's gears.": [] for gear in self.sites.added_gears}
        added = Counter(FORMS[step.table].title for step in plan.added)
        return {
            "table": self.form.table,
            "form": ", ".join(FORMS[table].title for table in self.findings.rows),
            "added": len(plan.added),
            "added_by_form": list(added.items()),
            "changed": len(plan.changed),
            "voided": len(self.voids),
            "here": len(plan.here),
            "here_rows": format_row_numbers([row.number for row in plan.here], MAX_LISTED),
            "left_out": len(self.findings.left_out),
            "reasons": [
                {
                    "reason": reason,
                    "count": len(rows),
                    "rows": format_row_numbers([row.number for row in rows], MAX_LISTED),
                    "texts": [[r.number, r.text] for r in rows[:MAX_LISTED] if r.text],
                }
                for reason, rows in self.findings.left_out_by_reason().items()
            ],
            "answers": self.answers_as_toml,
            "notes": [
                [note, format_row_numbers(rows) if rows else ""] for note, rows in notes.items()
            ],
        }

    def rows_after(self) -> tuple[dict[str, list[Cells]], set[str]]:
        """Return the new and changed rows by table, and the ids of the rows replaced or voided."""
        rows = defaultdict(list)
        for step in self.plan.added:
            rows[step.table].append(step.row.cells)
        for step in self.plan.changed:
            rows[step.table].append((step.stored or {}) | (step.changes or {}))
        replaced = {str(step.row_id) for step in self.plan.changed}
        return rows, replaced | {cells["id"] for _, cells in self.voids}

    def shares(self) -> list[tuple[str, int, list[float]]]:
        """Return each event's title, its fish, and the percentages with a length, sex and age."""
        return [
            (
                FORMS[table].title,
                len(rows),
                [_percent_recorded(rows, n) for n in ("length_mm", "sex", "age")],
            )
            for table, rows in self.findings.rows.items()
            if table in FISH and rows
        ]

    def totals(self) -> str:
        """Describe the new rows' totals, for a leader to check against the paper.

        An example is "261 fish, 215 of them tagged".
        """
        rows = [step.row.cells for step in self.plan.added if step.table == self.form.table]
        if self.form.table in FISH:
            return _fish_totals(rows, self.protocol) if rows else ""
        sums = {
            column.count_of: sum(row[name] for row in rows if known(row.get(name)))
            for name, column in self.form.columns.items()
            if column.count_of
        }
        return ", ".join(f"{total:,} {what}" for what, total in sums.items() if total)


def _stored_tags(season: Season, table: str) -> set[str]:
    return set(FORMS[table].of(season).live().values_list("tag_number_key", flat=True)) - {""}


def _percent_recorded(rows: list[FileRow], name: str) -> float:
    cells = Counter(row.cells.get(name) for row in rows)
    recorded = sum(n for cell, n in cells.items() if known(cell) and cell not in ("U", "R.R"))
    return 100 * recorded / len(rows)


def _fish_totals(fish: list[Cells], protocol: Protocol) -> str:
    def size_class(each: Cells) -> str | None:
        length = each.get("length_mm")
        return protocol.size_class_of(length) if isinstance(length, int) else each.get("size_class")

    tagged = Counter(size_class(each) for each in fish if known(each.get("tag_number")))
    names = [size.name for size in reversed(protocol.size_classes) if tagged[size.name]]
    classes = ", ".join(f"{tagged[name]:,} {name}" for name in names)
    text = f"{len(fish):,} fish, {tagged.total():,} of them tagged"
    return f"{text}: {classes}" if names else text


class _RowsAfter(SeasonRows):
    """The season as the checks would see it after the import."""

    def __init__(self, preview: Preview, steps: list[ImportStep]) -> None:
        super().__init__(preview.season)
        self.protocol = preview.protocol
        blank = {
            table: dict.fromkeys(f.columns) | {"voided": False} for table, f in self.forms.items()
        }
        self.after: dict[str, Cells] = {
            (row_id := str(step.row_id)): (step.stored or blank[step.table])
            | (step.changes or step.row.cells)
            | {"id": row_id, "table": step.table}
            for step in steps
        }
        replaced = self.after.keys() | {cells["id"] for _, cells in preview.voids}
        for table in {step.table for step in steps}:
            rows = self.all(table)
            rows[:] = [row for row in rows if row["id"] not in replaced]
            rows += [row for row in self.after.values() if row["table"] == table]
