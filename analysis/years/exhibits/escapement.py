"""Escapement and expansion factors, year by year."""

from analysis.exhibits.drawing.chart import Axis, Chart, Points
from analysis.exhibits.drawing.table import Cell, Table
from analysis.exhibits.estimates.abundance import goal_rules
from analysis.formatting import (
    counted,
    decimal,
    fish,
    fish_interval,
    listed,
    percent,
    sentence,
)
from analysis.season.rules import against_goal
from analysis.years.records import PreferredEscapement, Year, Years

Z = 1.96


def escapement_table(years: Years) -> Table:
    counts = any(year.peak_count is not None for year in years.all)
    marks = any(year.marked is not None for year in years.all)
    goal = years.goal
    table = Table(
        "Escapement by year",
        [
            "Year",
            *(["Peak count"] if counts else []),
            *(["M", "C", "R"] if marks else []),
            *("Escapement", "SE"),
            *(["Against goal"] if goal else []),
            "From",
        ],
        note_columns=1 + bool(goal),
    )
    for year in reversed(years.all):
        figure = years.preferred(year)
        status = (
            against_goal(figure.value, goal)
            if figure and _comparable_with_goal(year, figure)
            else None
        )
        url = year.assessment.season.get_absolute_url() if year.assessment else ""
        table.add(
            Cell(str(year.year), url),
            *([fish(year.peak_count)] if counts else []),
            *([fish(year.marked), fish(year.inspected), fish(year.recaptured)] if marks else []),
            *map(fish, (figure.value, figure.se) if figure else (None, None)),
            *([sentence(status or "")] if goal else []),
            _basis(year, figure),
        )
        table.notes += [f"{year.year}: {caution}" for caution in figure.cautions] if figure else []
        if figure and figure.expanded and year.escapement is not None:
            table.notes.append(
                f"{year.year}: its own estimate, {fish(year.escapement)} (SE = {fish(year.se)}), "
                "is set aside."
            )
    if goal:
        table.notes.append(f"Every year is held against the latest goal, {fish_interval(goal)}.")
    return table


def escapement_chart(years: Years) -> Chart | None:
    figures = {year.year: figure for year in years.all if (figure := years.preferred(year))}
    if len(figures) < 2:
        return None

    def points(label: str, *, expanded: bool) -> Points:
        kept = {year: each for year, each in figures.items() if each.expanded == expanded}
        intervals = [
            None
            if each.se is None
            else (max(each.value - Z * each.se, 0), each.value + Z * each.se)
            for each in kept.values()
        ]
        return Points(label, list(kept), [f.value for f in kept.values()], intervals, expanded)

    layers = (
        goal_rules(years.goal),
        points("Estimate", expanded=False),
        points("Expanded count", expanded=True),
    )
    x, y = Axis("Year", "year"), Axis("Escapement (fish)")
    return Chart(f"Escapement by year, ± {Z} SE", x, y, layers, escapement_table(years))


def expansion_table(years: Years) -> Table:
    table = Table(
        "Peak counts and expansion factors",
        ["Year", "Peak count", "Escapement", "SE", "Expansion factor", "SE", "In the mean"],
        note_columns=1,
    )
    for year in years.all:
        if year.peak_count and year.escapement is not None:
            table.add(
                str(year.year),
                *map(fish, (year.peak_count, year.escapement, year.se)),
                decimal(year.escapement / year.peak_count),
                decimal(None if year.se is None else year.se / year.peak_count),
                "Yes" if year.calibrates else f"No: {_exclusion_reason(year)}",
            )
    if factor := years.factor:
        table.add(
            "Mean", "", "", "", decimal(factor.mean), decimal(factor.prediction_sd), total=True
        )
        table.notes.append(
            f"The mean is of {counted(factor.years, 'year')}. Beside it is the SD for predicting a "
            f"new year (CV = {percent(factor.cv)}). The plain SD of the factors is "
            f"{decimal(factor.sd)}."
        )
    return table


def expanded_counts(years: Years) -> Table:
    table = Table("Expanded counts", ["Year", "Peak count", "Escapement", "SE"])
    for year in reversed(years.all):
        if (figure := years.preferred(year)) and figure.expanded:
            table.add(str(year.year), *map(fish, (year.peak_count, figure.value, figure.se)))
    return table


def expansion_in_words(years: Years, cited: str = "") -> str:
    """Describe the mean expansion factor, and whether it meets the standard."""
    if not (factor := years.factor):
        return "A mean expansion factor needs two finished years with an estimate and a peak count."
    chinook = all(each.protocol.is_chinook for each in years.seasons.values())
    whose = "the Chinook Technical Committee's" if chinook else "the usual"
    return (
        f"The mean expansion factor over {counted(factor.years, 'year')} is {decimal(factor.mean)} "
        f"(SD = {decimal(factor.prediction_sd)}; CV = {percent(factor.cv)}). That "
        f"{'meets' if factor.meets_standard else 'does not meet'} {whose} "
        f"standard of three years or more and a CV of 20% or less{cited}."
    )


def latest_escapement_in_words(years: Years) -> str:
    """Describe the escapement of the last year that is over, and any recent shortfalls."""
    if not (figures := _finished_escapements(years)):
        return ""
    last = max(figures)
    text = f"In {last} the escapement was {fish(figures[last].value)}"
    if not years.goal:
        return f"{text}."
    text += f", {against_goal(figures[last].value, years.goal)} the goal of "
    return f"{text}{fish_interval(years.goal)}. {shortfalls_in_words(years)}".rstrip()


def shortfalls_in_words(years: Years, *, fell_short: str = "fell short") -> str:
    """Say which of the last ten years on record fell short of the goal."""
    figures = _finished_escapements(years)
    recent = sorted(figures)[-10:]
    if not years.goal or len(recent) < 2:
        return ""
    short = [year for year in recent if against_goal(figures[year].value, years.goal) == "below"]
    outcome = f"it {fell_short} in {listed(short)}" if short else f"none {fell_short}"
    return f"Of the last {len(recent)} years on record, {outcome}."


def _finished_escapements(years: Years) -> dict[int, PreferredEscapement]:
    """Return the escapements that can be compared with the goal, for the years that are over."""
    return {
        year.year: figure
        for year in years.all
        if not year.under_way and (figure := years.preferred(year))
        if _comparable_with_goal(year, figure)
    }


def _comparable_with_goal(year: Year, figure: PreferredEscapement) -> bool:
    """Return whether the figure is reliable enough to be compared with the goal."""
    return figure.expanded or not year.doubtful


def _basis(year: Year, figure: PreferredEscapement | None) -> str:
    """Return the label that says where a year's figure comes from."""
    if figure is None:
        return "No estimate"
    if figure.expanded:
        return "Expanded count"
    basis = "Field records" if year.assessment else "Summary"
    if year.preliminary:
        basis += ", preliminary"
    return f"{basis}, unreliable" if year.doubtful else basis


def _exclusion_reason(year: Year) -> str:
    """Return why a year is left out of the mean expansion factor."""
    if year.under_way:
        return "not locked"
    if year.summary and year.summary.set_aside:
        return "set aside"
    if year.few_recaptures:
        return "few recaptures"
    if year.doubtful:
        return "unreliable"
    return "no SE" if year.escapement else "no escapement"
