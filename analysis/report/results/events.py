"""The results of each event: the fish caught, marked, inspected and recaptured."""

from typing import Literal

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.estimates import abundance, assumptions
from analysis.exhibits.estimates.cautions import exclusions
from analysis.exhibits.field import catch, fieldwork, recovery, tag_lists
from analysis.formatting import (
    class_adjective,
    class_phrase,
    counted,
    duration,
    fish,
    listed,
    percent,
)
from analysis.report.document import Report
from analysis.report.evidence import Evidence

# What follows a number of fish, for each reason that the census has for leaving one out.
FIRST_LEFT_OUT = {
    "died_after_marking": "died when caught again",
    "excluded": "{were} known to have left the experiment",
    "no_class_event_1": "fitted no size class",
}
SECOND_LEFT_OUT = {
    "already_punched": "had been inspected before",
    "tag_recovered_before": "carried a tag that had been recovered before",
    "not_examined": "{were} not examined for marks",
    "excluded_recovered": "carried a tag that had been excluded",
    "no_class_event_2": "fitted no size class",
}


def write_marking(report: Report, evidence: Evidence) -> None:
    assessment, listing, result = evidence.assessment, evidence.listing, evidence.assessment.result
    report.subheading("Event 1: marking")
    caught = sum(sum(daily["catch"]) for daily in result["run_timing"]["daily"])
    if not caught:
        report.paragraph("No fish was caught for marking.")
        return
    left_out = result["left_out"]
    by_sex, by_site = catch.by_site_and_sex(assessment, listing), catch.by_site(listing)
    report.write(
        f"Crews caught {fish(caught)} {assessment.species}{report.cite(by_sex)}.",
        f"They marked and released {_by_class(assessment, 'marked')}"
        f"{report.cite(abundance.counts(assessment))}.",
    )
    others = []
    if unmarked := left_out["not_marked"]:
        died = listing.first.loc[listing.first["left_out"] == "not_marked", "died"]
        fate = "{were} released unmarked, or died"
        if died.nunique() == 1:
            fate = "died or {were} sacrificed" if died.all() else "{were} released unmarked"
        others.append(f"Another {_count_with_phrase(unmarked, fate)}")
    if set_aside := _reasons(left_out, FIRST_LEFT_OUT):
        others.append(f"Other marked fish were set aside: {set_aside}")
    if twice := left_out["tag_used_twice"]:
        others.append(
            f"The catch does not include {counted(twice, 'record')} that repeated the tag number "
            "of an earlier fish"
        )
    if others:
        report.write(f"{'. '.join(others)}{report.cite(abundance.left_out(assessment))}.")
    if cited := report.cite(exclusions(listing)):
        report.write(f"The fish that left the experiment are listed by tag{cited}.")
    report.end_paragraph()

    charts = [*fieldwork.daily_charts(assessment), catch.by_hour(listing)]
    daily = catch.by_day(assessment, listing), catch.bycatch(assessment, listing)
    effort = "Catch and effort are" if len(listing.effort) else "The catch is"
    if cited := report.cite(by_site, *charts, appendices=daily):
        report.write(f"{effort} shown by site and day{cited}.")
    if delay := result["handling_delay"]:
        intervals = tag_lists.caught_again(listing, delay)
        spread = f"{duration(delay['min_minutes'])} to {duration(delay['max_minutes'])}"
        mean, cited = duration(delay["mean_minutes"]), report.cite(appendices=(intervals,))
        report.write(
            f"One marked fish was caught again in event 1, after {mean}{cited}."
            if delay["n"] == 1
            else f"Marked fish that were caught again in event 1 had been at large for {mean} on "
            f"average (n = {delay['n']:,}; range {spread}){cited}."
        )
    report.end_paragraph()


