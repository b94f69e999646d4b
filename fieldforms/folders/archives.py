"""Load every season that a folder, an archive or a year's archive holds, all or nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from django.db import transaction

from fieldforms.errors import InputError
from fieldforms.folders import empty_seasons
from fieldforms.folders.files import YearFiles
from fieldforms.folders.loading import Outcome, store_folder
from fieldforms.folders.reading import SeasonFolder, read_folder
from fieldforms.models import Project, Season
from fieldforms.protocol import Protocol
from fieldforms.services.seasons import reason_not_to_delete
from fieldforms.sync.copies import MergeSummary


@dataclass
class SeasonLoad:
    """What became of one season. One that the user may not load has no `season` or `outcome`."""

    protocol: Protocol  # as the file has it
    notes: list[str]
    season: Season | None = None
    outcome: Outcome | None = None
    summary: MergeSummary = field(default_factory=MergeSummary)
    new_flags: int = 0
    new_project: bool = False
    has_history: bool = False
    earlier: Protocol | None = None  # of the empty season that it filled
    may_replace: bool = False  # whether it could take the place of the season it was offered on


@dataclass(frozen=True)
class Loader:
    """The terms of a load: who makes it, and what they may do. The defaults are a command's."""

    by: str = ""
    # Given None, it says whether they may create a project.
    may_lead: Callable[[Project | None], bool] = lambda project: True
    # A folder's edits and voids are reported only in notes, which is too little for a preview.
    updates_from_folders: bool = True
    # The season on whose page the file was offered, and whether a season of another slug takes its
    # place if it is empty. None leaves that to the evidence.
    offered_on: Season | None = None
    replace: bool | None = None
    verbose: bool = False  # whether to note every rule applied, and not only the summary

    def load(
        self, path: Path, *, commit: Callable[[list[SeasonLoad]], bool] = lambda loads: True
    ) -> list[SeasonLoad]:
        """Store each season at `path` that the user may lead, and return what became of each.

        Nothing is stored if it raises InputError, or if `commit` returns False for the result.
        """
        year = YearFiles(path)
        # Read before the transaction, which on SQLite keeps every other writer waiting. A year's
        # seasons are read inside it, so that only one is in memory at a time.
        folder = None if year.seasons else read_folder(path)
        with transaction.atomic():
            loads = [self._load_one(folder, self.offered_on)] if folder else self._load_year(year)
            if not commit(loads):
                transaction.set_rollback(True)
        return loads

    def _load_year(self, year: YearFiles) -> list[SeasonLoad]:
        year.check()
        loads = []
        for name in year.seasons:
            with year.season_path(name) as inner, _errors_naming(name, inner):
                loads.append(self._load_one(read_folder(inner), None))
        return loads

    def _load_one(self, folder: SeasonFolder, offered_on: Season | None) -> SeasonLoad:
        protocol = folder.protocol
        notes = folder.notes if self.verbose else folder.summary
        load = SeasonLoad(protocol, list(notes), has_history=bool(folder.archive))
        target = Season.objects.select_for_update(no_key=True).filter(slug=protocol.slug).first()
        if target is None and offered_on and not reason_not_to_delete(offered_on):
            load.may_replace = self._may_load(protocol, offered_on)
            likely = empty_seasons.is_placeholder(offered_on, protocol)
            if load.may_replace and (likely if self.replace is None else self.replace):
                target = offered_on
        if not self._may_load(protocol, target):
            return load
        if target and empty_seasons.takes_protocol(target, protocol):
            load.earlier = target.protocol
        elif target and not folder.archive and not self.updates_from_folders:
            raise InputError(
                f"It has no history, so it cannot be merged into {target}. Import its tables one "
                "by one, on that season's Data tab."
            )
        last_flag = (target and target.flags.values_list("pk", flat=True).last()) or 0
        load.new_project = target is None and not empty_seasons.find_project(protocol)
        season, load.outcome, load.summary = store_folder(
            folder, target, load.notes.append, by=self.by
        )
        load.season, load.new_flags = season, season.flags.open().filter(pk__gt=last_flag).count()
        if load.outcome == Outcome.CREATED:
            load.notes += _notes_on_empty_twins(season)
        return load

    def _may_load(self, protocol: Protocol, target: Season | None) -> bool:
        """Return whether the user leads the season both where it is and where it would end up."""
        if target:
            if not self.may_lead(target.project):
                return False
            moves = empty_seasons.takes_protocol(target, protocol)
            if not moves or empty_seasons.renames_project(target, protocol):
                return True
        return self.may_lead(empty_seasons.find_project(protocol))


def _notes_on_empty_twins(season: Season) -> list[str]:
    twins = season.project.seasons.filter(year=season.year).exclude(pk=season.pk)
    return [
        f"The project also has an empty season of {season.year}, {twin.slug}, which is kept. "
        "You can delete it on its Protocol tab."
        for twin in twins
        if empty_seasons.is_empty(twin)
    ]


@contextmanager
def _errors_naming(name: str, path: Path) -> Iterator[None]:
    """Say in any InputError which of a year's seasons it is about, and how to load the others."""
    try:
        yield
    except InputError as error:
        cause = str(error).replace(str(path), name)
        raise InputError(
            f"One season stops the whole year from loading: {name}. To leave it out, load the "
            f"others one by one from the unzipped archive.\n{cause}"
        ) from error
