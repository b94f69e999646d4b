"""The shape of a season's result. It is plain JSON: what cannot be computed is None, never NaN.

Intervals are [low, high] at 95%, shares run from 0 to 1, and dates are ISO text.
"""

from typing import Any, Literal, TypedDict

from analysis.stats import Case

Method = str  # the name of one of `analysis.season.ESTIMATORS`
Status = Literal["below", "within", "above"]
Bound = Literal["lower", "upper"]
Standing = Literal["passed", "doubtful", "untested"]
Topic = Literal["length", "sex", "consistency", "strata", "estimator", "composition"]
Source = Literal["event 1", "event 2", "both events"]
CautionTopic = Literal[
    "estimate",
    "escapement",
    "total",
    "left_out",
    "composition",
    "egg_production",
    "cwt",
    "peak_count",
]
ObjectiveCode = Literal[
    "escapement", "precision", "marked", "inspected", "composition", "egg_production", "cwt"
]
Met = Literal["yes", "in part", "no"]


class CautionDetail(TypedDict):
    """Something that a reader must know. Programs go by `code`, since the wording may change."""

    code: str
    text: str
    advice: str  # what to do about it, or ""
    size_class: str | None  # None for the season as a whole
    blocks: bool  # whether it makes an estimate unreliable
    topic: CautionTopic  # "estimate" for a size class, and otherwise the figure that it is about
    context: dict[str, Any]  # the values that `text` quotes, which may change with the wording


class Figure(TypedDict):
    """A number of fish, with its bootstrap standard error and percentile interval."""

    estimate: float | None
    se: float | None
    ci: list[float] | None


class Test(TypedDict):
    """A hypothesis test. Its figures are None where it could not be made."""

    statistic: float | None
    df: int | None
    p: float | None
    significant: bool | None  # at the season's alpha
    cautions: list[str]


class Selectivity(TypedDict):
    """The tests of selectivity by one trait, and the case that they point to.

    `case` is the one acted on; `initial_case` differs only where a case V was settled.
    """

    marked_vs_recaptured: Test
    inspected_vs_recaptured: Test
    marked_vs_inspected: Test
    initial_case: Case
    case: Case
    fair_events: list[int]  # those that show no selectivity


class Tests(TypedDict):
    length: Selectivity
    sex: Selectivity
    mixing: Test
    equal_proportions: Test
    complete_mixing: Test


class StrataTable(TypedDict):
    """Counts by marking and recovery stratum.

    `recaptured` has a row per marking stratum; `untraced` holds those of unknown row.
    """

    marking: list[str]
    recovery: list[str]
    marked: list[int]
    recaptured: list[list[int]]
    untraced: list[int]
    inspected: list[int]


class Darroch(TypedDict):
    estimate: float | None
    se: float | None
    admissible: bool


class DarrochML(TypedDict):
    """Darroch's maximum-likelihood estimate.

    `marking` and `recovery` list the strata pooled into each row and column of the fit.
    """

    estimate: float
    se: float
    difference_from_pooled: float
    difference_p: float | None  # two-sided, allowing for the covariance of the two
    marking: list[list[str]]
    recovery: list[list[str]]
    by_marking_stratum: list[float]
    on_boundary: list[str]
    replicates: int | None  # None unless this is the chosen method
    replicates_not_fitted: int | None


class Stratum(Figure):
    """The fish of one class within a range of lengths, or of one sex, or both."""

    label: str
    marked: int
    inspected: int
    recaptured: int
    method: Method
    tests: Tests
    composition_from: Source


class Stratified(TypedDict):
    length_breaks: list[int]
    by_sex: bool
    strata: list[Stratum]


class Fraction(TypedDict):
    of: list[str]
    event: int
    in_class: int
    in_reference: int


class CatchRate(TypedDict):
    """An estimate from the survey catch rate.

    `final` is False until the season is over, and the estimate does not hold until then.
    """

    fish: int
    survey_days: int
    fish_per_day: float
    slope: float
    years: int
    estimate: float
    se: float
    final: bool
    extrapolation: str | None  # the caution, if the rate is far outside the past years'


class JointFigure(Figure):
    at_least: int | None  # in place of a figure whose upper limit is over ten times its lower
    difference_p: float | None  # against the chosen estimate, if that is another


class CatchChance(TypedDict):
    """An event's capture probability by length, with a 95% band.

    With no lengths, it is a single value.
    """

    event: int
    stratum: str | None  # None for the whole run
    length_mm: list[int]
    chance: list[float]
    low: list[float]
    high: list[float]


class JointModel(TypedDict):
    problem: str | None  # why it could not be fitted
    by_sex: bool
    chances: list[CatchChance]
    cautions: list[str]


