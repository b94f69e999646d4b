"""The season's outcome: the escapement, the eggs, and the objectives."""

from analysis.exhibits.abundance import marks_stayed
from analysis.exhibits.assessment import Assessment
from analysis.exhibits.known import range_in_words
from analysis.exhibits.table import Table
from analysis.formatting import chance, counted, decimal, fish, fish_interval, percent, sentence


def summary(assessment: Assessment) -> Table:
    escapement, size = assessment.escapement, assessment.goal_class
    table = Table(
        f"Escapement of {assessment.fish_of()}", ["Quantity", "Estimate", "SE", "95% interval"]
    )
    if size["estimate"] is not None and escapement["harvest"]:
        table.add(
            "Inriver abundance",
            *map(fish, (size["estimate"], size["se"])),
            fish_interval(size["ci"]),
        )
    if escapement["harvest"]:
        se = escapement["harvest_se"] or None
        table.add("Harvest above the marking site", fish(escapement["harvest"]), fish(se))
    if escapement["estimate"] is not None:
        figures = fish(escapement["estimate"]), fish(escapement["se"])
        label = "Escapement" if escapement["reliable"] else "Escapement (unreliable)"
        table.add(label, *figures, fish_interval(escapement["ci"]), total=True)
    if escapement["range"] and not escapement["reliable"]:
        table.add("What is known of the escapement", range_in_words(escapement["range"]))
    if escapement["goal"]:
        table.add("Escapement goal", fish_interval(escapement["goal"]))
    if (reached := escapement["chance_of_goal"]) is not None:
        table.add("Replicates that reach its lower bound", chance(reached))
    if escapement["inriver_goal"]:
        table.add("Inriver goal", fish_interval(escapement["inriver_goal"]))
    if escapement["peak_count"] is not None:
        table.add("Peak count", fish(escapement["peak_count"]))
    if factor := escapement["expansion_factor"]:
        table.add("Share of the escapement counted", percent(1 / factor))
        table.add("Expansion factor", decimal(factor), decimal(escapement["expansion_factor_se"]))
    table.notes += filter(None, [marks_stayed(assessment)])
    return table


def eggs_by_length(assessment: Assessment) -> Table:
    table = Table(
        "Potential egg production by length of female",
        ["Length (mm)", "Females measured", "Females in the run", "SE", "Eggs", "SE"],
    )
    if not (laid := assessment.result["egg_production"]):
        return table
    rows = laid.get("by_length", [])
    for row in rows:
        figures = row["measured"], row["females"], row["females_se"], row["eggs"], row["eggs_se"]
        table.add(f"{row['min_mm']}–{row['max_mm']}", *map(fish, figures))
    females = fish(laid["females_measured"]), fish(sum(row["females"] for row in rows))
    table.add("Total", *females, "", fish(laid["estimate"]), fish(laid["se"]), total=True)
    table.notes.append(
        f"The total's 95% interval is {fish_interval(laid['ci'])}. Its SE allows for every length "
        f"sharing one abundance; treating them as independent gives {fish(laid['se_independent'])}."
    )
    return table


def aims(assessment: Assessment) -> list[tuple[str, str, bool | None]]:
    """Each objective, what came of it, and whether it was met, where that can be said."""
    result, planned, stock = assessment.result, assessment.protocol.objectives, assessment.stock()
    escapement, size = assessment.escapement, assessment.goal_class
    aim, outcome = f"estimate the escapement of {stock}", "No estimate"
    if escapement["estimate"] is not None:
        outcome = fish(escapement["estimate"])
        if not escapement["reliable"]:
            outcome += ", unreliable"
        elif escapement["doubts"]:
            outcome += ", with doubts"
    found: list[tuple[str, str, bool | None]] = [(aim, outcome, escapement["reliable"])]
    if planned.relative_precision:
        aim = (
            f"estimate the inriver abundance to within {100 * planned.relative_precision:g}% of "
            f"its true value {100 * planned.confidence:g}% of the time"
        )
        judged = escapement["precision"]
        outcome = f"Within {percent(judged['achieved'])}" if judged else "No reliable estimate"
        found.append((aim, outcome, bool(judged and judged["met"])))
    for verb, target, done in (
        ("mark", planned.marks, size["marked"]),
        ("inspect", planned.inspected, size["inspected"]),
    ):
        if target:
            aim = f"{verb} {target:,} {assessment.unit}"
            found.append((aim, f"{done:,} {verb}ed", done >= target))
    fair = next((each for each in size["assumptions"] if each["topic"] == "composition"), None)
    run = [row for row in result["composition"] if row["size_class"] is None]
    samples = {
        "aged": sum(row["n"] for row in run if row["age"] and not row["sex"]),
        "sexed": sum(row["n"] for row in run if row["sex"] and not row["age"]),
    }
    outcome = " and ".join(f"{n:,} fish {done}" for done, n in samples.items())
    met: bool | None = all(samples.values())
    if met and not (fair and fair["standing"] == "passed"):
        outcome, met = f"{outcome}; the sample is not shown to be fair", None
    found.append(("estimate the age and sex composition of the run", outcome, met))
    if assessment.protocol.fecundity:
        laid = result["egg_production"]
        outcome = f"{fish(laid['estimate'])} eggs" if laid else "No estimate"
        sound = bool(laid) and escapement["reliable"]
        found.append(("estimate potential egg production", outcome, sound))
    if result["cwt"]:
        broods = sum(brood["fraction"] is not None for brood in result["cwt"])
        aim = "estimate the fraction of each brood that carries a coded wire tag"
        outcome = f"{broods} of {counted(len(result['cwt']), 'brood')}"
        found.append(
            (aim, outcome, True if broods == len(result["cwt"]) else None if broods else False)
        )
    return found


def objectives(assessment: Assessment) -> Table:
    table = Table("Objectives, and whether each was met", ["Objective", "Outcome", "Met"], labels=3)
    unmet = "No" if assessment.result["stage"]["over"] else "Not yet"
    for aim, outcome, met in aims(assessment):
        table.add(sentence(aim), outcome, {True: "Yes", None: "In part", False: unmet}[met])
    return table
