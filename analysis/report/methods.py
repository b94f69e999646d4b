"""The methods. Each sentence is written only if this season's rows or result show it was done."""

from analysis.exhibits.abundance import capture_histories
from analysis.exhibits.assessment import Assessment
from analysis.exhibits.assumptions import named_tests
from analysis.exhibits.composition import sources
from analysis.formatting import counted, listed, sentence
from analysis.report.document import Report
from analysis.report.effort import Event
from analysis.years.records import Years


def write_sampling(
    report: Report, assessment: Assessment, first: Event | None, second: Event | None
) -> None:
    report.subheading("Sampling")
    if first:
        gear = f" by {listed(first.gears)}" if first.gears else ""
        kinds = [kind for kind in ("spaghetti", "t_bar") if first.done[kind]]
        marks = {
            "tagged": f"a numbered {' or '.join(kinds).replace('_', '-')} tag".replace("  ", " "),
            "punched": "a punch in the upper left operculum",
            "clipped": "an axillary clip",
        }
        given = [words for sign, words in marks.items() if first.done[sign]]
        excluded = assessment.result["left_out"]["excluded"]
        report.paragraph(
            f"In event 1, crews caught fish{gear} {first.dates} ({_sites(first)}).",
            f"The marks given were {listed(given)}." if len(given) > 1 else "",
            f"Fish were marked with {given[0]}." if len(given) == 1 else "",
            _recorded(first),
            f"Marked fish known to have left the experiment ({excluded:,}) were taken out of M."
            * bool(excluded),
        )
    if second:
        gear = f" The gear recorded was {listed(second.gears)}." if second.gears else ""
        report.paragraph(
            f"In event 2, crews sampled fish on the spawning grounds {second.dates} "
            f"({_sites(second)}).{gear}",
            "A fish with any mark from event 1 was a recapture, whether or not it had a tag."
            * bool(first),
            "A punch in the lower operculum kept a fish from being counted twice."
            * bool(second.done["lower_punch"]),
            _recorded(second),
        )
    if len(assessment.classes) > 1:
        classes = listed(f"{name} ({assessment.limits(name)})" for name in assessment.classes)
        by_age = (
            "by ocean age, and unaged fish by length"
            if assessment.protocol.size_by == "age"
            else "by length"
        )
        report.paragraph(
            f"Fish were put in size classes {by_age}: {classes}.",
            "A recapture that was traced to its release kept the class that it had when marked."
            * any(size["recaptured"] for size in assessment.classes.values()),
        )


def _sites(event: Event) -> str:
    return f"{'site' if len(event.sites) == 1 else 'sites'}: {listed(event.sites)}"


def _recorded(event: Event) -> str:
    traits = {
        "measured": "length from mid-eye to fork",
        "sexed": "sex",
        "adipose": "whether the adipose fin was clipped",
    }
    recorded = [words for sign, words in traits.items() if event.done[sign]]
    return f"Crews recorded {listed(recorded)}." if recorded else ""


def write_abundance(report: Report, assessment: Assessment) -> None:
    used: dict[str, list[str]] = {}
    for name, size in assessment.classes.items():
        if size["estimate"] is not None:
            used.setdefault(size["method"], []).append(name)
    if not used:
        return

    def these(method: str) -> str:
        return assessment.fish_of(listed(used[method]))

    in_strata = {
        stratum["method"]
        for size in assessment.classes.values()
        for stratum in (size["stratified"]["strata"] if size["stratified"] else ())
    }
    pooled_strata = "chapman" in in_strata
    report.subheading("Abundance")
    if "stratified" in used:
        report.paragraph(
            f"The {these('stratified')} were split into strata by length or sex. Each stratum was "
            "tested and estimated by itself, and the estimates were added.",
            "A stratum that failed every consistency test was estimated by the method of Darroch "
            "(1961)." * ("darroch" in in_strata),
        )
    if "chapman" in used or pooled_strata:
        which = [these("chapman")] if "chapman" in used else []
        which += ["the pooled fish of each stratum"] * pooled_strata
        report.paragraph(
            f"The abundance of {listed(which)} was estimated with Chapman's form of the Petersen "
            "estimator (Seber 1982), from the numbers marked (M), inspected (C) and recaptured (R):"
        )
        report.formula("N = (M + 1)(C + 1) / (R + 1) − 1")
        report.paragraph(
            "Its standard error, bias and 95% percentile interval come from a bootstrap (Buckland "
            f"and Garthwaite 1991). Each of {assessment.result['replicates']:,} replicates drew N "
            f"fish from the four capture histories{report.cite(capture_histories(assessment))} and "
            "estimated N again."
        )
    if "darroch" in used:
        fits = [assessment.classes[name]["darroch_ml"] for name in used["darroch"]]
        replicates = max(fit["replicates"] or 0 for fit in fits if fit)
        report.paragraph(
            f"The abundance of {these('darroch')} was estimated from the table of marking and "
            "recovery strata, after Darroch (1961), by maximum likelihood constrained so that no "
            "stratum holds fewer fish than were marked in it. Its standard error and interval "
            f"come from {replicates:,} bootstrap resamples of the observed fish."
        )
    if "cpue" in used and (rate := assessment.goal_class["catch_rate"]):
        report.paragraph(
            f"The abundance of {these('cpue')} was predicted from the fish inspected per survey "
            f"day at the index tributaries, by a regression through the origin on "
            f"{counted(rate['years'], 'past year')}. Its standard error is that of a new "
            "observation."
        )
    for name in used.get("fraction", ()):
        if fraction := assessment.classes[name]["fraction"]:
            report.paragraph(
                f"{sentence(assessment.fish_of(name))} were estimated from their share of the "
                "catch. "
                f"Where N′ is the abundance of {listed(fraction['of'])} fish, and φ their share of "
                f"all the {listed([name, *fraction['of']])} fish caught in event "
                f"{fraction['event']}:"
            )
            report.formula("N = N′ (1/φ − 1)")
    report.paragraph(
        "The total was summed within each replicate, so its standard error includes any "
        "covariance between classes." * (len(assessment.result["total"]["classes"]) > 1),
        "Escapement is the inriver abundance less the harvest above the marking site."
        * bool(assessment.result["escapement"]["harvest"]),
    )


