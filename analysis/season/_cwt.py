"""The share of each brood that carries a coded wire tag."""

from collections import defaultdict
from typing import cast

import numpy as np

from analysis import stats
from analysis.season._ages import brood_years
from analysis.season._assumptions import Season, as_test
from analysis.season._fish import Fish
from analysis.season._table import UNKNOWN, Flags, Ints, Table, iso_date, look_up
from analysis.season.result import CwtBrood, CwtCounts, Source

_COUNTS = tuple(CwtCounts.__annotations__)
_LAB_RESULTS = ("tag code", "no tag", "tag lost", "unreadable")


def cwt_broods(season: Season, cautions: list[str]) -> list[CwtBrood]:
    """This season's fish, each once, added to the earlier return years in the protocol."""
    census, protocol = season.census, season.protocol
    tallies: dict[int, Ints] = defaultdict(lambda: np.zeros((2, len(_COUNTS)), dtype=np.int64))
    for earlier in protocol.cwt_history:
        counts = [earlier.get(name) or 0 for name in _COUNTS]
        tallies[earlier["brood_year"]][earlier["event"] - 1] += counts

    events = (
        (census.first, census.new_in_first, census.merged_sex_and_age[1]),
        (census.second, census.new_in_second & ~census.has_mark, census.second.age),
    )
    unaged = 0
    for event, (fish, new, ages) in enumerate(events):
        examined = new & (fish.adipose_clip != UNKNOWN)
        if not examined.any():
            continue
        # The lab's brood year is not used: only clipped fish have one, so it would inflate them.
        broods = brood_years(ages, protocol.year or int(iso_date(fish.day.max())[:4]))
        findings = _findings(fish, examined, season.tables["head_results"])
        unaged += int((examined & (broods == UNKNOWN) & (fish.adipose_clip == 1)).sum())
        for brood in np.unique(broods[examined & (broods != UNKNOWN)]).tolist():
            tallies[brood][event] += findings[:, broods == brood].sum(axis=1)
    if unaged:
        cautions.append(
            f"Coded wire tag fractions leave out fish with no full age ({unaged:,} clipped)."
        )
    return [_brood(year, tallies[year], protocol.alpha) for year in sorted(tallies)]


def _findings(fish: Fish, examined: Flags, lab: Table) -> Flags:
    """A row for each of the counts, and a column for each fish. The lab overrules the wand."""
    clipped = examined & (fish.adipose_clip == 1)
    straps = fish.table.serials("cinch_strap")[fish.order]
    result = look_up(straps, lab.serials("head_number"), lab.choice("result", _LAB_RESULTS))
    wire = np.where(result == UNKNOWN, fish.wand_head, result != _LAB_RESULTS.index("no tag"))
    findings = {
        "examined": examined,
        "clipped": clipped,
        "wand_positive": clipped & (fish.wand_head == 1),
        "heads_taken": clipped & (straps != ""),
        "tags_decoded": clipped & (result == _LAB_RESULTS.index("tag code")),
        "checked": clipped & (wire != UNKNOWN),
        "tagged": clipped & (wire == 1),
    }
    return np.array([findings[name] for name in _COUNTS])


def _brood(year: int, tally: Ints, alpha: float) -> CwtBrood:
    first, second, both = (
        cast(CwtCounts, dict(zip(_COUNTS, counts.tolist(), strict=True)))
        for counts in (*tally, tally.sum(axis=0))
    )
    test = stats.chi_square(
        [[each["clipped"], max(each["examined"] - each["clipped"], 0)] for each in (first, second)]
    )
    events: Source = "both events"
    used, cautions = both, []
    if test and test.p < alpha:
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
        "events_differ": as_test(test),
        "fraction": fraction.value if fraction else None,
        "se": fraction.se if fraction else None,
        "cautions": cautions,
    }
