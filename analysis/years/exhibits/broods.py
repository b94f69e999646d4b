"""Returns and coded wire tags, followed by brood year."""

from collections import Counter, defaultdict
from typing import Final

from analysis import stats
from analysis.exhibits.assessment import Assessment
from analysis.exhibits.biology.composition import brood_year, oldest_last
from analysis.exhibits.drawing.table import Table
from analysis.formatting import decimal, fish
from analysis.season.rules import compare_clipped_shares
from analysis.years.records import Year, Years
from analysis.years.summaries import CWT_COUNTS

DEFAULT_ALPHA = 0.1
EVENTS: Final = ("event_1", "event_2")

Tallies = dict[tuple[int, str], Counter[str]]


def return_year(brood: int, age: str) -> int:
    """Return the year in which a brood's fish of a given age come back."""
    return brood - brood_year(0, age)


def brood_table(years: Years) -> Table:
    aged = {year.year: year for year in years.all if year.ages}
    ages = oldest_last(age for year in aged.values() for age in year.ages)
    table = Table(
        "Brood table: the fish that each brood returned to the river, by age",
        ["Brood year", "Parents", *(f"Age {age}" for age in ages), "Total", "Returns"],
        note_columns=1,
    )
    parents = {year.year: years.preferred(year) for year in years.all}
    for brood in sorted({brood_year(year, age) for year in aged for age in ages}, reverse=True):
        returned = [aged.get(return_year(brood, age)) for age in ages]
        counts = [
            year.ages.get(age, 0) if year else None
            for year, age in zip(returned, ages, strict=True)
        ]
        state = "Complete" if all(returned) else "Incomplete"
        if any(year and year.preliminary for year in returned):
            state += ", preliminary"
        spawners = parents.get(brood)
        total = sum(count or 0 for count in counts)
        table.add(
            str(brood),
            fish(spawners.value if spawners else None),
            *map(fish, [*counts, total]),
            state,
        )
    table.notes.append("Parents are that year's escapement. Fish caught at sea are not included.")
    return table


def cwt_counts(years: Years, year: Year) -> Tallies:
    """Return one return year's coded wire tag counts, by brood and event.

    They come from its fish rows if those have any, and otherwise from its summary.
    """
    assessment = years.seasons.get(year.year)
    if not (assessment and assessment.result["cwt"]):
        summed = year.summary.cwt if year.summary else {}
        return {(int(brood), "summary"): Counter(counts) for brood, counts in summed.items()}
    tallies = {
        (brood["brood_year"], event): Counter({name: brood[event][name] for name in CWT_COUNTS})
        for brood in assessment.result["cwt"]
        for event in EVENTS
    }
    # A season's result includes the earlier years that its protocol lists.
    for key, counts in _protocol_cwt_counts(assessment):
        tallies.get(key, Counter()).subtract(counts)
    return {key: counts for key, counts in tallies.items() if counts["examined"] > 0}


def _protocol_cwt_counts(assessment: Assessment) -> list[tuple[tuple[int, str], Counter[str]]]:
    """Return the earlier years' counts that a season's protocol lists, by brood and event."""
    return [
        (
            (each.brood_year, EVENTS[each.event - 1]),
            Counter({name: getattr(each, name) for name in CWT_COUNTS}),
        )
        for each in assessment.protocol.cwt_history
    ]


def cwt_table(years: Years) -> Table:
    """Return the table of each brood's marked fraction, over all its return years."""
    tallies: dict[int, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    returns: dict[int, dict[str, None]] = defaultdict(dict)
    for year in years.all:
        on_record = set(tallies)
        assessment = years.seasons.get(year.year)
        # The protocol's `cwt_history` is used only for a brood with no earlier year on record.
        for (brood, event), counts in _protocol_cwt_counts(assessment) if assessment else ():
            if brood not in on_record:
                tallies[brood][event].update(counts)
                returns[brood]["earlier"] = None
        for (brood, event), counts in cwt_counts(years, year).items():
            tallies[brood][event].update(counts)
            returns[brood][str(year.year)] = None

    table = Table(
        "Coded wire tag marked fraction by brood year, over all return years",
        [
            *("Brood year", "Examined", "Clipped", "Checked for a wire", "With a wire"),
            *("Marked fraction", "SE", "Return years"),
        ],
        note_columns=1,
    )
    alpha = years.seasons[max(years.seasons)].protocol.alpha if years.seasons else DEFAULT_ALPHA
    for number, tally in sorted(tallies.items(), reverse=True):
        events = tally["event_1"], tally["event_2"]
        used = tally["summary"] + events[0]
        if compare_clipped_shares(*events, alpha)["significant"]:
            table.notes.append(f"{number}: the events differ, so event 2 is left out.")
        else:
            used += events[1]
        try:
            fraction = stats.cwt_fraction(**{name: used[name] for name in CWT_COUNTS})
            figures = [decimal(fraction.value, 4), decimal(fraction.se, 4)]
            table.notes += [f"{number}: {caution}" for caution in fraction.cautions]
        except stats.NotEstimableError as error:
            figures = [decimal(None)] * 2
            table.notes.append(f"{number}: {error}")
        seen = ", ".join(returns[number])
        table.add(str(number), *(fish(used[name]) for name in CWT_COUNTS), *figures, seen)
    return table
