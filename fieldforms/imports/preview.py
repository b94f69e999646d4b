"""Everything that importing a draft would do, worked out without storing anything."""

import hashlib
from collections import Counter
from functools import cached_property, partial
from typing import Any

from fieldforms.checks import Doubt, SeasonRows, doubts_about
from fieldforms.columns import Cells
from fieldforms.errors import InputError
from fieldforms.imports.drafts import PASTED, Draft, Progress
from fieldforms.models import FORMS, Season
from fieldforms.protocol import Protocol
from fieldforms.tables.findings import Findings, Question, rows_in_words
from fieldforms.tables.grid import Grid, read_sheets
from fieldforms.tables.headings import FISH, guess, heading_key
from fieldforms.tables.pages import score
from fieldforms.tables.plan import Plan, Step, make_plan
from fieldforms.tables.reading import read_sheet
from fieldforms.tables.sites import Sites

FORM, SHEET, APART, VOID_GONE = "form", "sheet", "apart", "void"
MOST_LISTED = 50


class Preview:
    """Reading the file is done once. `work_out` then gives it a `plan`, and the rows it `voids`."""

    plan: Plan
    voids: list[tuple[str, Cells]]

    def __init__(self, draft: Draft) -> None:
        self.draft, self.season = draft, draft.season
        self.progress = Progress(draft.season, draft.key)
        self.progress.tell("Reading the file")
        content = draft.content()
        self.digest = hashlib.sha256(content).hexdigest()
        sheets = read_sheets(content, draft.name)
        if not sheets:
            raise InputError(f"{draft.name} is empty.")
        remembered = dict(self.season.project.remembered_answers.values_list("question", "answer"))
        self.findings = Findings(remembered | draft.answers, attended=True)
        self.sheet_names = list(sheets)
        self.sheet_name, table = _choose(sheets, draft.answers)
        self.form = FORMS[table]
        self.sites = Sites(self.season.protocol)
        sheet = read_sheet(sheets[self.sheet_name], self.form, self.sites, self.findings)
        self.columns = list(sheet.columns.values())
        if others := [name for name in sheets if name != self.sheet_name]:
            self.findings.note(f"Import the other sheets one by one: {', '.join(others)}.")
        self.source = f"import of {draft.name} {self.sheet_name}".strip()[:200]

    def work_out(self, season: Season) -> None:
        """Compare the rows with what a season holds now. It may raise one more question."""
        self.season, self.voids = season, []
        self.plan = Plan()
        if self.findings.open_questions:
            return
        self.progress.tell("Comparing with the stored rows")
        apart = self.digest if self.draft.answers.get(APART) else ""
        self.plan = make_plan(season, self.findings.rows, source=self.source, apart=apart)
        # A file of the same name may be next week's, so only the same days are in doubt.
        days = {(step.table, step.row.cells.get("date")) for step in self.plan.added}
        gone = [(t, cells) for t, cells in self.plan.gone if (t, cells.get("date")) in days]
        if gone and self.draft.name != PASTED:
            question = Question(
                key="gone",
                text="An earlier import of this file had rows that this version lacks "
                f"({len(gone):,}), on days for which it has new ones. Are those corrections?",
                options={VOID_GONE: "Yes: void the earlier rows", "keep": "No: keep both"},
            )
            if self.findings.ask(question) == VOID_GONE:
                self.voids = gone

    @property
    def ready(self) -> bool:
        return not self.findings.open_questions and bool(self.plan.added or self.plan.changed)

    @property
    def token(self) -> str:
        """Changes whenever the outcome would, so that what is stored is what was shown."""
        digest = hashlib.sha256(repr([c["id"] for _, c in self.voids]).encode())
        for step in (*self.plan.added, *self.plan.changed):
            digest.update(step.change_id.bytes + step.row_id.bytes + repr(step.changes).encode())
        return digest.hexdigest()

    @cached_property
    def protocol(self) -> Protocol:
        return self.sites.with_new_sites()

    def flags(self) -> list[tuple[Step, Doubt]]:
        """The flags that the new and changed rows would get."""
        steps = [*self.plan.added, *self.plan.changed]
        season = _RowsAfter(self, steps)
        checked = self.progress.through(steps, "Checking the rows", len(steps))
        return [
            (step, doubt)
            for step in checked
            for doubt in doubts_about(season.after[str(step.row_id)], season)
        ]

    def account(self) -> dict[str, Any]:
        """What became of every row of the file, as JSON."""
        plan, notes = self.plan, dict(self.findings.notes)
        if plan.corrected:
            said = "The stored row has been corrected or voided since, and that stands."
            notes[said] = [row.number for row in plan.corrected]
        notes |= {f"{name} is added to the season's sites.": [] for name in self.sites.added}
        added = Counter(FORMS[step.table].title for step in plan.added)
        return {
            "table": self.form.table,
            "form": ", ".join(FORMS[table].title for table in self.findings.rows),
            "added": len(plan.added),
            "added_by_form": list(added.items()),
            "changed": len(plan.changed),
            "voided": len(self.voids),
            "here": len(plan.here),
            "here_rows": rows_in_words([row.number for row in plan.here], MOST_LISTED),
            "left_out": len(self.findings.left_out),
            "reasons": [
                {
                    "reason": reason,
                    "count": len(rows),
                    "rows": rows_in_words([row.number for row in rows], MOST_LISTED),
                    "texts": [[r.number, r.text] for r in rows[:MOST_LISTED] if r.text],
                }
                for reason, rows in self.findings.left_out_by_reason().items()
            ],
            "notes": [[note, rows_in_words(rows) if rows else ""] for note, rows in notes.items()],
        }

    def fish_in_words(self) -> str:
        """Totals that a leader can hold against the paper: "261 fish, 215 of them tagged"."""
        fish = [
            s.row.cells for s in self.plan.added if s.table == self.form.table and s.table in FISH
        ]
        if not fish:
            totalled = [
                c for c in self.form.columns.values() if c.unit == "fish" and c.kind == "integer"
            ]
            sums = {
                c: sum(n for s in self.plan.added if isinstance(n := s.row.cells.get(c.name), int))
                for c in totalled
            }
            return ", ".join(
                f"{n:,} {c.label.removeprefix('Count of ')}" for c, n in sums.items() if n
            )
        tagged = Counter(
            self.protocol.size_class_of(length)
            if isinstance(length := f.get("length_mm"), int)
            else f.get("size_class")
            for f in fish
            if f.get("tag_number") not in (None, "NE")
        )
        classes = [
            f"{tagged[c.name]:,} {c.name}"
            for c in self.protocol.size_classes[::-1]
            if tagged[c.name]
        ]
        return (
            f"{len(fish):,} fish, {tagged.total():,} of them tagged"
            + f": {', '.join(classes)}" * bool(classes)
        )


def _choose(sheets: dict[str, Grid], answers: dict[str, str]) -> tuple[str, str]:
    """The sheet and the form: those chosen, or else the pair that fit each other best."""
    names = [name for name in sheets if name == answers.get(SHEET)] or list(sheets)
    tables = [table for table in FORMS if table == answers.get(FORM)] or list(FORMS)

    def fit(pair: tuple[str, str]) -> tuple[bool, int]:
        name, form = pair[0], FORMS[pair[1]]
        rows = [row for row in sheets[name][:20] if len(row) < 100]
        best = max((score(row, partial(guess, form=form)) for row in rows), default=0)
        named = heading_key(name) in (heading_key(form.table), heading_key(form.title))
        return named, best - (
            not form.office and "date" not in {guess(h, form) for r in rows for h in r}
        )

    return max(((name, table) for name in names for table in tables), key=fit)


class _RowsAfter(SeasonRows):
    """The season as the checks would see it after the import."""

    def __init__(self, preview: Preview, steps: list[Step]) -> None:
        super().__init__(preview.season)
        self.protocol = preview.protocol
        blank = {
            table: dict.fromkeys(form.columns) | {"voided": False} for table, form in FORMS.items()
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
