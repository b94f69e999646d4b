"""Take in another copy of a season, such as a second camp's. Its ids and its history decide."""

import uuid
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from fieldforms.checks.flags import check_season, identity
from fieldforms.columns import Cells
from fieldforms.db.batches import batches
from fieldforms.db.inserting import Record, among, insert
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Change, Conflict, Flag, Season
from fieldforms.models.history import MADE
from fieldforms.sync.changes import CellParser, misfit, missing_cells
from fieldforms.sync.holding import holding
from fieldforms.sync.meeting import RowAccount, RowMeeting, alias
from fieldforms.sync.row_states import RowState, read_states, write_states

RowKey = tuple[str, uuid.UUID]  # a table and a row's id
# A change that was held in one copy has the fate that it met in the other.
PROGRESS: dict[str, int] = {"held": 0, "declined": 1, "applied": 2, "conflict": 2}


@dataclass
class SeasonCopy:
    """Another installation's account of a season. The long parts are read as they are needed."""

    rows: Iterable[tuple[str, uuid.UUID, Cells]]  # void ones too
    changes: Callable[[], Iterable[Record]]
    conflicts: list[Record]
    flags: Iterable[Record]


@dataclass
class CopyNews:
    """What a copy brought."""

    added: int = 0  # rows that count
    added_void: int = 0
    here: int = 0
    held: int = 0
    changes: int = 0
    changed: list[tuple[Cells, Cells]] = field(default_factory=list)  # a row, and its new cells
    conflicts: list[tuple[Cells, Record]] = field(default_factory=list)  # a row, and an offer
    ahead: list[Cells] = field(default_factory=list)  # rows that are not as the copy has them
    accepted: int = 0

    @property
    def alters_rows(self) -> bool:
        return bool(self.added or self.added_void or self.changed or self.changes)


def take_copy(*, season: Season, copy: SeasonCopy) -> CopyNews:
    """All or nothing. It passes a lock, so the caller must look at what it returns."""
    with holding(season) as current:
        return _Intake(current, copy).run()