class Histogram(TypedDict):
    """A histogram of the central 99% of the replicates, with one more edge than counts."""

    edges: list[float]
    counts: list[int]


class SiteCount(TypedDict):
    site: str
    inspected: int
    recaptured: int


class LengthDistributions(TypedDict):
    """The share of fish at or under each length. A list is empty if none was measured."""

    length_mm: list[int]
    marked: list[float]
    inspected: list[float]
    recaptured: list[float]


class Assumption(TypedDict):
    """The standing of one assumption. `topic` is length, sex, mixing, marks or composition."""

    topic: str
    standing: Standing
    why: str
    unseen: float | None  # if it passed, the ratio of catch rates that it cannot rule out


class ByEstimator(TypedDict, total=False):
    """The keys that estimators add to a class, whichever is chosen. A result has every key."""

    pooled: Figure
    darroch: Darroch | None
    darroch_ml: DarrochML | None
    stratified: Stratified | None
    joint: JointFigure | None
    fraction: Fraction | None
    catch_rate: CatchRate | None


class ClassResult(Figure, ByEstimator):
    marked: int
    inspected: int
    recaptured: int
    method: Method
    recommended_method: Method
    reliable: bool  # whether none of its cautions blocks
    few_recaptures: bool  # whether it rests on too few of its own
    too_few_to_test: bool  # whether its own recaptures are too few, whatever it rests on
    se_analytic: float | None
    bias: float | None  # (mean of the replicates - estimate) / estimate
    lower_bound: int | None  # with no recapture; or all that the method can say
    histogram: Histogram | None
    tests: Tests
    fair_events: list[int]  # those that sampled both lengths and sexes fairly
    assumptions: list[Assumption]
    in_doubt: list[str]  # doubtful assumptions of its abundance that its estimator does not remedy
    strata: StrataTable
    by_site: list[SiteCount]
    length_distributions: LengthDistributions
    composition_from: Source
    recommended_composition_from: Source
    cautions: list[str]  # the text and advice of its `caution_details`


class Coverage(TypedDict):
    """The size classes that a pooled figure covers, and those that it lacks."""

    classes: list[str]
    lacks: list[str]


class Total(Figure, Coverage):
    se_independent: float | None


class MoreInspections(TypedDict):
    """The fish still to inspect for a relative precision of `aim`."""

    aim: float
    fish: int | None  # None if it would take more than the whole run


class RelativePrecision(TypedDict):
    """Half the inriver estimate's normal interval at `confidence`, as a share of the estimate."""

    achieved: float
    confidence: float
    objective: float | None
    met: bool | None
    cv: float
    more_inspections: list[MoreInspections]  # empty once more fish cannot help


class Escapement(Figure):
    """The goal class's estimate net of harvest, with the verdicts on it.

    The statuses, the chance, the precision and the factor are None unless it is `reliable`.
    """

    size_class: str
    reliable: bool  # whether it may be acted on
    doubts: list[str]  # why not, or what a reader of the headline must know
    harvest: float
    harvest_se: float
    range: list[float | None] | None  # for the finished escapement; its upper limit may be None
    goal: list[float] | None
    inriver_goal: list[float] | None
    goal_assured: bool  # whether even the lower limit of `range` reaches the goal
    status: Status | None
    bounds_spanned: list[Bound] | None  # those of the goal that lie inside the interval
    chance_of_goal: float | None  # the share of replicates that reach the goal's lower bound
    inriver_status: Status | None
    inriver_bounds_spanned: list[Bound] | None
    precision: RelativePrecision | None
    peak_count: int | None
    expansion_factor: float | None
    expansion_factor_se: float | None


class Stage(TypedDict):
    """The season's stage on `day`, which is `as_of` or else the last day of work on record."""

    day: str | None
    over: bool  # it is locked, or `day` has reached the protocol's last day
    marking_under_way: bool
    marking_rows_late: bool  # the marks stop short of the protocol's last marking day
    late_marks_missing: bool  # the fish marked last are not yet on the grounds
    too_early: bool  # marks or recaptures that the estimate needs may still come
    delay_days: float  # the handling delay that the range allows for


class LengthShift(TypedDict):
    """Event 2's length less event 1's, among traced recaptures, after any correction."""

    n: int
    mean_mm: float  # trimmed by a fifth at each end
    se_mm: float
    p: float
    by_site: dict[str, int]  # the sites with a clear shift
    correction: int | dict[str, int] | None  # the `length_shift_mm` that would remove it
    effect: float | None  # the fish that it adds to the goal class's pooled estimate
    effects: dict[str, float]  # the same, for each class that has one


class StreamPeak(TypedDict):
    """A stream's highest count. `total` is None if the stream was never counted."""

    site: str
    date: str | None
    method: str | None
    live: int | None
    dead: int | None
    total: int | None