def write_tests(report: Report, assessment: Assessment) -> None:
    made = {
        title.partition(":")[0]
        for size in assessment.classes.values()
        for title, test in named_tests(size["tests"]).items()
        if test["p"] is not None
    }
    if not made:
        return
    report.subheading("Assumptions")
    tools = {"Length": "lengths by Kolmogorov–Smirnov tests", "Sex": "sexes by chi-square tests"}
    compared = listed(words for trait, words in tools.items() if trait in made)
    consistency = {
        "Mixing": "marked fish of every stratum met the same fates (mixing)",
        "Equal proportions": "the marked fraction was the same in every recovery stratum (equal "
        "proportions)",
        "Complete mixing": "every marking stratum was recaptured at the same rate (complete "
        "mixing)",
    }
    asked = listed(f"whether {words}" for name, words in consistency.items() if name in made)
    untested = listed(assessment.protocol.strata.untested)
    report.paragraph(
        f"To detect selective sampling, the marked, inspected and recaptured fish were compared: "
        f"{compared}." * bool(compared),
        f"Chi-square tests of consistency (Seber 1982) asked {asked}. For pooling, one such "
        "condition is enough." * bool(asked),
        f"{untested} did not enter those tests, though the fish were counted."
        * bool(asked and untested),
        f"All tests used α = {assessment.result['alpha']:g}.",
    )


def write_composition(report: Report, assessment: Assessment) -> None:
    result = assessment.result
    if not result["composition"]:
        return
    report.subheading("Composition")
    weighted = result["composition_covers"]["sex"]["weighted"]
    traits = ["age"] * any(row["age"] for row in result["composition"])
    traits += ["sex"] * any(row["sex"] for row in result["composition"])
    fecundity = assessment.protocol.fecundity
    report.paragraph(
        f"Composition by {listed(traits)} was estimated from the fish sampled in "
        f"{sources(assessment)}.",
        "A fish handled in both events was counted once."
        * any(
            s["composition_from"] == "both events" and s["recaptured"] > 0
            for s in assessment.classes.values()
        ),
        "Ages are in European notation, freshwater.ocean." * ("age" in traits),
        "Each class's sample proportions were multiplied by its abundance, with Goodman's (1960) "
        "variance of a product. Intervals come from drawing each sample again within each "
        "replicate of abundance." * weighted,
        "With no abundance to weight them, the samples were simply added." * (not weighted),
        f"Potential egg production was summed over the females of each length, at "
        f"{fecundity.slope:,g} eggs a millimetre with an intercept of {fecundity.intercept:,g}."
        if fecundity and result["egg_production"]
        else "",
        "A brood's coded wire tag marked fraction is the share of its fish with an adipose clip, "
        "times the share of those that held a wire." * bool(result["cwt"]),
    )


def write_expansion(report: Report, assessment: Assessment, years: Years) -> None:
    if assessment.result["escapement"]["expansion_factor"] is None:
        return
    report.subheading("Expansion factor")
    report.paragraph(
        f"The expansion factor is the escapement of {assessment.fish_of()} divided by the peak "
        "count.",
        "That count is the sum of each stream's highest survey, live and dead fish together."
        * (assessment.protocol.peak_count is None),
        "The mean factor over years turns a count alone into an escapement. Its standard deviation "
        "for prediction allows for the variation between years and for the error of each year's "
        "estimate (Weller and Evans 2009)." * bool(years.factor),
    )