class _Intake:
    def __init__(self, season: Season, copy: SeasonCopy) -> None:
        self.season, self.copy, self.news = season, copy, CopyNews()
        self.parser = CellParser(season.protocol)
        self.here = {
            (table, row_id)
            for table, form in FORMS.items()
            for row_id in form.of(season).values_list("row_id", flat=True)
        }
        self.authors: dict[RowKey, str] = {}
        self.edits: dict[RowKey, dict[str, int]] = defaultdict(dict)
        self.revisions: dict[RowKey, int] = {}
        # The rows with more of a past than one entry, whose two histories must be compared.
        self.to_meet = {(c["table"], c["row_id"]) for c in copy.conflicts}
        self.their_cells: dict[RowKey, Cells] = {}

    def run(self) -> CopyNews:
        season, start = self.season, self.season.revision
        insert(Change, self._changes_to_copy(), season_id=season.pk)
        unmet = [c for c in self.copy.conflicts if (c["table"], c["row_id"]) not in self.here]
        insert(Conflict, unmet, season_id=season.pk)
        for some in batches(self.copy.rows):
            self._take_rows(some)
        self._meet()
        flags = self._take_flags()
        if season.revision != start:
            check_season(season)  # this release may also check what the copy's did not
        self._accept(flags)
        return self.news

    def _changes_to_copy(self) -> Iterator[Record]:
        """Those of rows that are new here, and those that wait for a leader, word for word."""
        stored = self.season.changes.values_list("change_id", "row_id", "status")
        known = {change_id: (row_id, status) for change_id, row_id, status in stored.iterator()}
        for change in self.copy.changes():
            row, made = (change["table"], change["row_id"]), change["status"] in MADE
            if known and known.get(change["change_id"], row[1:])[0] != row[1]:
                change["change_id"] = alias(change)
                self.to_meet.add(row)
            if change["before"] and row in self.here:
                self.to_meet.add(row)
            if known and (ours := known.get(change["change_id"])):
                if PROGRESS[change["status"]] <= PROGRESS[ours[1]]:
                    if change.get("versions"):
                        self.to_meet.add(row)
                    continue
                self.season.changes.filter(change_id=change["change_id"]).delete()
            if not made:
                self.news.held += change["status"] == Change.Status.HELD
            elif row in self.here:
                self.to_meet.add(row)
                continue
            elif change["before"]:
                self.edits[row] |= dict.fromkeys(change["after"], change["revision"])
                self.revisions[row] = change["revision"]
            elif change["after"]:
                self.authors.setdefault(row, change["author"])
            yield change

    def _take_rows(self, rows: list[tuple[str, uuid.UUID, Cells]]) -> None:
        new: list[RowState] = []
        both: dict[str, dict[uuid.UUID, Cells]] = defaultdict(dict)
        for table, row_id, fields in rows:
            form, row = FORMS[table], (table, row_id)
            cells, errors = self.parser.parse(form, fields)
            if errors := missing_cells(form, fields) | errors:
                raise InputError(misfit(self.season.slug, errors))
            if row in self.to_meet:
                self.their_cells[row] = cells
            if row in self.here:
                both[table][row_id] = cells
                continue
            self.season.revision += 1
            counters = self.revisions.pop(row, 1), self.season.revision, self.edits.pop(row, {})
            author = self.authors.pop(row, "")
            new.append(RowState(self.parser.forms[table], row_id, cells, author, *counters))
        write_states(self.season, new)
        void = sum("voided" in state.filled for state in new)
        self.news.added += len(new) - void
        self.news.added_void += void
        for table, theirs in both.items():
            self.news.here += len(theirs)
            names = (*self.parser.forms[table].columns, "voided")
            for ours in FORMS[table].of(self.season).filter(row_id__in=among(theirs)).cells():
                cells = theirs[row_id := uuid.UUID(ours["id"])]
                if any(ours[n] != cells.get(n, False if n == "voided" else None) for n in names):
                    self.their_cells[table, row_id] = cells

    def _meet(self) -> None:
        theirs = {row: RowAccount(cells) for row, cells in self.their_cells.items()}
        for change in self.copy.changes() if theirs else ():
            if change["status"] in MADE and (row := (change["table"], change["row_id"])) in theirs:
                theirs[row].changes.append(change)
        for conflict in self.copy.conflicts:
            if (row := (conflict["table"], conflict["row_id"])) in theirs:
                theirs[row].conflicts.append(conflict)
        for table in FORMS:
            for ids in batches(row_id for each, row_id in theirs if each == table):
                self._meet_some(table, {row_id: theirs[table, row_id] for row_id in ids})

    def _meet_some(self, table: str, theirs: dict[uuid.UUID, RowAccount]) -> None:
        season, news = self.season, self.news
        states = {state.id: state for state in read_states(season, table, theirs)}
        ours = {row_id: RowAccount(state.values()) for row_id, state in states.items()}
        of_these = {"table": table, "row_id__in": among(theirs)}
        for change in season.changes.filter(status__in=MADE, **of_these).values():
            ours[change["row_id"]].changes.append(dict(change))
        for conflict in season.conflicts.filter(**of_these).values():
            ours[conflict["row_id"]].conflicts.append(dict(conflict))
        their_ids = (change["change_id"] for each in theirs.values() for change in each.changes)
        taken = {
            change_id
            for ids in batches(their_ids)
            for change_id in season.changes.filter(change_id__in=among(ids)).values_list(
                "change_id", flat=True
            )
        }
        for row_id, account in theirs.items():
            state, is_new = states[row_id], (table, row_id) not in self.here
            was = state.cells()
            meeting = RowMeeting(season, state, ours[row_id], account, is_new=is_new)
            meeting.store(self.parser, taken)
            news.changes += len(meeting.unheard)
            if meeting.cells:
                news.changed.append((was, meeting.cells))
            if state.values() != meeting.their_cells:
                news.ahead += [state.cells(), meeting.their_cells | {"table": table}]
            news.conflicts += [(state.cells(), offer) for offer in meeting.opened]

    def _take_flags(self) -> list[Record]:
        """Copy the flags of new rows. Return the answers that were given to those of the rest."""
        answered = []

        def of_new_rows() -> Iterator[Record]:
            for flag in self.copy.flags:
                if (flag["table"], flag["row_id"]) not in self.here:
                    yield flag
                elif flag["accepted_at"] and not flag["cleared_at"]:
                    answered.append(flag)

        self.season.revision += bool(self.news.added or self.news.added_void or self.news.held)
        insert(Flag, of_new_rows(), season_id=self.season.pk, season_revision=self.season.revision)
        return answered

    def _accept(self, flags: list[Record]) -> None:
        answers = {identity(f["row_id"], f["code"], f["context"]): f for f in flags}
        for flag in self.season.flags.open() if answers else ():
            if answer := answers.get(identity(flag.row_id, flag.code, flag.context)):
                self.season.revision += 1
                self.news.accepted += Flag.objects.filter(pk=flag.pk).update(
                    season_revision=self.season.revision,
                    **{name: answer[name] for name in ("accepted_at", "accepted_by", "reason")},
                )
