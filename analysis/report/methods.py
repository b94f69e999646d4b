"""The methods. Each sentence is written only if this season's rows or result show it was done."""

import datetime as dt

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.biology.composition import sources
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.estimates.abundance import marks_stayed
from analysis.exhibits.estimates.decisions import length_correction
from analysis.exhibits.methods import DESCRIPTIONS
from analysis.exhibits.methods.references import GOODMAN_1960, WELLER_AND_EVANS_2009, Citation
from analysis.formatting import listed
from analysis.report.decisions import reason
from analysis.report.document import Report
from analysis.report.event_summary import EventSummary, date_range
from analysis.report.evidence import Evidence
from fieldforms.protocol import Protocol
from fieldforms.protocol.form_settings import UPPER_PUNCH
from fieldforms.species import LENGTH_TYPES

CARCASS = "C"  # the code of a recovery gear
MAX_SITES_NAMED = 10  # the tables by site name them all


def write_sampling(report: Report, evidence: Evidence) -> None:
    assessment, first, second = evidence.assessment, evidence.first, evidence.second
    report.subheading("Sampling")
    if first:
        _write_marking(report, evidence, first)
    if second:
        _write_recovery(report, evidence, second)
    if shift := assessment.protocol.decisions.length_shift_mm:
        report.write(
            "To match those of event 1, the lengths of event 2 were changed by "
            f"{length_correction(shift)}."
        )
    report.paragraph(reason(assessment, "length_shift_mm"))
    if len(assessment.classes) > 1:
        classes = listed(f"{name} ({assessment.limits(name)})" for name in assessment.classes)
        report.write(f"Fish were put in size classes by {assessment.protocol.size_by}: {classes}.")
        if assessment.protocol.size_by == "age":
            report.write(
                "Unaged fish were classed by an age-length key, or by length where too few fish "
                "of that length had been aged."
            )
        if any(size["recaptured"] for size in assessment.classes.values()):
            report.write(
                "A recapture that was traced to its release kept the class that it had when marked."
            )
    report.paragraph(reason(assessment, "size_classes"))


def _write_marking(report: Report, evidence: Evidence, first: EventSummary) -> None:
    assessment = evidence.assessment
    gear = f" by {listed(first.gears)}" if first.gears else ""
    kinds, second_mark = " or ".join(first.tag_types), assessment.protocol.second_mark
    marks = {
        "tagged": " ".join(filter(None, ["a numbered", kinds.removesuffix(" tag"), "tag"])),
        "punched": "a punch in the upper left operculum"
        if second_mark == UPPER_PUNCH
        else f"{'an' if second_mark[0].lower() in 'aeiou' else 'a'} {second_mark}",
        "clipped": "an axillary clip",
    }
    given = [words for sign, words in marks.items() if first.done[sign]]
    if assessment.result["tag_loss"]["count"] and not first.second_marks:
        # Crews did not write it down, but it is how they knew a fish that had lost its tag.
        given.append("a second mark" if second_mark == UPPER_PUNCH else marks["punched"])
    excluded = assessment.result["left_out"]["excluded"]
    report.write(f"In event 1, crews caught fish{gear} {first.dates}{_sites(first)}.")
    fished = evidence.listing.effort.query("amount > 0")["day"].tolist()
    if fished and (min(fished) < first.first.toordinal() or max(fished) > first.last.toordinal()):
        days = [*map(dt.date.fromordinal, fished), first.first, first.last]
        report.write(f"They fished {date_range(min(days), max(days))}.")
    if len(given) > 1:
        report.write(f"The marks given were {listed(given)}.")
    if len(given) == 1:
        report.write(f"Fish were marked with {given[0]}.")
    report.write(_recorded(assessment.protocol, first, "captures"))
    if excluded:
        report.write("Marked fish known to have left the experiment were not counted.")
    report.end_paragraph()


def _write_recovery(report: Report, evidence: Evidence, second: EventSummary) -> None:
    assessment = evidence.assessment
    report.write(
        f"In event 2, crews sampled fish on the spawning grounds {second.dates}{_sites(second)}."
    )
    live = [name for code, name in second.gear_names.items() if code != CARCASS]
    ways = [f"caught fish by {listed(live)}"] if live else []
    ways += ["collected carcasses"] if CARCASS in second.gear_names else []
    if ways:
        report.write(f"They {', and '.join(ways)}.")
    if evidence.first:
        report.write(
            "A fish with any mark from event 1 was a recapture, whether or not it had a tag."
        )
    if second.done["lower_punch"]:
        report.write("A punch in the lower operculum kept a fish from being counted twice.")
    report.write(_recorded(assessment.protocol, second, "spawning_ground"))
    report.end_paragraph()


def _sites(event: EventSummary) -> str:
    many = len(event.sites) > MAX_SITES_NAMED
    return f", at {len(event.sites)} sites" if many else f", at {listed(event.sites)}"


