"""A result as flat tables for an archive. The complete result is in estimate.json."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from analysis.season.cautions import Cautions
from analysis.season.result import ClassResult, DailyCatch, Result, Test
from fieldforms.columns import Cells
from fieldforms.tables.writing import Field, FileTable

Record = Mapping[str, Any]  # one row of a flat table, with more keys than it has columns

FIGURE = "estimate:number se:number ci_low:number ci_high:number"
SHARE = f"n:integer sampled:integer proportion:number proportion_se:number {FIGURE}"
COUNTS = "marked:integer inspected:integer recaptured:integer"
TEST = "size_class test statistic:number df:integer p:number"
COLUMN_DESCRIPTIONS = {
    "marked": "M: fish released with a mark in event 1.",
    "inspected": "C: fish inspected for marks in event 2.",
    "recaptured": "R: inspected fish that had a mark.",
    "estimate": "In fish.",
    "se": "The standard error.",
    "ci_low": "The lower end of the 95% interval.",
    "ci_high": "The upper end of the 95% interval.",
    "reliable": "Whether the estimate may be acted on.",
    "range_low": "The least that the finished escapement is likely to be.",
    "range_high": "The most. Blank while there is no upper limit.",
    "doubts": "Why it may not be, or what a reader of it must know.",
    "code": "The kind of caution. Its wording may differ between releases, but its code does not.",
    "blocks": "Whether it makes an estimate unreliable.",
    "status": "Against the goal. Blank unless the estimate is reliable.",
    "at_least": "A lower limit, where there is no estimate.",
    "difference_p": "The P of its difference from the chosen estimate.",
    "n": "Sampled fish in this category.",
    "sampled": "Fish for which the category was known.",
    "proportion": "Of the size class, or of the run where size_class is blank.",
}


def result_tables(result: Result) -> list[FileTable]:
    classes = result["classes"]
    escapement = result["escapement"]
    goal = dict(zip(("goal_low", "goal_high"), escapement["goal"] or (), strict=False))
    limits = dict(zip(("range_low", "range_high"), escapement["range"] or (), strict=False))
    eggs, delay = result["egg_production"], result["handling_delay"]
    rates = [
        {"rate": "tag_loss", **result["tag_loss"]},
        {"rate": "sex_agreement", **result["sex_agreement"]},
    ]
    left_out = [{"reason": reason, "fish": n} for reason, n in result["left_out"].items()]
    found = Cautions.from_result(result["caution_details"])
    cautions = [
        {**each.as_result(), "text": each.message}
        for name in (None, *classes)
        for each in found.of_class(name)
    ]
    return [
        table(
            "abundance",
            "Abundance by size class",
            f"size_class {COUNTS} method {FIGURE} se_analytic:number reliable:boolean",
            abundance_rows(result),
        ),
        table(
            "joint_model",
            "Abundance by the joint model, whichever method is chosen",
            f"size_class {FIGURE} at_least:integer difference_p:number",
            [
                {"size_class": name, **size["joint"]}
                for name, size in classes.items()
                if size["joint"]
            ],
        ),
        table(
            "escapement",
            "Escapement against its goal",
            f"size_class harvest:number {FIGURE} goal_low:number goal_high:number status "
            "peak_count:integer expansion_factor:number expansion_factor_se:number "
            "reliable:boolean range_low:number range_high:number doubts",
            [{**escapement, **goal, **limits, "doubts": " ".join(escapement["doubts"])}],
        ),
        table(
            "composition",
            "Age and sex; a blank is pooled",
            f"size_class sex age {SHARE}",
            result["composition"],
        ),
        table(
            "length_composition",
            "Length composition",
            f"size_class min_mm:integer max_mm:integer {SHARE}",
            result["length_composition"],
        ),
        table(
            "length_at_age",
            "Length at age, in mm",
            "event:integer sex age n:integer mean:number sd:number se:number min:integer "
            "max:integer",
            result["length_at_age"],
        ),
        table("tests", "Tests of the assumptions", TEST, _test_rows(classes)),
        table(
            "strata",
            "Recaptures by stratum",
            f"size_class marking recovery {COUNTS}",
            _stratum_rows(classes),
        ),
        table(
            "marking_dates",
            "When recovered fish were marked",
            "site n:integer mean_date:date sd_days:number se_days:number",
            result["run_timing"]["marking_dates"],
        ),
        table(
            "daily_catch",
            "Catch and effort by day",
            "gear date:date catch:integer effort:number effort_unit catch_per_effort:number",
            _daily_rows(result["run_timing"]["daily"]),
        ),
        table(
            "rates",
            "Tag loss, and agreement on sex",
            "rate count:integer of:integer proportion:number se:number",
            rates,
        ),
        table(
            "handling_delay",
            "Time until a fish was caught again",
            "n:integer mean_minutes:number sd_minutes:number min_minutes:integer "
            "max_minutes:integer",
            [delay] if delay else [],
        ),
        table(
            "egg_production",
            "Eggs",
            "females_measured:integer estimate:number se:number ci_low:number ci_high:number",
            [eggs] if eggs else [],
        ),
        table(
            "cwt_fractions",
            "The tagged share of each brood",
            "brood_year:integer events examined:integer clipped:integer checked:integer "
            "tagged:integer fraction:number se:number",
            result["cwt"],
        ),
        table("left_out", "Fish left out of the estimate", "reason fish:integer", left_out),
        table(
            "decision_trail",
            "How the method was chosen",
            "size_class topic text recommended chosen reason",
            result["trail"],
        ),
        table("cautions", "Cautions", "size_class text code blocks:boolean", cautions),
    ]


def abundance_rows(result: Result) -> list[Record]:
    """Return a row for each size class, and one for the total."""
    rows = [{"size_class": name, **size} for name, size in result["classes"].items()]
    return [*rows, {"size_class": "total", **result["total"]}]


def table(name: str, title: str, columns: str, rows: Iterable[Record]) -> FileTable:
    """Build a flat table from records, splitting each `ci` into `ci_low` and `ci_high`.

    `columns` is a space-separated list of `name:kind`. A name with no kind is text.
    """
    kinds = [column.partition(":")[::2] for column in columns.split()]
    about = (
        COLUMN_DESCRIPTIONS | {"estimate": "In eggs."}
        if name == "egg_production"
        else COLUMN_DESCRIPTIONS
    )
    fields = [Field(column, kind or "text", about.get(column, "")) for column, kind in kinds]
    flat = [
        {**row, **dict(zip(("ci_low", "ci_high"), row.get("ci") or (), strict=False))}
        for row in rows
    ]
    return FileTable(name, title, fields, lambda: flat)


def _test_rows(classes: dict[str, ClassResult]) -> Iterator[Cells]:
    for name, size in classes.items():
        tests = size["tests"]
        named: dict[str, Test] = {}
        for trait, pairs in ("length", tests["length"]), ("sex", tests["sex"]):
            for pair in "marked_vs_recaptured", "inspected_vs_recaptured", "marked_vs_inspected":
                named[f"{trait}, {pair}"] = pairs[pair]
        for title in "mixing", "equal_proportions", "complete_mixing":
            named[title] = tests[title]
        for test, figures in named.items():
            yield {"size_class": name, "test": test, **figures}


def _stratum_rows(classes: dict[str, ClassResult]) -> Iterator[Cells]:
    """Yield a row for each size class, marking stratum and recovery stratum.

    M is that of the marking stratum, and C that of the recovery stratum. A row with a blank marking
    stratum holds the recaptures that could not be traced to a release.
    """
    for name, size in classes.items():
        strata = size["strata"]
        rows: list[tuple[str | None, int | None, list[int]]] = [
            *zip(strata["marking"], strata["marked"], strata["recaptured"], strict=True)
        ]
        for marking, marked, recaptures in [*rows, (None, None, strata["untraced"])]:
            for recovery, inspected, recaptured in zip(
                strata["recovery"], strata["inspected"], recaptures, strict=True
            ):
                if marking is not None or recaptured:
                    yield {
                        "size_class": name,
                        "marking": marking,
                        "recovery": recovery,
                        "marked": marked,
                        "inspected": inspected,
                        "recaptured": recaptured,
                    }


def _daily_rows(gears: list[DailyCatch]) -> Iterator[Cells]:
    for gear in gears:
        for day in range(len(gear["date"])):
            yield {
                name: each[day] if isinstance(each, list) else each for name, each in gear.items()
            }
