"""Returns and coded wire tags, followed by brood year."""

from collections import Counter, defaultdict

from analysis import stats
from analysis.exhibits.composition import brood_year
from analysis.exhibits.table import Table
from analysis.figures import decimal, fish
from analysis.years.records import Years
from analysis.years.summaries import CWT_COUNTS

ALPHA = 0.1


def brood_table(years: Years) -> Table:
    aged = {year.year: year for year in years.all if year.ages}
    ages = sorted(
        {age for year in aged.values() for age in year.ages}, key=lambda a: (-brood_year(0, a), a)
    )
    table = Table(
        "Brood table: the fish that each brood returned to the river, by age",
        ["Brood year", "Parents", *(f"Age {age}" for age in ages), "Total", "Returns"],
        remarks=1,
    )
    parents = {year.year: years.preferred(year) for year in years.all}
    for brood in sorted({brood_year(year, age) for year in aged for age in ages}, reverse=True):
        returned = [aged.get(brood - brood_year(0, age)) for age in ages]
        counts = [year and year.ages.get(age, 0) for year, age in zip(returned, ages, strict=True)]
        state = "Complete" if all(returned) else "Incomplete"
        if any(year and year.preliminary for year in returned):
            state += ", preliminary"
        spawners = parents.get(brood)
        total = sum(count or 0 for count in counts)
        table.add(
            str(brood), fish(spawners and spawners.value), *map(fish, [*counts, total]), state
        )
    table.notes.append("Parents are that year's escapement. Fish caught at sea are not included.")
    return table


def cwt_table(years: Years) -> Table:
    """Each brood over all its return years. A year's fish rows outrank its summary."""
    tallies: dict[int, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    returns = defaultdict(list)
    for year in years.all:
        reading = years.seasons.get(year.year)
        broods = reading.result["cwt"] if reading else []
        for brood in broods:
            for event in "event_1", "event_2":
                counts = brood[event]
                tallies[brood["brood_year"]][event].update({n: counts[n] for n in CWT_COUNTS})  # type: ignore[literal-required]
            returns[brood["brood_year"]].append(year.year)
        for name, summed in year.summary.cwt.items() if year.summary and not broods else ():
            tallies[int(name)]["summaries"].update(summed)
            returns[int(name)].append(year.year)

    table = Table(
        "Coded wire tag marked fraction by brood year",
        [
            *("Brood year", "Examined", "Clipped", "Checked for a wire", "With a wire"),
            *("Marked fraction", "SE", "Return years"),
        ],
        remarks=1,
    )
    for number, tally in sorted(tallies.items(), reverse=True):
        events = tally["event_1"], tally["event_2"]
        test = stats.chi_square([[e["clipped"], e["examined"] - e["clipped"]] for e in events])
        used = tally["summaries"] + events[0]
        if test and test.p < ALPHA:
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
        seen = ", ".join(map(str, returns[number]))
        table.add(str(number), *(fish(used[name]) for name in CWT_COUNTS), *figures, seen)
    return table