def _recorded(protocol: Protocol, event: EventSummary, table: str) -> str:
    # A built-in span names its two ends. A project's own length type has only a name.
    span, built_in = protocol.length.span, protocol.length in LENGTH_TYPES
    traits = {
        "sexed": "sex",
        "measured": f"length from {span}" if built_in else f"{span} length",
        "adipose": "whether the adipose fin was clipped",
    }
    recorded = [words for sign, words in traits.items() if event.done[sign]]
    text = f"Crews recorded {listed(recorded)}." if recorded else ""
    if event.done["scales"]:
        text += " They took scales for ageing."
    if own := [f"“{c.label or c.name}”" for c in protocol.columns if c.table == table]:
        text += f" Their form also asked for {listed(own)}."
    return text.strip()


def write_abundance(report: Report, assessment: Assessment) -> None:
    passages = [
        passage for each in DESCRIPTIONS.values() for passage in each.methods(assessment.result)
    ]
    bounded = [
        name
        for name, size in assessment.classes.items()
        if size["lower_bound"] and not (size["estimate"] or size["recaptured"] or assessment.joint)
    ]
    if not (passages or bounded):
        return
    report.subheading("Abundance")
    for passage in passages:
        report.paragraph("".join(_part(report, each) for each in passage.parts))
        if passage.formula:
            report.formula(passage.formula)
    if bounded:
        report.write(
            f"With no recapture, {assessment.fish_of(*bounded)} were given only a lower "
            "limit. It is the smallest run in which finding no marked fish has a hypergeometric "
            "probability of 5% or more."
        )
    report.write(marks_stayed(assessment))
    if len(assessment.result["total"]["classes"]) > 1 and not assessment.joint:
        report.write(
            "The total was summed within each replicate, so its standard error includes any "
            "covariance between classes."
        )
    if assessment.escapement["harvest"]:
        report.write("Escapement is the inriver abundance less the harvest above the marking site.")
    report.end_paragraph()


def _part(report: Report, part: str | Citation | Table) -> str:
    if isinstance(part, Citation):
        return report.refer(part)
    return report.cite(part) if isinstance(part, Table) else part


def write_composition(report: Report, assessment: Assessment) -> None:
    result = assessment.result
    if not result["composition"]:
        return
    report.subheading("Composition")
    weighted = result["composition_covers"]["sex"]["weighted"]
    traits = [trait for trait in ("age", "sex") if any(r.get(trait) for r in result["composition"])]
    fecundity = assessment.protocol.fecundity
    report.write(
        f"Composition by {listed(traits)} was estimated from the fish sampled in "
        f"{sources(assessment)}."
    )
    if any(
        s["composition_from"] == "both events" and s["recaptured"] > 0
        for s in assessment.classes.values()
    ):
        report.write("A fish handled in both events was counted once.")
    if "age" in traits:
        report.write("Ages are in European notation, freshwater.ocean.")
    if weighted and not assessment.joint:
        report.paragraph(
            "Where n fish were sampled from a group i of abundance N, the share p of an age or sex "
            "j, and the number of such fish in the run, were estimated as:"
        )
        report.formula("p̂_ij = n_ij / n_i")
        report.formula("N̂_j = Σ p̂_ij N̂_i")
        report.write(
            f"Their standard errors use {report.refer(GOODMAN_1960.possessive)} variance of a "
            "product. Intervals come from drawing each sample again within each replicate of "
            "abundance."
        )
    elif not weighted:
        report.write("With no abundance to weight them, the samples were simply added.")
    if fecundity and result["egg_production"]:
        report.paragraph(
            "Potential egg production E was summed over the females of each length class k, whose "
            "number is N and whose mean length in millimetres is L:"
        )
        sign = "−" if fecundity.intercept < 0 else "+"
        line = f"{fecundity.slope:.10g} L_k {sign} {abs(fecundity.intercept):.10g}"
        report.formula(f"Ê = Σ N̂_k ({line})")
    if any(brood["fraction"] is not None for brood in result["cwt"]):
        report.write(
            "A brood's coded wire tag marked fraction is the share of its fish with an adipose "
            "clip, times the share of the clipped fish checked that held a wire."
        )
    report.end_paragraph()


def write_expansion(report: Report, evidence: Evidence) -> None:
    assessment, years = evidence.assessment, evidence.years
    if assessment.escapement["expansion_factor"] is None:
        return
    report.subheading("Expansion factor")
    report.paragraph(
        f"The expansion factor π is the escapement S of {assessment.fish_of()}, divided by the "
        "peak count P:"
    )
    report.formula("π̂ = Ŝ / P")
    if assessment.protocol.peak_count is None:
        report.write(
            "That count is the sum of each stream's highest survey, live and dead fish together."
        )
    if years.factor:
        source = ""
        if assessment.protocol.is_chinook:
            source = f" {report.refer(WELLER_AND_EVANS_2009.parenthetical)}"
        report.write(
            "The mean factor over years turns a count alone into an escapement. Its standard "
            "deviation for prediction allows for the variation between years and for the error of "
            f"each year's estimate{source}. Over k years, with s² the variance of their factors "
            "(divided by k) and v the mean of the factors' own variances:"
        )
        report.end_paragraph()
        report.formula("var(π_p) = s²(1 + 1/k) + v(2k − 1) / k²")
    report.end_paragraph()
