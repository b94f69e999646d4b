"""Store a season folder or archive, so that loading it again changes nothing."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from itertools import chain

from django.db import transaction

from fieldforms.columns import Cells, SiteName
from fieldforms.db.gc import relaxed_gc
from fieldforms.errors import InputError
from fieldforms.folders import empty_seasons
from fieldforms.folders.clashes import check_for_clashes
from fieldforms.folders.files import SeasonFiles
from fieldforms.folders.merging import merge_archive
from fieldforms.folders.reading import HOW_TO_ANSWER, SeasonFolder
from fieldforms.imports.comparison import Comparison
from fieldforms.imports.plan import APART, GONE, VOID_GONE, ImportPlan, void_submissions
from fieldforms.models import FISH, FORMS, Season
from fieldforms.models.wording import describe_row
from fieldforms.protocol import fold
from fieldforms.reading.findings import KEEP, format_row_numbers
from fieldforms.services.form_changes import settings_to_admit
from fieldforms.services.seasons import (
    FIXED_SETTINGS,
    change_protocol,
    reason_not_to_delete,
    start_season,
)
from fieldforms.sync import Sender, record_all
from fieldforms.sync.copies import MergeSummary
from fieldforms.sync.locking import write_lock

SOURCE = "season folder"  # stored with each change, and matched by later loads: do not reword it
Notify = Callable[[str], object]


class Outcome(StrEnum):
    """The way in which a folder or archive was stored."""

    CREATED = "created"
    FILLED = "filled"  # a season with no rows took its protocol and its rows
    MERGED = "merged"


def load_season(
    folder: SeasonFolder, notify: Notify = lambda note: None, *, spend: bool = False
) -> tuple[Season, int]:
    """Store a folder or archive, and return its season and the number of rows added.

    `notify` is called with a note about anything else that happens. With `spend`, the folder's rows
    are freed as they are stored, and it cannot be used again.
    """
    if not spend:
        copies = {t: [replace(row) for row in rows] for t, rows in folder.rows.items()}
        folder = replace(folder, rows=copies)
    stored = Season.objects.filter(slug=folder.protocol.slug).first()
    season, outcome, summary = store_folder(folder, stored, notify)
    if outcome == Outcome.MERGED:
        report_merge(summary, notify)
    return season, summary.added


@relaxed_gc()
@transaction.atomic
def store_folder(
    folder: SeasonFolder, season: Season | None, notify: Notify, *, by: str = ""
) -> tuple[Season, Outcome, MergeSummary]:
    """Store a folder or archive in `season`, or in a new one, consuming the folder's rows."""
    if season is None:
        season = start_season(protocol=folder.protocol)
        return season, Outcome.CREATED, _fill(season, folder)
    with write_lock(season) as current:  # held until the transaction ends
        takes_protocol = empty_seasons.takes_protocol(current, folder.protocol)
    if takes_protocol:
        season = empty_seasons.replace_protocol(current, folder, notify, by=by)
        outcome, summary = Outcome.FILLED, _fill(season, folder)
    elif current.slug != folder.protocol.slug:
        raise InputError(f"{current} cannot be replaced. {reason_not_to_delete(current)}")
    elif folder.archive:
        outcome, summary = Outcome.MERGED, _merge(current, folder, folder.archive, notify, by=by)
    else:
        added = _update_from_folder(current, folder, notify)
        outcome, summary = Outcome.MERGED, MergeSummary(added=added)
    return Season.objects.get(pk=season.pk), outcome, summary


def _fill(season: Season, folder: SeasonFolder) -> MergeSummary:
    """Store the folder's rows in a season that has its protocol and no rows."""
    if folder.archive:
        return merge_archive(season, folder.archive, folder.rows, is_new=True)
    plan = _plan_as_answered(season, folder, new_season=True)
    summary = MergeSummary(added=len(plan.added))
    record_all(season, plan.submissions(), Sender(source=SOURCE))
    return summary


