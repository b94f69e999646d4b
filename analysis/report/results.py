"""The results, in the order of a Fishery Data Series report."""

from typing import Literal

from analysis.exhibits import (
    abundance,
    assumptions,
    catch_chances,
    composition,
    decisions,
    fieldwork,
)
from analysis.exhibits.assessment import Assessment
from analysis.exhibits.known import goal_assured, known_so_far
from analysis.formatting import (
    chance,
    counted,
    day,
    decimal,
    fish,
    fish_interval,
    listed,
    percent,
    with_se,
)
from analysis.report.document import Report
from analysis.report.findings import write_class
from analysis.years import broods, exhibits
from analysis.years.records import Years


def write_catches(report: Report, assessment: Assessment) -> None:
    report.subheading("Marking and recovery")
    result, sizes = assessment.result, assessment.classes

    def by_class(count: Literal["marked", "inspected", "recaptured"]) -> str:
        counts = {name: size[count] for name, size in sizes.items() if size[count]}
        parts = listed(f"{fish(n)} {name}" for name, n in counts.items())
        if len(counts) == 1:
            parts = f"all {listed(counts)}"
        total = fish(sum(counts.values()))
        return f"{total} ({parts})" if len(sizes) > 1 and counts else total

    caught = sum(sum(daily["catch"]) for daily in result["run_timing"]["daily"])
    charts = [
        c for c in fieldwork.daily_charts(assessment) if not c.caption.startswith("Catch per")
    ]
    report.paragraph(
        f"Crews caught {fish(caught)} fish in event 1{report.cite(*charts)}, and "
        f"{by_class('marked')} were released with a mark and count in M."
        if caught
        else "No fish was caught for marking.",
        fieldwork.handling_delay(assessment),
    )
    recaptured = [name for name in assessment.largest_first() if sizes[name]["recaptured"]]
    tables = [assumptions.marking_by_recovery(assessment, name) for name in recaptured]
    loss, agreement = result["tag_loss"], result["sex_agreement"]
    left_out = abundance.left_out(assessment)
    report.write(
        f"The fish inspected for marks in event 2 numbered {by_class('inspected')}, of which "
        f"{by_class('recaptured')} were recaptures{report.cite(*tables)}."
        if any(size["inspected"] for size in sizes.values())
        else "No fish has been inspected for marks."
    )
    if loss["count"]:
        report.write(
            f"Of the recaptures, {loss['count']:,} had no tag ({percent(loss['proportion'])}; SE = "
            f"{percent(loss['se'])})."
        )
    if loss["of"] and not loss["count"]:
        report.write("Every recapture had a tag.")
    if agreement["of"]:
        report.write(
            f"Of {agreement['of']:,} sexed in both events, {percent(agreement['proportion'])} were "
            "sexed alike."
        )
    if left_out:
        report.write(
            f"Fish on record that count in neither M nor C numbered "
            f"{fish(sum(result['left_out'].values()))}"
            f"{report.cite(left_out)}."
        )
    report.end_paragraph()


def write_abundance(report: Report, assessment: Assessment) -> None:
    result, total = assessment.result, assessment.result["total"]
    report.subheading("Abundance")
    tested = [name for name in assessment.largest_first() if assessment.classes[name]["recaptured"]]
    if total["estimate"] is None:
        report.paragraph(
            f"No abundance could be estimated{report.cite(abundance.by_class(assessment))}.",
            *assessment.goal_class["cautions"],
        )
        return
    covers = f" of {listed(total['classes'])} fish" if len(assessment.classes) > 1 else ""
    classes = report.cite(abundance.by_class(assessment))
    tests = report.cite(assumptions.tests(assessment, tested)) if tested else ""
    report.write(f"The inriver abundance{covers} is estimated at {with_se(total)}{classes}.")
    if tests:
        report.write(f"The choice of estimator rests on tests of the assumptions{tests}.")
    report.end_paragraph()
    if "composition" in assessment.estimator.remedies:
        curves = catch_chances.against_length(assessment)
        cited = report.cite(*curves, catch_chances.strata_table(assessment))
        report.paragraph(f"The model gives each event's chance of catching a fish{cited}.")
    for name in assessment.largest_first():
        write_class(report, assessment, name)
    chosen = assessment.protocol.decisions.reason
    changes = decisions.history(assessment.season)
    if chosen:
        report.write(f"The project leader gave this reason for the choices made: “{chosen}”")
    if changes:
        report.write(f"Each change of choice is on record{report.cite(changes)}.")
    report.write(*result["cautions"])
    report.end_paragraph()


