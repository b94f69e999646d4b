"""The tables and charts that only the report has: experiments, counts, ages and timing by year."""

from collections import Counter
from typing import get_args

from analysis.exhibits.assessment import SEXES
from analysis.exhibits.biology.composition import oldest_last
from analysis.exhibits.drawing.chart import Axis, Bars, Chart, Dash, Line, Points
from analysis.exhibits.drawing.table import Table
from analysis.formatting import day, decimal, fish, natural_sort_key, percent
from analysis.years.records import Years


def experiments(years: Years) -> Table:
    table = Table(
        "The mark–recapture experiment, year by year",
        [
            "Year",
            "M",
            "C",
            "R",
            "Inriver abundance",
            "Harvest",
            "Escapement",
            "SE",
            "CV",
            "Counted",
        ],
    )
    for year in years.all:
        if year.inriver is None or year.escapement is None:
            continue
        counts = year.marked, year.inspected, year.recaptured
        harvest = year.inriver - year.escapement
        unknown = not year.assessment and year.summary and year.summary.harvest is None
        figures = year.inriver, None if unknown else harvest, year.escapement, year.se
        shares = (
            part / year.escapement if part is not None and year.escapement else None
            for part in (year.se, year.peak_count)
        )
        label = f"{year.year}{'*' if year.doubtful else ''}"
        table.add(label, *map(fish, counts + figures), *map(percent, shares))
    table.notes.append("The last column is the peak count, as a share of the escapement.")
    if any(year.doubtful and year.escapement is not None for year in years.all):
        table.notes.append("* Unreliable, or set aside.")
    return table


def peak_counts(years: Years) -> Chart | None:
    counts = {year.year: year.peak_count for year in years.all if year.peak_count is not None}
    if len(counts) < 2:
        return None
    table = Table("Peak survey counts by year", ["Year", "Peak count"])
    for year, count in counts.items():
        table.add(str(year), fish(count))
    bars = Bars("Peak count", list(counts), list(counts.values()))
    return Chart(table.caption, Axis("Year", "year"), Axis("Fish counted"), [bars], table)


def peaks_by_stream(years: Years) -> Chart | None:
    """Chart the share of the peak count in the two leading streams and in the rest, by year.

    Summaries are left out, because only a stored season has counts by stream.
    """
    counted = {
        year: Counter({peak["site"]: peak["total"] or 0 for peak in peaks})
        for year, assessment in sorted(years.seasons.items())
        if (peaks := assessment.result["peak_surveys"])
        if all(peak["total"] is not None for peak in peaks) and any(p["total"] for p in peaks)
    }
    if len(counted) < 2:
        return None
    streams = sorted(
        {stream for counts in counted.values() for stream in counts}, key=natural_sort_key
    )
    table = Table("Each stream's share of the peak count, by year", ["Year", *streams, "Total"])
    for year, counts in counted.items():
        cells = (
            f"{counts[s]:,} ({counts[s] / counts.total():.0%})" if s in counts else fish(None)
            for s in streams
        )
        table.add(str(year), *cells, fish(counts.total()))
    leading = [stream for stream, _ in sum(counted.values(), Counter[str]()).most_common(2)]
    groups = {stream: [stream] for stream in leading}
    if rest := [stream for stream in streams if stream not in leading]:
        groups[rest[0] if len(rest) == 1 else "Other streams"] = rest
    lines = [
        Line(label, [*counted], [sum(c[s] for s in of) / c.total() for c in counted.values()], dash)
        for (label, of), dash in zip(groups.items(), get_args(Dash), strict=False)
    ]
    return Chart(table.caption, Axis("Year", "year"), Axis("Share", "share"), lines, table)


def run_by_age(years: Years) -> Table:
    aged = [year for year in years.all if year.ages]
    ages = oldest_last(age for year in aged for age in year.ages)
    table = Table("The run by age, year by year", ["Year", "", *ages, "Total"], labels=2)
    for year in aged:
        counts = [year.ages.get(age, 0) for age in ages]
        total = sum(counts)
        table.add(str(year.year), "Fish", *map(fish, [*counts, total]))
        if total:
            table.add("", "Percent", *(decimal(100 * n / total, 1) for n in [*counts, total]))
        stands = year.assessment and not year.doubtful
        rows = year.assessment.result["composition"] if year.assessment and stands else []
        run = {(r["sex"], r["age"]): r["estimate"] for r in rows if r["size_class"] is None}
        for sex, label in SEXES.items():
            if any(of_sex := [run.get((sex, age)) or 0 for age in ages]):
                table.add("", label, *map(fish, [*of_sex, sum(of_sex)]))
    table.notes.append("Sexes are given for the years whose fish are on record one by one.")
    return table


def marking_dates(years: Years) -> Table:
    """Return the table of mean marking dates by year.

    A summary has one date for its year. A stored season also has one for each site of recapture.
    """
    dates: dict[int, dict[str | None, list[str]]] = {}
    for year in years.all:
        assessment = years.seasons.get(year.year)
        if assessment and (means := assessment.result["run_timing"]["marking_dates"]):
            dates[year.year] = {
                each["site"]: [day(each["mean_date"]), decimal(each["se_days"]), fish(each["n"])]
                for each in means
            }
        elif year.summary and year.summary.mean_marking_date:
            dates[year.year] = {None: [day(year.summary.mean_marking_date)]}
    sites = sorted(
        {site for by_site in dates.values() for site in by_site if site}, key=natural_sort_key
    )
    table = Table(
        "Mean date of marking, by year and place of recapture",
        ["Year", "", "All marked fish", *sites],
        labels=2,
    )
    for number, by_site in dates.items() if len(dates) > 1 else ():
        for line, measure in enumerate(["Date", "SE (days)", "Fish"][: len(by_site[None])]):
            cells = (by_site[site][line] if site in by_site else "" for site in [None, *sites])
            table.add("" if line else str(number), measure, *cells)
    return table


def catch_rates(years: Years, year: int) -> Chart | None:
    """Chart the past years behind a year's catch-rate model, with the fitted line."""
    assessment = years.seasons[year]
    settings, rate = assessment.protocol.catch_rate, assessment.goal_class["catch_rate"]
    if not (settings and rate):
        return None
    past = [each for each in settings.history if each.year != year]
    table = Table(
        "Inriver abundance against the catch rate of the surveys",
        ["Year", "Fish a survey day", "Mark–recapture estimate", "From the catch rate", "SE"],
    )
    for each in past:
        figures = fish(each.estimate), fish(rate["slope"] * each.fish_per_day)
        table.add(str(each.year), decimal(each.fish_per_day), *figures)
    now = decimal(rate["fish_per_day"]), "", fish(rate["estimate"]), fish(rate["se"])
    table.add(str(year), *now, total=True)
    table.notes.append(
        f"This year's rate is of {rate['fish']:,} fish in {rate['survey_days']:,} survey days. The "
        f"line has a slope of {decimal(rate['slope'], 1)}, from {rate['years']} years."
    )
    x = [each.fish_per_day for each in past]
    reach = max([*x, rate["fish_per_day"]])
    layers = (
        Line("Fitted line", [0, reach], [0, reach * rate["slope"]]),
        Points("Past years", x, [each.estimate for each in past]),
        Points(f"{year}, predicted", [rate["fish_per_day"]], [rate["estimate"]], hollow=True),
    )
    return Chart(table.caption, Axis("Fish a survey day"), Axis("Abundance (fish)"), layers, table)
