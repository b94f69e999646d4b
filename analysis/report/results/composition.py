"""Age, sex and length, and the eggs that the females carried."""

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.biology import composition, eggs, samples
from analysis.formatting import fish, listed, percent, sentence
from analysis.report.decisions import reason
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.years.exhibits import broods
from analysis.years.exhibits.report import run_by_age


def describe_composition(assessment: Assessment, cited: str = "") -> list[str]:
    rows = [row for row in assessment.result["composition"] if row["size_class"] is None]
    ages = sorted((r for r in rows if r["age"] and not r["sex"]), key=lambda r: -r["proportion"])
    sentences = []
    if ages:
        first, *others = (
            (f"age-{row['age']} fish", percent(row["proportion"]) + _se(row["proportion_se"]))
            for row in ages[:3]
        )
        text = f"{sentence(first[0])} made up {first[1]} of "
        text += composition.subject(assessment, None)
        if others:
            text += f", followed by {listed(f'{who} at {share}' for who, share in others)}"
        sentences.append(f"{text}{cited}.")
    for row in (row for row in rows if row["sex"] == "F" and not row["age"]):
        number = ""
        if row["estimate"] is not None:
            number = f", or an estimated {fish(row['estimate'])} fish (SE = {fish(row['se'])})"
        sentences.append(
            f"Females made up {percent(row['proportion'])}{_se(row['proportion_se'])} of "
            f"{composition.subject(assessment, None, 'sex')}{number}{'' if ages else cited}."
        )
    return sentences


def _se(se: float | None) -> str:
    return "" if se is None else f" (SE = {percent(se)})"


def write(report: Report, evidence: Evidence) -> None:
    assessment = evidence.assessment
    if assessment.result["composition"] or assessment.result["length_at_age"]:
        report.subheading("Age, sex and length")
        _write_age_and_sex(report, evidence)
        _write_lengths(report, evidence)
    if assessment.result["egg_production"]:
        report.subheading("Egg production")
        cited = report.cite(eggs.by_length(assessment))
        report.paragraph(eggs.describe_production(assessment, cited))


def _write_age_and_sex(report: Report, evidence: Evidence) -> None:
    assessment, listing, years = evidence.assessment, evidence.listing, evidence.years
    choices: dict[tuple[str, str], list[str]] = {}
    for name, size in assessment.classes.items():
        choice = size["recommended_composition_from"], size["composition_from"]
        if choice[0] != choice[1] and size["recaptured"]:
            choices.setdefault(choice, []).append(name)
    cited = report.cite(composition.by_brood(assessment))
    shares = describe_composition(assessment, cited)
    report.write(*shares or ([f"Ages and sexes are given by size{cited}."] if cited else []))
    for (recommended, chosen), names in choices.items():
        report.write(
            f"For {assessment.fish_of(*names)} the tests pointed to the sample from "
            f"{recommended}, but that from {chosen} was used."
        )
    report.write(reason(assessment, "composition_from"))
    report.end_paragraph()

    by_event = samples.by_event(assessment, listing)
    gears = evidence.second.gear_names if evidence.second else {}
    splits = {
        "size": samples.by_size(assessment, listing),
        "site": samples.by_site(assessment, listing),
        "gear": samples.by_gear(assessment, listing, gears),
    }
    if by_event:
        report.write(f"The samples themselves are given by event{report.cite(by_event)}.")
    if kept := {name: table for name, table in splits.items() if table}:
        cited = report.cite(appendices=tuple(kept.values()))
        report.write(f"They are also broken down by {listed(kept)}{cited}.")
    if sum(bool(year.ages) for year in years.all) > 1:
        cited = report.cite(broods.brood_table(years), appendices=(run_by_age(years),))
        report.write(f"With the ages of past runs, each brood's returns can be followed{cited}.")
    report.end_paragraph()


def _write_lengths(report: Report, evidence: Evidence) -> None:
    assessment, listing = evidence.assessment, evidence.listing
    measured = [r for r in assessment.result["length_at_age"] if not (r["sex"] or r["age"])]
    if not measured:
        return
    means = listed(
        f"{fish(row['mean'])} mm in event {row['event']} (n = {row['n']:,}; range "
        f"{fish(row['min'])} to {fish(row['max'])} mm)"
        for row in measured
    )
    report.write(f"Length averaged {means}{report.cite(composition.length_at_age(assessment))}.")
    histograms = samples.length_histograms(assessment, listing)
    tables = samples.lengths_by_sex(listing), samples.pooled_lengths(listing)
    if cited := report.cite(*histograms, appendices=tables):
        report.write(f"The lengths of the fish sampled are also given by sex and age{cited}.")
    if (run := composition.by_length(assessment)) and (
        assessment.result["composition_covers"]["length"]["weighted"]
    ):
        report.write(
            "Weighted by abundance, they give the length composition of the run"
            f"{report.cite(run, appendices=(run.table,))}."
        )
    report.end_paragraph()