def escapement_in_words(assessment: Assessment) -> list[str]:
    escapement = assessment.escapement
    known = known_so_far(escapement, assessment.unit, over=assessment.result["stage"]["over"])
    limits = (
        [f"What is known is a range: {known.lower()}.", goal_assured(escapement)] if known else []
    )
    if escapement["estimate"] is None:
        none = f"The escapement of {assessment.fish_of()} could not be estimated."
        return [none, *escapement["doubts"], *limits]
    harvest = f", after a harvest of {fish(escapement['harvest'])}" if escapement["harvest"] else ""
    sentences = [
        f"The escapement of {assessment.fish_of()} is estimated at {with_se(escapement)}{harvest}, "
        f"with a 95% interval of {fish_interval(escapement['ci'])}."
    ]
    if not assessment.estimator.pooled:
        sentences.append(f"This is {assessment.estimator.phrase}.")
    if not escapement["reliable"]:
        sentences.append("That estimate is unreliable, and is not held against a goal.")
        return [*sentences, *escapement["doubts"], *limits]
    if (goal := escapement["goal"]) and escapement["chance_of_goal"] is not None:
        sentences.append(
            f"That is {escapement['status']} the goal of {fish_interval(goal)}, and "
            f"{chance(escapement['chance_of_goal'])} of {assessment.draws} reach its lower bound."
        )
    if escapement["inriver_status"]:
        sentences.append(
            f"The inriver run is {escapement['inriver_status']} its goal of "
            f"{fish_interval(escapement['inriver_goal'])}."
        )
    return [*sentences, *escapement["doubts"]]


def expansion_in_words(assessment: Assessment) -> str:
    escapement = assessment.escapement
    if escapement["peak_count"] is None:
        return ""
    text = f"The peak count was {fish(escapement['peak_count'])}"
    if not (factor := escapement["expansion_factor"]):
        return f"{text}."
    return (
        f"{text}, or {percent(1 / factor)} of the escapement, which gives an expansion factor of "
        f"{decimal(factor)} (SE = {decimal(escapement['expansion_factor_se'])})."
    )


def write_escapement(report: Report, assessment: Assessment, years: Years) -> None:
    report.subheading("Escapement")
    precision = ""
    if judged := assessment.escapement["precision"]:
        precision = (
            f"The relative precision of the inriver estimate is {percent(judged['achieved'])} at "
            f"{100 * judged['confidence']:g}% confidence"
        )
        if aim := judged["objective"]:
            precision += f", which {'meets' if judged['met'] else 'misses'} the objective of "
            precision += f"{100 * aim:g}%"
        precision += "."
    report.paragraph(*escapement_in_words(assessment), precision)
    streams, factors = fieldwork.peak_surveys(assessment), exhibits.expansion_table(years)
    report.write(expansion_in_words(assessment))
    if streams:
        report.write(f"Each stream's highest count is listed{report.cite(streams)}.")
    if years.factor:
        report.write(f"{exhibits.expansion_in_words(years)[:-1]}{report.cite(factors)}.")
    report.end_paragraph()
    if chart := exhibits.escapement_chart(years):
        cited = report.cite(chart, chart.table)
        report.paragraph(f"The record of escapements begins in {years.all[0].year}{cited}.")


