"""Store a season folder or archive, so that loading it again changes nothing."""

from collections.abc import Callable
from dataclasses import replace
from itertools import chain

from django.db import transaction

from fieldforms.columns import SiteName
from fieldforms.errors import InputError
from fieldforms.folders import history
from fieldforms.folders.reading import SeasonFolder
from fieldforms.imports.plan import ImportPlan, make_plan
from fieldforms.models import FORMS, Season
from fieldforms.protocol import fold
from fieldforms.reading.findings import rows_in_words
from fieldforms.seasons import FIXED_SETTINGS, change_protocol, start_season
from fieldforms.sync import Sender, record_all
from fieldforms.sync.holding import holding
from fieldforms.wording import row_in_words

SOURCE = "season folder"


@transaction.atomic
def load_season(
    folder: SeasonFolder, tell: Callable[[str], object] = lambda note: None, *, spend: bool = False
) -> tuple[Season, int]:
    """The stored season, and how many rows were added. `tell` hears of anything else.

    With `spend`, the folder's rows are let go as they are stored, and it cannot be used again.
    """
    if not spend:
        copies = {t: [replace(row) for row in rows] for t, rows in folder.rows.items()}
        folder = replace(folder, rows=copies)
    season = Season.objects.filter(slug=folder.protocol.slug).first()
    if season is not None:
        with holding(season):
            added = _bring_up_to_date(season, folder, tell)
        return Season.objects.get(pk=season.pk), added
    season = start_season(protocol=folder.protocol)
    plan = make_plan(season, folder.rows, source=SOURCE)
    added = len(plan.added)
    archive = folder.files if folder.files and history.has_history(folder.files) else None
    voids = history.void_rows(archive) if archive else ()
    record_all(season, chain(plan.submissions(), voids), Sender(source=SOURCE))
    if archive:
        history.restore_history(season, archive)
    return season, added


def _bring_up_to_date(season: Season, folder: SeasonFolder, tell: Callable[[str], object]) -> int:
    stored, given = season.protocol.as_json(), folder.protocol.as_json()
    differing = [
        name for name in stored | given if name != "sites" and stored.get(name) != given.get(name)
    ]
    if set(differing) & set(FIXED_SETTINGS):
        raise InputError(f'season.toml, slug: "{season.slug}" is already {season}. Choose another.')
    _follow_renamed_sites(season, folder)
    plan = make_plan(season, {table: folder.rows.get(table, []) for table in FORMS}, source=SOURCE)
    _refuse_to_double(season, plan)
    for table in FORMS:
        if numbers := [step.row.number for step in plan.changed if step.table == table]:
            tell(f"{table}, {rows_in_words(numbers)}: the stored row is changed to match.")
    if plan.corrected:
        tell(f"Rows corrected here since, whose corrections stand: {len(plan.corrected):,}.")
    if differing:
        tell(f"season.toml differs in {', '.join(differing)}. The stored protocol stands.")
    added = len(plan.added)
    if plan.added or plan.changed:
        if season.locked:
            raise InputError(f"{season.slug} is locked, and the folder has news. Unlock it first.")
        new = [s for s in folder.protocol.sites if fold(s.name) not in season.protocol.site_names]
        change_protocol(season=season, author="", sites=[*season.protocol.sites, *new])
        record_all(season, plan.submissions(), Sender(source=SOURCE))
    return added


def _follow_renamed_sites(season: Season, folder: SeasonFolder) -> None:
    names = {
        site.name: season.protocol.site_names.get(fold(site.name), site.name)
        for site in folder.protocol.sites
    }
    for table, rows in folder.rows.items():
        for name in (
            n for n, column in FORMS[table].columns.items() if isinstance(column, SiteName)
        ):
            for cells in (row.cells for row in rows if row.cells.get(name)):
                cells[name] = names[cells[name]]


def _refuse_to_double(season: Season, plan: ImportPlan) -> None:
    """An edited row that nothing names looks like one row gone and another come."""
    if plan.gone:
        table, cells = plan.gone[0]
        first = row_in_words(cells | {"table": table})
        raise InputError(
            f"{season.slug} was loaded from another version of this folder. Rows since removed, or "
            f"edited past knowing: {len(plan.gone):,}, such as: {first}. "
            "Void them in the application and load again, or give this version a slug of its own."
        )
