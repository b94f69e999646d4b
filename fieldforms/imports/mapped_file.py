"""A draft, read with its answers and with what the project has confirmed for earlier files."""

import re
from functools import cached_property, partial
from itertools import chain

from django.utils import timezone

from fieldforms import hooks
from fieldforms.columns import tag_key
from fieldforms.errors import InputError
from fieldforms.imports.choosing import FORM, choose_sheet_and_form
from fieldforms.imports.drafts import Draft, Progress
from fieldforms.models import FISH, FORMS, ConfirmedLayout, Season
from fieldforms.protocol import Protocol
from fieldforms.reading.answers import SHEET, answers_as_toml_block, split_key
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.findings import KEEP, LEAVE_OUT, NEW, Findings
from fieldforms.reading.rows.reader import read_sheet
from fieldforms.tables.grid import encoding_note, read_sheets

# The kinds of answer that hold for the next file of a layout. The rest are about one file's rows.
OF_THE_LAYOUT = {"column", "value", "event", "event at", "date order", "age notation", "untagged"}
OF_THE_LAYOUT |= {"all marked", "tag words", "repeated tags", "unmarked with a tag"}
OF_THE_LAYOUT |= {"short lengths"}
ALSO_OF_THE_LAYOUT = {"lacks:captures:gear"}


class MappedFile:
    """The rows that a draft's sheet gives, and the meaning of each of its columns."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.season = draft, draft.season
        self.progress = Progress(draft.season, draft.key)
        self.progress.report("Reading the file")
        content = draft.content()
        sheets = read_sheets(content, draft.name)
        if not sheets:
            raise InputError(f"{draft.name} is empty.")
        self.sheet_names, self.sites = list(sheets), Sites(self.season.protocol)
        layouts = {(each.table, each.signature): each for each in self.season.project.layouts.all()}
        self.choice = choose_sheet_and_form(sheets, draft, self.sites, layouts)
        self.sheet_name, self.form = self.choice.sheet, self.choice.form
        self.layout = layouts.get((self.form.table, self.choice.signature))
        self.findings = self._recall([e for e in layouts.values() if e.table == self.form.table])
        sheet = read_sheet(sheets[self.sheet_name], self.form, self.sites, self.findings)
        self.columns = list(sheet.columns.values())
        if (
            self.form.table in FISH
            and not draft.answers.get(FORM)
            and self._may_be_the_other_event()
        ):
            self.choice.sure = False
        if note := encoding_note(content):
            self.findings.note(note)
        which_sheet = {SHEET: self.sheet_name} if len(sheets) > 1 else {}
        self.answers_as_toml = answers_as_toml_block(self.form.table, self.findings, which_sheet)

    def _may_be_the_other_event(self) -> bool:
        """Return whether the tags go against the form, since both events' files may look alike."""
        rows = [row.cells for row in self.findings.rows[self.form.table] if "id" not in row.cells]
        tagged = {tag_key(cells.get("tag_number")): cells["date"] for cells in rows}
        tagged.pop("", None)
        captures = FORMS["captures"].of(self.season).live().values_list("tag_number_key", "date")
        released = {key: str(date) for key, date in captures if key in tagged} if tagged else {}
        if self.form.table == "captures":
            seen_again = sum(date != tagged[key] for key, date in released.items())
            return seen_again >= max(2, len(tagged) / 2)
        return len(tagged) >= max(10, 0.9 * len(rows)) and not released

    def _recall(self, layouts: list[ConfirmedLayout]) -> Findings:
        """Return findings that start from what the project has said before.

        A new layout starts from what was said of the same headings in other layouts.
        """
        said = dict(self.season.project.remembered_answers.values_list("question", "answer"))
        targets = {key: said.pop(key) for key in list(said) if split_key(key)[0] == "column"}
        if self.layout:
            targets, said = self.layout.targets, said | self._answers_of(self.layout)
        elif self.choice.has_own_names:
            targets = {}
        else:
            for key, answer in chain.from_iterable(self._answers_of(e).items() for e in layouts):
                if (kind := split_key(key)[0]) in ("column", "value"):
                    (targets if kind == "column" else said)[key] = answer
        return Findings(
            _overlaid(said, self.draft.answers),
            attended=True,
            confirmed=targets,
            tracked=self.layout.tracked if self.layout else (),
            tags_of=partial(_stored_tags, self.season),
        )

    def _answers_of(self, layout: ConfirmedLayout) -> dict[str, str]:
        """Return a layout's answers, except about values that may be another season's years."""
        return {
            key: answer
            for key, answer in layout.answers.items()
            if layout.year == self.season.year or not re.match(r"value:[^:]*:.*\d\d", key)
        }

    @property
    def needs_mapping(self) -> bool:
        """Return whether someone must see the mapping page before the preview."""
        if self.findings.open_questions or not self.choice.sure:
            return True
        if self.draft.confirmed is not None:
            return not self.draft.confirmed
        filled = [column for column in self.columns if column.samples]
        if self.layout:
            return any(column.key not in self.layout.targets for column in filled)
        unheaded = any(c.is_unread and c.heading not in self.choice.headings for c in filled)
        return unheaded or not self.choice.has_own_names

    @cached_property
    def protocol(self) -> Protocol:
        """Return the season's protocol, with the sites and gears that the file would add."""
        return self.sites.with_new_sites()

    def headcounts(self) -> hooks.Headcounts:
        """Return M, C and R from this file's fish and the season's other forms."""
        rows = {table: [row.cells for row in found] for table, found in self.findings.rows.items()}
        replaced = None if self.form.table in FISH else ()
        return hooks.headcounts(self.season, self.protocol, rows, replaced) or {}

    def remember(self) -> None:
        """Save what this layout, its codes and its sites mean, for the project's next file."""
        project, answers = self.season.project, self._answers_of(self.layout) if self.layout else {}
        for key, answer in self.draft.answers.items():
            kind = split_key(key)[0]
            if kind in ("code", "site") and answer not in (NEW, LEAVE_OUT):
                project.remembered_answers.update_or_create(
                    question=key[:400], defaults={"answer": answer}
                )
            elif kind in OF_THE_LAYOUT or key in ALSO_OF_THE_LAYOUT:
                answers = _overlaid(answers, {key: answer})
        if not self.choice.signature:
            return  # a sheet with no header has no layout to know it by
        tracked = set(self.layout.tracked if self.layout else ())
        for column in (c for c in self.columns if c.target != "comment"):
            few = column.all_values.are_few or not column.all_values.filled
            ruled = any(key.startswith(f"value:{column.name}:") for key in self.findings.chosen)
            if few and (column.is_unread or ruled):
                tracked.add(column.name)
                values = column.all_values.distinct.values()
                meanings = {f"value:{column.name}:{v.text}": v.meaning or KEEP for v in values}
                answers = _overlaid(answers, meanings)
        targets = {c.key: c.target for c in self.columns if c.samples or not c.is_unread}
        project.layouts.update_or_create(
            table=self.form.table,
            signature=self.choice.signature,
            defaults={
                "year": self.season.year,
                "targets": (self.layout.targets if self.layout else {}) | targets,
                "answers": answers,
                "tracked": sorted(tracked),
                "used_at": timezone.now(),
            },
        )


def _overlaid(older: dict[str, str], newer: dict[str, str]) -> dict[str, str]:
    """Return both with the newer last, since the later of two spellings of a value holds."""
    return {key: answer for key, answer in older.items() if key not in newer} | newer


def _stored_tags(season: Season, table: str) -> set[str]:
    return set(FORMS[table].of(season).live().values_list("tag_number_key", flat=True)) - {""}