def composition_in_words(assessment: Assessment) -> list[str]:
    rows = [row for row in assessment.result["composition"] if row["size_class"] is None]
    ages = sorted((r for r in rows if r["age"] and not r["sex"]), key=lambda r: -r["proportion"])
    sentences = []
    if ages:
        shares = listed(
            f"{percent(row['proportion'])} (SE = {percent(row['proportion_se'])}) were age "
            f"{row['age']}"
            for row in ages[:3]
        )
        sentences.append(f"Of {composition.subject(assessment, None)}, {shares}.")
    for row in (row for row in rows if row["sex"] == "F" and not row["age"]):
        number = f", or {with_se(row)} fish" if row["estimate"] is not None else ""
        sentences.append(
            f"Females made up {percent(row['proportion'])} (SE = {percent(row['proportion_se'])}) "
            f"of {composition.subject(assessment, None, 'sex')}{number}."
        )
    return sentences


def write_composition(report: Report, assessment: Assessment, years: Years) -> None:
    by_brood, lengths = composition.by_brood(assessment), composition.length_at_age(assessment)
    if not (by_brood or lengths):
        return
    report.subheading("Age, sex and length")
    choices: dict[tuple[str, str], list[str]] = {}
    for name, size in assessment.classes.items():
        choice = size["recommended_composition_from"], size["composition_from"]
        if choice[0] != choice[1] and size["recaptured"]:
            choices.setdefault(choice, []).append(name)
    overruled = [
        f"For {assessment.fish_of(listed(names))} the tests recommend the sample of {recommended}, "
        f"and the project leader chose that of {chosen}."
        for (recommended, chosen), names in choices.items()
    ]
    report.write(*composition_in_words(assessment))
    if by_brood:
        report.write(f"The composition is tabulated by brood year{report.cite(by_brood)}.")
    report.write(*overruled)
    report.end_paragraph()
    measured = [r for r in assessment.result["length_at_age"] if not (r["sex"] or r["age"])]
    means = listed(f"{fish(row['mean'])} mm in event {row['event']}" for row in measured)
    if means:
        report.write(
            f"Mean length was {means}{report.cite(lengths, composition.by_length(assessment))}."
        )
    report.write(composition.eggs(assessment))
    report.end_paragraph()
    if sum(bool(year.ages) for year in years.all) > 1:
        table = broods.brood_table(years)
        report.paragraph(
            f"Returns are followed across {counted(len(table.rows), 'brood')}{report.cite(table)}."
        )


def write_timing_and_tags(report: Report, assessment: Assessment, years: Years) -> None:
    dates = assessment.result["run_timing"]["marking_dates"]
    if everyone := next((each for each in dates if each["site"] is None), None):
        report.subheading("Run timing")
        sites = sorted(
            (e for e in dates if e["site"] and e["n"] >= 5), key=lambda e: e["mean_date"]
        )
        spread = ""
        if sites and sites[0]["mean_date"] != sites[-1]["mean_date"]:
            early, late = (
                f"{day(e['mean_date'], '%B')} ({e['site']})" for e in (sites[0], sites[-1])
            )
            spread = f"Among sites with five recaptures or more, it ran from {early} to {late}."
        report.paragraph(
            f"The mean date of marking was {day(everyone['mean_date'], '%B')}"
            f"{report.cite(fieldwork.marking_dates(assessment))}.",
            spread,
        )
    if tagged := assessment.result["cwt"]:
        report.subheading("Coded wire tags")
        clipped = sum(brood["clipped"] for brood in tagged)
        examined = sum(brood["examined"] for brood in tagged)
        earlier = ", in this and earlier return years" if assessment.protocol.cwt_history else ""
        this_year = report.cite(composition.cwt(assessment))
        several = sum(bool(broods.cwt_counts(years, year)) for year in years.all) > 1
        all_years = report.cite(broods.cwt_table(years)) if several else ""
        report.write(
            f"Of {examined:,} aged fish examined{earlier}, {clipped:,} had an adipose clip"
            f"{this_year}."
        )
        if all_years:
            report.write(f"Each brood is also summed over its return years{all_years}.")
        report.end_paragraph()