class Share(Figure):
    """One category's share of a size class or of the run.

    `n` sampled fish fell in this category, of the `sampled` for which it was known.

    `proportion` is of the size class, or of the run where `size_class` is None. `se` carries the
    covariance between classes, and `se_independent` leaves it out, as the published reports do.
    """

    size_class: str | None
    n: int
    sampled: int
    proportion: float
    proportion_se: float | None
    proportion_ci: list[float] | None
    se_independent: float | None


class AgeSexShare(Share):
    sex: str | None
    age: str | None


class LengthShare(Share):
    min_mm: int
    max_mm: int


class CompositionCoverage(Coverage):
    weighted: bool  # False where no class has an abundance, and the samples were simply added


class LengthAtAge(TypedDict):
    event: int
    sex: str | None
    age: str | None
    n: int
    mean: float
    sd: float | None
    se: float | None
    min: int
    max: int


class Rate(TypedDict):
    count: int
    of: int
    proportion: float | None
    se: float | None


class TagLoss(Rate):
    by_gear: dict[str, Rate]
    gear_unknown: int  # fish without a tag whose marking gear no clip shows


class MarkingDate(TypedDict):
    """The mean marking date of a site's recoveries. `site` is None for all marked fish."""

    site: str | None
    n: int
    mean_date: str
    sd_days: float | None
    se_days: float | None


class DailyCatch(TypedDict):
    """One gear's first captures, as parallel lists with an entry for each day fished."""

    gear: str
    effort_unit: str | None
    date: list[str]
    catch: list[int]
    effort: list[float | None]
    catch_per_effort: list[float | None]
    cumulative_share: list[float | None]  # of the catch


class RunTiming(TypedDict):
    marking_dates: list[MarkingDate]
    daily: list[DailyCatch]


class HandlingDelay(TypedDict):
    n: int
    untimed: int  # intervals counted in whole days, because a time is missing
    mean_minutes: float
    sd_minutes: float | None
    min_minutes: int
    max_minutes: int


class EggsAtLength(TypedDict):
    """The females of one 10 mm class. Their eggs add up to the run's."""

    min_mm: int
    max_mm: int
    measured: int
    females: float
    females_se: float
    eggs: float
    eggs_se: float


class EggProduction(Figure, Coverage):
    females_measured: int
    se_independent: float
    by_length: list[EggsAtLength]


class CwtCounts(TypedDict):
    examined: int
    clipped: int
    wand_positive: int
    heads_taken: int
    tags_decoded: int
    checked: int  # clipped fish that the wand or the lab found with or without a wire
    tagged: int


class CwtBrood(CwtCounts):
    """A brood's tagged fraction, with the counts of its `events` over all return years so far."""

    brood_year: int
    events: Source
    event_1: CwtCounts
    event_2: CwtCounts
    events_differ: Test
    fraction: float | None
    se: float | None
    cautions: list[str]


class Step(TypedDict):
    """One step of the decision trail. Only a decision has `recommended` and `chosen`."""

    size_class: str
    topic: Topic
    text: str
    recommended: str | None
    chosen: str | None
    reason: str | None  # the leader's, where the leader decided


class Objective(TypedDict):
    """One of the study's objectives, and whether it has been met so far."""

    code: ObjectiveCode
    met: Met
    with_doubts: bool  # whether it was met subject to a caution or a doubtful assumption


class SeasonByEstimator(TypedDict, total=False):
    """The keys that estimators add to the season's result. A result has every key."""

    joint_model: JointModel


class Result(SeasonByEstimator):
    """The whole result of `analyse`."""

    as_of: str | None
    replicates: int
    seed: int
    alpha: float
    numpy_version: str  # another may draw other replicates from the same seed
    stage: Stage
    classes: dict[str, ClassResult]
    total: Total
    escapement: Escapement
    composition: list[AgeSexShare]
    length_composition: list[LengthShare]
    composition_covers: dict[str, CompositionCoverage]  # by age, sex, age_and_sex and length
    unreliable_weights: list[str]  # the classes whose unreliable estimates weight the run's shares
    length_at_age: list[LengthAtAge]
    tag_loss: TagLoss
    sex_agreement: Rate
    length_shift: LengthShift | None
    marks_stayed: Rate | None  # the share by which every estimate from recaptures is scaled
    peak_surveys: list[StreamPeak]
    run_timing: RunTiming
    handling_delay: HandlingDelay | None
    egg_production: EggProduction | None
    cwt: list[CwtBrood]
    left_out: dict[str, int]  # by reason; `LEFT_OUT_REASONS` puts each in words
    trail: list[Step]
    objectives: list[Objective]
    cautions: list[str]  # the text and advice of the `caution_details` with no size class
    caution_details: list[CautionDetail]