def write_recovery(report: Report, evidence: Evidence) -> None:
    assessment, listing, result = evidence.assessment, evidence.listing, evidence.assessment.result
    sizes = assessment.classes
    report.subheading("Event 2: spawning grounds")
    if any(size["inspected"] for size in sizes.values()):
        found = "They found no marked fish"
        if any(size["recaptured"] for size in sizes.values()):
            found = f"They found marks on {_by_class(assessment, 'recaptured')}"
        cited = report.cite(abundance.counts(assessment), recovery.by_site_and_size(assessment))
        report.write(f"Crews inspected {_by_class(assessment, 'inspected')}.", f"{found}{cited}.")
    else:
        report.write("No fish has been inspected for marks.")
    if set_aside := _reasons(result["left_out"], SECOND_LEFT_OUT):
        cited = report.cite(abundance.left_out(assessment))
        report.write(f"Other fish were handled but not counted: {set_aside}{cited}.")
    if unsized := (listing.second["inspected"] & listing.second["unsized_at_release"]).sum():
        report.write(
            f"Marks were also found on {fish(unsized)} fish that had been given no size class at "
            f"release{report.cite(evidence.doubtful_records)}. Such fish are not among those "
            "marked, so they count here as unmarked."
        )
    report.end_paragraph()
    daily = recovery.by_day(assessment, listing)
    surveys = fieldwork.by_tributary(assessment, fieldwork.tributaries(assessment))
    if daily:
        cited = report.cite(surveys, appendices=(daily,))
        report.write(f"The surveys are given by site and day{cited}.")
        if cited := report.cite(*(charts := recovery.daily_charts(listing))):
            every = len(charts) == len(surveys.rows)
            which = "each site" if every else "the sites where most fish were inspected"
            report.write(f"The daily counts are drawn for {which}{cited}.")
        report.end_paragraph()

    _write_recaptures(report, evidence)


def _write_recaptures(report: Report, evidence: Evidence) -> None:
    assessment, listing = evidence.assessment, evidence.listing
    tables = [
        assumptions.marking_by_recovery(assessment, name)
        for name in assessment.goal_class_first()
        if (size := assessment.classes[name])["recaptured"]
        # With one marking stratum, and sites for the rest, it would repeat the table by site.
        if len(size["strata"]["marking"]) > 1 or assessment.protocol.strata.recovery
    ]
    tables.append(recovery.by_sex(assessment, listing))
    if cited := report.cite(*tables, appendices=(tag_lists.recaptures(listing),)):
        report.write(f"Recaptures were traced to their release where the marks allowed{cited}.")
    if checks := _mark_checks(assessment):
        report.write(f"{'. '.join(checks)}{report.cite(assumptions.mark_checks(assessment))}.")
    if doubtful := evidence.doubtful_records:
        report.write(f"Some records are incomplete or in doubt{report.cite(doubtful)}.")
    report.end_paragraph()


def _mark_checks(assessment: Assessment) -> list[str]:
    """Return sentences on tag loss and the agreement of sexes, without their full stops."""
    loss, agreement = assessment.result["tag_loss"], assessment.result["sex_agreement"]
    sentences = []
    if loss["count"]:
        sentences.append(
            f"Of {loss['of']:,} recaptured, {loss['count']:,} ({percent(loss['proportion'])}) had "
            "no tag"
        )
    elif loss["of"]:
        sentences.append("Every recaptured fish still had its tag")
    if agreement["of"] and agreement["count"] == agreement["of"]:
        sentences.append("Every traced recapture that was sexed twice was given the same sex")
    elif agreement["of"]:
        sentences.append(
            f"Crews agreed on the sex of {agreement['count']:,} of the {agreement['of']:,} fish "
            f"that were sexed in both events ({percent(agreement['proportion'])})"
        )
    return sentences


def _by_class(assessment: Assessment, count: Literal["marked", "inspected", "recaptured"]) -> str:
    """Format a count by size class, as "1,000 fish: 147 medium and 853 large"."""
    counts = {name: size[count] for name, size in assessment.classes.items() if size[count]}
    total = f"{fish(sum(counts.values()))} fish"
    if len(assessment.classes) == 1 or not counts:
        return total
    if len(counts) == 1:
        ((name, number),) = counts.items()
        these = class_phrase([name])
        return f"{fish(number)} {these.removesuffix('s') if number == 1 else these}"
    each = (f"{fish(n)} {class_adjective(name)}" for name, n in counts.items())
    return f"{total}: {listed(each)}"


def _reasons(left_out: dict[str, int], wordings: dict[str, str]) -> str:
    return listed(
        _count_with_phrase(left_out[key], words) for key, words in wordings.items() if left_out[key]
    )


def _count_with_phrase(count: int, words: str) -> str:
    return f"{count:,} {words.format(were='was' if count == 1 else 'were')}"
