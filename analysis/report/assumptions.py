"""The assumptions of the experiment: what they are, what was done, and what the tests found."""

import datetime as dt

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.methods.references import SEBER_1982
from analysis.formatting import counted, day, listed, percent, sentence
from analysis.report.decisions import reason
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.season import ESTIMATORS
from analysis.season.result import Tests
from analysis.season.rules import CONSISTENCY_TEST_NAMES

CONDITIONS = (
    "every fish had the same chance of being marked, or every fish had the same chance of being "
    "inspected, or marked fish mixed completely with unmarked fish;",
    "fish did not both join and leave the population between the events;",
    "marking did not change a fish's chance of surviving or of being caught;",
    "no fish lost its marks, and every mark was seen and reported; and",
    "no fish was counted twice in one event.",
)
# By the topic of each stored finding: the assumption, and how it was examined.
TESTED = {
    "length": ("One event caught all lengths alike", "Kolmogorov–Smirnov tests of length"),
    "sex": ("One event caught both sexes alike", "Chi-square tests of the sex ratio"),
    "mixing": ("Capture did not vary with time or place, or fish mixed", "Tests of consistency"),
    "composition": ("The age and sex sample was fair", "The tests of length and sex"),
}
STANDING_LABELS = {
    "passed": "No sign of failure.",
    "doubtful": "In doubt.",
    "untested": "Not established.",
}
NOT_TESTABLE = "These data cannot test it."


def write_methods(report: Report, assessment: Assessment) -> None:
    if not any(size["marked"] and size["inspected"] for size in assessment.classes.values()):
        return
    report.subheading("Assumptions")
    seber = report.refer(SEBER_1982.parenthetical)
    report.paragraph(f"A mark–recapture estimate is consistent on these conditions {seber}:")
    for condition in CONDITIONS:
        report.item(condition)
    made = {key for size in assessment.classes.values() for key in _tests_made(size["tests"])}
    tools = {"length": "lengths by Kolmogorov–Smirnov tests", "sex": "sexes by chi-square tests"}
    compared = listed(words for trait, words in tools.items() if trait in made)
    consistency = {
        "mixing": "marked fish of every stratum met the same fates (mixing)",
        "equal_proportions": "the marked fraction was the same in every recovery stratum (equal "
        "proportions)",
        "complete_mixing": "every marking stratum was recaptured at the same rate (complete "
        "mixing)",
    }
    asked = listed(f"whether {words}" for name, words in consistency.items() if name in made)
    if compared:
        report.write(
            "Selective sampling would break the first condition. To detect it, the marked, "
            f"inspected and recaptured fish were compared: {compared}. The pattern of differences "
            f"shows which event was selective{report.cite(appendices=(_cases(),))}."
        )
    if asked:
        holds = "any one of these" if len(made & consistency.keys()) > 1 else "that"
        report.write(
            f"Chi-square tests of consistency asked {asked}. If {holds} holds, the strata "
            f"may be pooled{report.cite(appendices=(_consistency_tests(),))}."
        )
        report.write(*_strata(assessment))
    if asked and (untested := listed(assessment.protocol.strata.untested)):
        report.write(f"{untested} did not enter those tests, though the fish were counted.")
    if made:
        report.write(f"All tests used α = {assessment.result['alpha']:g}.")
    report.paragraph(reason(assessment, "strata"))


def _tests_made(tests: Tests) -> set[str]:
    """Return the keys of the tests that could be made, wholly or in part."""
    made: set[str] = {key for key in CONSISTENCY_TEST_NAMES if tests[key]["p"] is not None}
    for trait, each in ("length", tests["length"]), ("sex", tests["sex"]):
        pairs = (
            each["marked_vs_recaptured"],
            each["inspected_vs_recaptured"],
            each["marked_vs_inspected"],
        )
        if any(test["p"] is not None for test in pairs):
            made.add(trait)
    return made


def _strata(assessment: Assessment) -> list[str]:
    strata, sentences = assessment.protocol.strata, []
    if strata.marking_by:
        sentences.append(f"Each {strata.marking_by} of event 1 was a marking stratum.")
    elif began := _days(strata.marking_days):
        sentences.append(f"The marking strata were periods that began on {began}.")
    if began := _days(strata.recovery_days):
        return [*sentences, f"The recovery strata were periods that began on {began}."]
    pooled = listed(f"{name} ({listed(sites)})" for name, sites in strata.recovery_groups.items())
    exceptions = f", except for those pooled as {pooled}" if pooled else ""
    return [*sentences, f"Each site of event 2 was a recovery stratum{exceptions}."]


def _days(dates: list[dt.date]) -> str:
    return listed(day(date, "%B") for date in dates)


