"""A project's years side by side, whether each is a stored season or a summary."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from analysis import stats
from analysis.exhibits.assessment import Assessment
from analysis.models import Estimate, PastYear
from analysis.season.rules import recaptures_are_few
from fieldforms.models import Project


@dataclass(frozen=True)
class Year:
    """The figures of the goal's size class in one year.

    `assessment` is set if they come from a stored season, not from a summary.
    """

    year: int
    inriver: float | None = None
    escapement: float | None = None
    se: float | None = None
    peak_count: int | None = None
    marked: int | None = None
    inspected: int | None = None
    recaptured: int | None = None
    goal: list[float] | None = None
    ages: dict[str, float] = field(default_factory=dict)
    doubtful: bool = False
    preliminary: bool = False  # its season is not locked, so its rows may yet be corrected
    under_way: bool = False  # its season is not over, so its run is not all in
    assessment: Assessment | None = None
    summary: PastYear | None = None
    ages_from_rows: bool = False

    @property
    def few_recaptures(self) -> bool:
        return self.recaptured is not None and recaptures_are_few(self.recaptured)

    @property
    def sound(self) -> bool:
        """Return whether the estimate is fit to calibrate a count or a catch rate."""
        unusable = self.doubtful or self.under_way or self.few_recaptures
        return bool(self.escapement) and not unusable

    @property
    def calibrates(self) -> bool:
        """Return whether the year counts towards the mean expansion factor."""
        return self.sound and bool(self.peak_count) and self.se is not None

    def fish_of_age(self, age: str) -> float | None:
        """Return the number of fish of an age, or None if it is not known.

        An age that is absent from a season's fish is 0. One that a summary leaves blank is unknown.
        """
        return self.ages.get(age, 0 if self.ages_from_rows else None)


@dataclass(frozen=True)
class PreferredEscapement:
    """The escapement that is reported for a year: its own estimate, or an expanded count."""

    value: float
    se: float | None
    expanded: bool
    cautions: tuple[str, ...] = ()


class Years:
    """All of a project's years, each from its stored season or its summary.

    A locked season outranks its year's summary. A summary outranks a season that is not locked,
    even one that is over, because that season's rows may still be corrected.

    `reporting` is a season to treat as final, as its own report does. Later years are then left
    out. `records` are the summaries and estimates to use, from a caller that has read those of many
    projects at once.
    """

    def __init__(
        self,
        project: Project,
        *,
        reporting: Assessment | None = None,
        records: tuple[Iterable[PastYear], Iterable[Estimate]] | None = None,
    ) -> None:
        self.project = project
        last = reporting.season.year if reporting else 9999
        summaries, stored = records or (
            project.past_years.filter(current=True, withdrawn=False, year__lte=last),
            Estimate.objects.filter(season__project=project, season__year__lte=last)
            .select_related("season")
            .order_by("season"),
        )
        years = {summary.year: from_summary(summary) for summary in summaries}
        assessments = filter(None, map(Assessment.of, stored))
        ranked = sorted(assessments, key=lambda assessment: assessment.season.locked)
        #: One season for each year that has any, even where a summary outranks it.
        self.seasons = {each.season.year: each for each in [*ranked, *filter(None, [reporting])]}
        for number, assessment in self.seasons.items():
            summary = years.get(number, Year(number))
            final = assessment.season.locked or assessment is reporting
            years[number] = _with_season(summary, assessment, final=final)
        self.all = [years[number] for number in sorted(years)]
        self.factor = _mean_factor(self.all)

    @property
    def goal(self) -> list[float] | None:
        """Return the latest escapement goal on record."""
        return next((year.goal for year in reversed(self.all) if year.goal), None)

    def preferred(self, year: Year) -> PreferredEscapement | None:
        """Return the year's estimate, or its expanded count if that is missing or doubtful."""
        needs_expansion = year.escapement is None or year.doubtful
        # Until a season is over, its count may not have reached its peak.
        under_way = year.assessment and not year.assessment.over
        if needs_expansion and self.factor and year.peak_count is not None and not under_way:
            expanded = self.factor.expand(year.peak_count)
            return PreferredEscapement(expanded.value, expanded.se, True, expanded.cautions)
        return (
            None
            if year.escapement is None
            else PreferredEscapement(year.escapement, year.se, False)
        )


def _mean_factor(years: Iterable[Year]) -> stats.ExpansionFactor | None:
    """Return the mean expansion factor, or None if too few years can calibrate it."""
    used = [year for year in years if year.calibrates]
    try:
        return stats.expansion_factor(
            abundance=[year.escapement or 0 for year in used],
            se=[year.se or 0 for year in used],
            peak_count=[year.peak_count or 0 for year in used],
        )
    except stats.NotEstimableError:
        return None


def from_summary(summary: PastYear) -> Year:
    inriver, low, high = summary.inriver, summary.goal_low, summary.goal_high
    return Year(
        summary.year,
        inriver=inriver,
        escapement=None if inriver is None else inriver - (summary.harvest or 0),
        se=summary.se,
        peak_count=summary.peak_count,
        marked=summary.marked,
        inspected=summary.inspected,
        recaptured=summary.recaptured,
        goal=None if low is None or high is None else [low, high],
        ages=summary.ages,
        doubtful=summary.set_aside,
        summary=summary,
    )


def _with_season(year: Year, assessment: Assessment, *, final: bool) -> Year:
    """Return the year with a season's figures in place of its summary's, if they outrank them."""
    size, escapement = assessment.goal_class, assessment.escapement
    year = replace(year, goal=escapement["goal"] or year.goal)
    if year.inriver is not None and not (final and size["estimate"] is not None):
        return year
    ages = _run_by_age(assessment)
    counted = escapement["peak_count"]
    return replace(
        year,
        inriver=size["estimate"],
        escapement=escapement["estimate"],
        se=escapement["se"],
        peak_count=year.peak_count if counted is None else counted,
        marked=size["marked"],
        inspected=size["inspected"],
        recaptured=size["recaptured"],
        ages=year.ages if ages is None else ages,
        ages_from_rows=ages is not None,
        doubtful=year.doubtful or not escapement["reliable"],
        preliminary=not final,
        under_way=not (final or assessment.over),
        assessment=assessment,
    )


def _run_by_age(assessment: Assessment) -> dict[str, float] | None:
    """Return the run of all sizes by age.

    Return None if the estimate is unreliable, or if the ages omit a size class that has fish, since
    some ages would then be too low.
    """
    covers = assessment.result["composition_covers"]["age"]
    lacking = (assessment.classes[name] for name in covers["lacks"])
    if not assessment.escapement["reliable"] or any(n["marked"] or n["inspected"] for n in lacking):
        return None
    return {
        row["age"]: row["estimate"]
        for row in assessment.result["composition"]
        if row["age"] and row["estimate"] is not None and not (row["sex"] or row["size_class"])
    }