def _merge(
    season: Season, folder: SeasonFolder, archive: SeasonFiles, notify: Notify, *, by: str
) -> MergeSummary:
    """Merge another copy's archive into a stored season, whose lock the caller must hold."""
    _merge_protocol(season, folder, notify, by=by)
    summary = merge_archive(season, archive, folder.rows, is_new=False)
    if season.locked and summary.alters_rows:
        raise _locked_error(season)
    return summary


def report_merge(summary: MergeSummary, notify: Notify) -> None:
    """Give a note for each thing that a merge did besides adding rows."""
    counts = {
        "Stored rows that take its edits or voids": len(summary.changed),
        "New conflicts, to settle under Review": len(summary.conflicts),
        "Changes that wait for a leader, under Review": summary.held,
    }
    for words, count in counts.items():
        if count:
            notify(f"{words}: {count:,}.")


def _update_from_folder(season: Season, folder: SeasonFolder, notify: Notify) -> int:
    _merge_protocol(season, folder, notify, by="")
    _follow_renamed_sites(season, folder)
    plan = _plan_as_answered(season, folder)
    voids = _voids_as_answered(season, folder, plan)
    if voids:
        notify(f"Rows that the folder no longer has, and that are voided: {len(voids):,}.")
    for table in FORMS:
        if numbers := [step.row.number for step in plan.changed if step.table == table]:
            notify(f"{table}, {format_row_numbers(numbers)}: the stored row is changed to match.")
    if plan.corrected:
        notify(f"Rows corrected here since, whose corrections stand: {len(plan.corrected):,}.")
    added = len(plan.added)
    if plan.added or plan.changed or voids:
        if season.locked:
            raise _locked_error(season)
        record_all(
            season, chain(plan.submissions(), void_submissions(voids)), Sender(source=SOURCE)
        )
    return added


def _locked_error(season: Season) -> InputError:
    return InputError(f"{season.slug} is locked, and this would change its rows. Unlock it first.")


def _merge_protocol(season: Season, folder: SeasonFolder, notify: Notify, *, by: str) -> None:
    """Add to the stored protocol only what the other copy's rows need."""
    _compare_protocols(season, folder, notify)
    _add_columns_and_codes(season, folder, notify, by=by)
    _add_sites(season, folder, notify, by=by)


def _compare_protocols(season: Season, folder: SeasonFolder, notify: Notify) -> None:
    stored, given = season.protocol.as_json(), folder.protocol.as_json()
    differing = [
        name for name in stored | given if name != "sites" and stored.get(name) != given.get(name)
    ]
    if set(differing) & set(FIXED_SETTINGS):
        raise InputError(f'season.toml, slug: "{season.slug}" is already {season}. Choose another.')
    if "finished" in differing:
        differing.remove("finished")
        notify(
            f"That copy is {'locked' if given.get('finished') else 'not locked'}, unlike this one."
        )
    if differing:
        notify(f"season.toml differs in {', '.join(differing)}. The stored protocol stands.")
    check_for_clashes(season, folder)


def _add_columns_and_codes(
    season: Season, folder: SeasonFolder, notify: Notify, *, by: str
) -> None:
    """Add the columns and codes that only the other copy has, since its rows may use them."""
    if settings := settings_to_admit(season.protocol, folder.protocol):
        if season.locked:
            raise _locked_error(season)
        change_protocol(season=season, author=by, stored=True, **settings)
        notify(f"What it adds to {', '.join(settings)} is added here too.")


