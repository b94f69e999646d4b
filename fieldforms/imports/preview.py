"""The preview of an import: everything that it would do, worked out without storing anything."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from typing import Any

from fieldforms import hooks
from fieldforms.checks import RaisedFlag, SeasonRows, run_checks
from fieldforms.columns import Cell, Cells, known
from fieldforms.imports.comparison import Comparison, Overlap
from fieldforms.imports.mapped_file import MappedFile
from fieldforms.imports.plan import (
    GONE,
    VOID_GONE,
    ImportPlan,
    ImportStep,
)
from fieldforms.models import FISH, FORMS, Season
from fieldforms.protocol import Protocol
from fieldforms.reading.findings import KEEP, FileRow, format_row_numbers

MAX_LISTED = 50
OVERLAP, OTHER_FISH = "overlap", "other fish"
MAX_SOURCES_OFFERED = 4
NUMBER_USED_TWICE = "fish_number_used_twice"  # the code of a flag


@dataclass
class Outcome:
    """What the import would do, under one answer about the stored fish that it overlaps."""

    overlaps: list[Overlap]  # with the sources of which it is a newer version; none for other fish
    plan: ImportPlan
    suggested: bool = False

    @property
    def answer(self) -> str:
        return " ".join(dict.fromkeys(each.source.key for each in self.overlaps)) or OTHER_FISH

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(each.source.name for each in self.overlaps))


class Preview(MappedFile):
    """What importing a draft would do.

    The constructor reads the file, once. `plan_against` then sets the `plan`, and the rows it
    `voids`. If the file overlaps stored fish, it sets the `outcomes` to choose from too.
    """

    plan: ImportPlan
    voids: list[tuple[str, Cells]]
    outcomes: list[Outcome]
    outcome: Outcome | None  # None until one is chosen

    @property
    def source(self) -> str:
        # Stored with each change, and matched by the next import of this file: do not reword it.
        return f"import of {self.draft.name} {self.sheet_name}".strip()[:200]

    def plan_against(self, season: Season) -> None:
        """Plan the import against what the season holds now."""
        self.season, self.voids, self.outcomes, self.outcome = season, [], [], None
        self.plan = ImportPlan()
        if self.findings.open_questions:
            return
        self.progress.report("Comparing with the stored rows")
        comparison = Comparison(season, self.findings.rows, label=self.source)
        self.outcomes = self._outcomes(comparison)
        answer = OTHER_FISH if len(self.outcomes) == 1 else self.draft.answers.get(OVERLAP)
        # There is nothing to ask about a file that is stored already, just as it is.
        stored = (e for e in self.outcomes if not (e.plan.added or e.plan.changed or e.plan.gone))
        self.outcome = next((e for e in self.outcomes if e.answer == answer), next(stored, None))
        if not self.outcome:
            return
        self.plan = self.outcome.plan
        if self.form.table not in FISH:
            # A file of the same name may be next week's, so only the same days are in doubt.
            days = {step.row.cells.get("date") for step in self.plan.added if not self.draft.pasted}
            self.plan.gone = [
                (t, cells) for t, cells in self.plan.gone if cells.get("date") in days
            ]
        if self.draft.answers.get(GONE) == VOID_GONE:
            self.voids = self.plan.gone

    def _outcomes(self, comparison: Comparison) -> list[Outcome]:
        """Return the outcome for other fish, and for a newer version of each likely source."""
        found = [overlap for table in comparison.tables for overlap in comparison.overlaps(table)]
        found.sort(key=lambda overlap: -overlap.agreeing)
        keys = list(dict.fromkeys(each.source.key for each in found))
        likely = [key for key in keys if any(e.same_fish for e in found if e.source.key == key)]
        offered = [[], likely, *([key] for key in keys[:MAX_SOURCES_OFFERED]), keys]
        outcomes = [
            Outcome(
                [each for each in found if each.source.key in chosen],
                comparison.plan(dict.fromkeys(comparison.tables, chosen)),
                suggested=bool(likely) and list(chosen) == likely,
            )
            for chosen in dict.fromkeys(map(tuple, offered))
        ]
        # A file with an earlier one's name may be that file with a whole column corrected.
        outcomes[0].suggested = all(
            e.same_fish is False and e.source.label != self.source for e in found
        )
        return outcomes

    @property
    def waiting(self) -> bool:
        """Return whether a question, about the file or about the stored rows, needs an answer."""
        undecided = self.plan.gone and self.draft.answers.get(GONE) not in (VOID_GONE, KEEP)
        return bool(self.outcome is None or undecided)

    @property
    def ready(self) -> bool:
        """Return whether every question is answered and there is something to store."""
        return not self.waiting and bool(self.plan.added or self.plan.changed or self.voids)

    @property
    def token(self) -> str:
        """Return a digest of the outcome, to check that what is stored is what was shown."""
        digest = hashlib.sha256(repr([(c["id"], c["revision"]) for _, c in self.voids]).encode())
        for step in (*self.plan.added, *self.plan.changed):
            digest.update(step.change_id.bytes + step.row_id.bytes + repr(step.changes).encode())
        return digest.hexdigest()

    def flags(self) -> list[tuple[ImportStep, RaisedFlag]]:
        """Return the flags that the new and changed rows would get."""
        steps = [*self.plan.added, *self.plan.changed]
        season, shared = _RowsAfter(self, steps), self.shared_numbers()
        checked = self.progress.through(steps, "Checking the rows", len(steps))
        return [
            (step, flag)
            for step in checked
            for flag in run_checks(season.after[str(step.row_id)], season)
            if not (flag.code == NUMBER_USED_TWICE and flag.context["number"] in shared)
        ]

    def shared_numbers(self) -> set[Cell]:
        """Return the fish numbers that the leader has said another crew's fish may have too."""
        if len(self.outcomes) < 2 or not self.outcome or self.outcome.overlaps:
            return set()
        numbers = Counter(step.row.cells.get("fish_number") for step in self.plan.added)
        return {number for number, rows in numbers.items() if rows == 1}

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
            "sheet": self.sheet_name if len(self.sheet_names) > 1 else "",
            "other_sheets": [name for name in self.sheet_names if name != self.sheet_name],
            "version_of": self.outcome.names if self.outcome else [],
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

    def count_changes(self, plan: ImportPlan) -> list[tuple[str, list[tuple[int, int]]]]:
        """Return each size class's M, C and R before and after a plan, if it can change them."""
        rows: dict[str, list[Cells]] = {table: [] for table in self.findings.rows}
        before = hooks.headcounts(self.season, self.season.protocol, rows, ()) or {}
        for step in (*plan.added, *plan.changed):
            rows[step.table].append((step.stored or {}) | (step.changes or step.row.cells))
        replaced = {str(step.row_id) for step in plan.changed}
        replaced |= {cells["id"] for _, cells in self.voids if plan is self.plan}
        after = hooks.headcounts(self.season, self.protocol, rows, replaced) or {}
        return [(name, list(zip(before[name], after[name], strict=True))) for name in after]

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
    return f"{text}: {classes}" if names and len(protocol.size_classes) > 1 else text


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