def findings(evidence: Evidence) -> Table:
    """Tabulate each assumption, what was done about it and what was found."""
    assessment = evidence.assessment
    table = Table(
        "Assumptions of the experiment, what was done about each, and what was found",
        ["Assumption", "What was done", "What was found"],
        labels=3,
    )
    sizes = {
        name: size
        for name in assessment.goal_class_first()
        if (size := assessment.classes[name])["marked"] and size["inspected"]
        if name == assessment.goal_name or ESTIMATORS[size["method"]].from_recaptures
    }
    for name, size in sizes.items():
        table.panel(sentence(assessment.fish_of(name)))
        if size["too_few_to_test"]:  # every finding is then the same
            table.add(
                "Sampling was not selective, and fish mixed",
                "Tests of length, sex and consistency, so far as the data allowed.",
                f"{STANDING_LABELS['untested']} {size['assumptions'][0]['why']}",
            )
            continue
        for each in size["assumptions"]:
            if each["topic"] not in TESTED:
                continue
            assumption, done = TESTED[each["topic"]]
            if each["standing"] == "untested":
                done += ", so far as the data allowed"
            table.add(assumption, f"{done}.", f"{STANDING_LABELS[each['standing']]} {each['why']}")
    if sizes:
        table.panel("The experiment as a whole")
        for row in _whole_experiment(evidence):
            table.add(*row)
    return table


def _whole_experiment(evidence: Evidence) -> list[tuple[str, str, str]]:
    assessment, first, second = evidence.assessment, evidence.first, evidence.second
    result, left_out = assessment.result, assessment.result["left_out"]
    closed = [f"Fish were marked {first.dates}."] if first else []
    if assessment.escapement["harvest"]:
        closed.append("The harvest above the marking site was subtracted.")

    handling, stayed = "Only fish released alive were counted as marked.", NOT_TESTABLE
    if left_out["excluded"] or left_out["died_after_marking"]:
        handling += " Those known to have died or left the experiment were set aside."
    if radio := result["marks_stayed"]:
        handling += " The estimate was scaled by the share of tracked fish that stayed."
        stayed = (
            f"Of {radio['of']:,} tracked fish, {radio['count']:,} stayed "
            f"({percent(radio['proportion'])})."
        )

    marks = next(each for each in assessment.goal_class["assumptions"] if each["topic"] == "marks")
    backed_up = result["tag_loss"]["count"] or (first and first.second_marks)
    punched = left_out["already_punched"] or (second and second.done["lower_punch"])
    repeats = left_out["already_punched"] + left_out["tag_recovered_before"]
    return [
        ("The population was closed", " ".join(closed), NOT_TESTABLE),
        ("Marking did not affect the fish", handling, stayed),
        (
            "Marks were kept, seen and reported",
            "A second mark showed a fish that had lost its tag."
            if backed_up
            else "No second mark is on record.",
            f"{STANDING_LABELS[marks['standing']]} {marks['why']}",
        ),
        (
            "No fish was counted twice",
            "Inspected fish were punched, and each tag was counted once."
            if punched
            else "Each tag was counted once. Nothing on record would show an untagged fish twice.",
            f"Crews recorded {counted(repeats, 'repeat inspection')}, which did not count."
            if repeats
            else "No fish was found to have been inspected twice.",
        ),
    ]


def _consistency_tests() -> Table:
    table = Table("The tests of consistency", ["Test", "Rows", "Columns", "If it passes"], labels=4)
    table.add(
        "Mixing",
        "Marking strata",
        "Recaptured in each recovery stratum, and never recaptured",
        "Marked fish mixed with the rest",
    )
    table.add(
        "Equal proportions",
        "Marked and unmarked",
        "Recovery strata",
        "Fish had the same chance of being marked",
    )
    table.add(
        "Complete mixing",
        "Recaptured and not",
        "Marking strata",
        "Fish had the same chance of being inspected",
    )
    table.notes.append(
        "Each is a chi-square test of a contingency table, with no continuity correction. A "
        "recapture of unknown marking stratum enters only the second."
    )
    return table


def _cases() -> Table:
    table = Table(
        "How the tests of selectivity are read",
        ["Case", "M against R", "C against R", "M against C", "Abundance", "Composition from"],
        labels=6,
    )
    table.add("I", "Same", "Same", "Same", "Pooled", "Both events")
    table.add("II", "Different", "Same", "Either", "Pooled", "Event 1")
    table.add("III", "Same", "Different", "Either", "Pooled", "Event 2")
    table.add("IV", "Different", "Different", "Either", "By length or sex, summed", "Each stratum")
    table.add("V", "Same", "Same", "Different", "See the note", "See the note")
    table.notes.append(
        "M is the fish marked, C those inspected and R those recaptured. With 30 recaptures or "
        "more, case V is taken as case I. With fewer, P under 0.30 in either of the first two "
        "tests counts as a difference, and the table is read again."
    )
    return table