def _add_sites(season: Season, folder: SeasonFolder, notify: Notify, *, by: str) -> None:
    """Add the sites that only the other copy has.

    A site that was renamed there keeps its name here.
    """
    known, sites = season.protocol.site_names, {site.name: site for site in season.protocol.sites}
    new = [site for site in folder.protocol.sites if fold(site.name) not in known]
    if new and season.locked:
        used = {row.cells.get("site") for rows in folder.rows.values() for row in rows}
        if any(site.name in used for site in new):
            raise _locked_error(season)
        return
    for site in new:
        if name := next((known[fold(s)] for s in site.spellings if fold(s) in known), None):
            spellings = [*sites[name].spellings, site.name]
            sites[name] = sites[name].model_copy(update={"spellings": spellings})
            notify(f"Its site {site.name} is {name} here.")
        else:
            sites[site.name] = site
            notify(f"{site.name} is a new site.")
    if new:
        change_protocol(season=season, author=by, stored=True, sites=list(sites.values()))


def _follow_renamed_sites(season: Season, folder: SeasonFolder) -> None:
    names = {
        site.name: season.protocol.site_names.get(fold(site.name), site.name)
        for site in folder.protocol.sites
    }
    for table, rows in folder.rows.items():
        columns = FORMS[table].columns
        for name in [name for name in columns if isinstance(columns[name], SiteName)]:
            for cells in (row.cells for row in rows if row.cells.get(name)):
                cells[name] = names[cells[name]]


def _plan_as_answered(
    season: Season, folder: SeasonFolder, *, new_season: bool = False
) -> ImportPlan:
    tables = {table: folder.rows.get(table, []) for table in FORMS}
    salt = {t: SOURCE for t in FISH if folder.answers.get(t, {}).get(APART) == "yes"}
    comparison = Comparison(season, tables, label=SOURCE, salt=salt)
    versions = {t: _versions(comparison, t, folder.answers.get(t, {})) for t in FISH}
    return comparison.plan(versions, new_season=new_season, chosen_by_hand=False)


def _versions(comparison: Comparison, table: str, answers: dict[str, str]) -> list[str]:
    """Return the sources of which a folder's fish are a newer version, or raise InputError to ask.

    A folder is a version of its own earlier loads, unless their rows are kept and plainly differ.
    """
    sources = comparison.tables[table].history.sources
    keys = {source.key for source in sources if source.label == SOURCE}
    apart, keeps = answers.get(APART), answers.get(GONE) == KEEP
    for overlap in comparison.overlaps(table) if keeps or len(sources) > len(keys) else ():
        key = overlap.source.key
        if key in keys and not (keeps and overlap.same_fish is False):
            continue
        if apart not in ("yes", "no") and not overlap.same_fish:
            raise InputError(
                f"{table}: {overlap.pairs:,} have the number, tag or measurements of fish from "
                f"{overlap.source.name}, and {overlap.agreeing:,} of them agree in sex, length and "
                f"tag. Are they other fish, or a newer version of those?\n\n{HOW_TO_ANSWER}\n\n"
                f'[[import]]\ntable = "{table}"\n'
                f'{APART} = ""  # choose: "yes" for other fish, "no" for a newer version'
            )
        keys = keys - {key} if apart == "yes" else keys | {key}
    return list(keys)


def _voids_as_answered(
    season: Season, folder: SeasonFolder, plan: ImportPlan
) -> list[tuple[str, Cells]]:
    """Return the stored rows to void because the folder lacks them, as season.toml answers.

    Raise InputError if it has no answer. An edited row with no natural key looks like one row
    removed and another added.
    """
    said = {table: given.get(GONE) for table, given in folder.answers.items()}
    if gone := [(t, cells) for t, cells in plan.gone if said.get(t) not in (VOID_GONE, KEEP)]:
        table, cells = gone[0]
        first = describe_row(cells | {"table": table})
        raise InputError(
            f"{season.slug} was loaded from another version of this folder. Rows since removed, or "
            f"edited past knowing: {len(gone):,}, such as: {first}. Give this version a slug of "
            "its own, or paste these lines at the end of season.toml:\n\n"
            f'[[import]]\ntable = "{table}"\n{GONE} = ""  # choose: "{VOID_GONE}", "{KEEP}"'
        )
    return [(table, cells) for table, cells in plan.gone if said[table] == VOID_GONE]
