"""The share of each brood that carries a coded wire tag."""

import datetime
from collections import Counter, defaultdict

import numpy as np

from analysis import stats
from analysis.season._arrays import UNKNOWN, Ints, Mask, encode_together, look_up
from analysis.season._table import FormRows
from analysis.season.cautions import Caution, catalog
from analysis.season.counting.ages import brood_years
from analysis.season.counting.fish import Fish
from analysis.season.experiment.experiment import as_test
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import CwtBrood, CwtCounts, Source, Test

CWT_COUNTS = tuple(CwtCounts.__annotations__)
# Whether each of the lab's results means that the head held a coded wire tag.
_HAD_TAG = {
    "tag code": 1,
    "tag lost": 1,
    "unreadable": 1,
    "unresolved": 1,
    "no tag": 0,
    "blank wire": 0,
    "not processed": UNKNOWN,
}
_LAB_RESULTS = tuple(_HAD_TAG)


def cwt_broods(season: CountedSeason, cautions: list[Caution]) -> list[CwtBrood]:
    """Return each brood's tagged fraction, from this season and the protocol's earlier years.

    Append a caution to `cautions` if clipped fish are left out because they have no age.
    """
    protocol = season.protocol
    tallies: dict[int, Ints] = defaultdict(lambda: np.zeros((2, len(CWT_COUNTS)), dtype=np.int64))
    for earlier in protocol.cwt_history:
        counts = [getattr(earlier, name) for name in CWT_COUNTS]
        tallies[earlier.brood_year][earlier.event - 1] += counts

    unaged = 0
    for event, (broods, findings) in enumerate(cwt_findings(season)):
        unaged += int(findings[CWT_COUNTS.index("clipped"), broods == UNKNOWN].sum())
        for brood in np.unique(broods[findings.any(axis=0) & (broods != UNKNOWN)]).tolist():
            tallies[brood][event] += [*map(np.count_nonzero, findings & (broods == brood))]
    if unaged:
        cautions.append(catalog.CWT_FISH_UNAGED(clipped=unaged))
    return [_brood(year, tallies[year], protocol.alpha) for year in sorted(tallies)]


def cwt_findings(season: CountedSeason) -> list[tuple[Ints, Mask]]:
    """Return, for each event, every fish's brood year and a mask for each of `CWT_COUNTS`.

    The brood year is from the scales. Only clipped fish have one from the lab, so using that would
    inflate the clipped share.
    """
    census, lab = season.census, season.tables["head_results"]
    last_day = max(census.first.day.max(initial=1), census.second.day.max(initial=1))
    year = season.protocol.year or datetime.date.fromordinal(last_day).year
    # An untraced recapture is counted here only if its release cannot have been.
    counted = census.marked & (census.first.age != UNKNOWN) & (census.first.adipose_clip != UNKNOWN)
    repeats = census.has_mark
    if census.marked.any() and not counted.any():
        repeats = census.release != UNKNOWN
    events = (
        (census.first, census.new_in_first, census.merged_sex_and_age[1]),
        (census.second, census.new_in_second & ~repeats, census.second.age),
    )
    return [(brood_years(ages, year), _findings(fish, new, lab)) for fish, new, ages in events]


def compare_clipped_shares(
    first: CwtCounts | Counter[str], second: CwtCounts | Counter[str], alpha: float
) -> Test:
    """Test whether a brood's clipped share differs between the two events.

    If it does, only event 1 is used.
    """
    counts = [[n["clipped"], max(n["examined"] - n["clipped"], 0)] for n in (first, second)]
    return as_test(stats.chi_square(counts), alpha)


def _findings(fish: Fish, new: Mask, lab: FormRows) -> Mask:
    """Return a mask of the fish in each of `CWT_COUNTS`. The lab's result overrules the wand."""
    examined = new & (fish.adipose_clip != UNKNOWN)
    clipped = examined & (fish.adipose_clip == 1)
    straps, heads = encode_together(fish.table.serials("cinch_strap"), lab.serials("head_number"))
    straps = straps[fish.order]
    result = look_up(straps, heads, lab.choice("result", _LAB_RESULTS))
    had_tag = np.where(result == UNKNOWN, UNKNOWN, np.take([*_HAD_TAG.values()], result))
    wire = np.where(had_tag == UNKNOWN, fish.wand_head, had_tag)
    findings = {
        "examined": examined,
        "clipped": clipped,
        "wand_positive": clipped & (fish.wand_head == 1),
        "heads_taken": clipped & (straps != UNKNOWN),
        "tags_decoded": clipped & (result == _LAB_RESULTS.index("tag code")),
        "checked": clipped & (wire != UNKNOWN),
        "tagged": clipped & (wire == 1),
    }
    return np.array([findings[name] for name in CWT_COUNTS])


def _as_counts(counts: Ints) -> CwtCounts:
    examined, clipped, wand_positive, heads_taken, tags_decoded, checked, tagged = counts.tolist()
    return CwtCounts(
        examined=examined,
        clipped=clipped,
        wand_positive=wand_positive,
        heads_taken=heads_taken,
        tags_decoded=tags_decoded,
        checked=checked,
        tagged=tagged,
    )


def _brood(year: int, tally: Ints, alpha: float) -> CwtBrood:
    first, second, both = map(_as_counts, (*tally, tally.sum(axis=0)))
    test = compare_clipped_shares(first, second, alpha)
    events: Source = "both events"
    used, cautions = both, []
    if test["significant"]:
        events, used = "event 1", first
        cautions.append("The clipped share differs between events, so only event 1 is used.")
    fraction = None
    try:
        fraction = stats.cwt_fraction(
            examined=used["examined"],
            clipped=used["clipped"],
            checked=used["checked"],
            tagged=used["tagged"],
        )
        cautions += fraction.cautions
    except stats.NotEstimableError as error:
        cautions.append(str(error))
    return {
        "brood_year": year,
        "events": events,
        **used,
        "event_1": first,
        "event_2": second,
        "events_differ": test,
        "fraction": fraction.value if fraction else None,
        "se": fraction.se if fraction else None,
        "cautions": cautions,
    }
