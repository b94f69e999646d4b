"""A season's cumulative marks, drawn against the timing of past years."""

from itertools import accumulate

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.chart import Axis, Chart, Line, Points, Rules, ordinals
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.field.fieldwork import DATE, marks_until
from analysis.formatting import day, fish
from analysis.years.timing import PastTiming


def cumulative_marks(
    assessment: Assessment, marks: dict[str, int], past: PastTiming
) -> Chart | None:
    if not (marks := marks_until(assessment, marks)):
        return None
    x, totals = ordinals(list(marks)), list(accumulate(marks.values()))
    plan = assessment.protocol.objectives.marks
    # With no plan and no past totals, a season that is over scales the curve to its own total.
    target = plan or past.marks or (totals[-1] if assessment.over else None)
    days = sorted({*past.days(), *x}) if past.years and target else []
    expected = {each: (target or 0) * past.share_by(each) for each in days}
    unplanned = "Past years, on average" if past.marks else "This total at past years' timing"
    pace = "The plan at past years' timing" if plan else unplanned

    caption = f"Cumulative marks, {assessment.fish_of()}"
    table = Table(caption, ["Date", "Marked", "So far", *([pace] if days else [])])
    for ordinal, (date, marked), total in zip(x, marks.items(), totals, strict=True):
        counts = (
            assessment.count(marked, "marked", size_class=assessment.goal_name, date=date),
            assessment.count(total, "marked", size_class=assessment.goal_name, until=date),
        )
        table.add(day(date), *counts, *([fish(expected.get(ordinal))] if days else []))
    layers = (
        Rules(f"Plan, {fish(plan)}", [plan] if plan else [], dash="dotted"),
        Line(pace, days, list(expected.values()), "dashed"),
        Line("This season", x, totals, steps=True),
        Points("Latest", x[-1:], totals[-1:]),
    )
    return Chart(caption, DATE, Axis("Fish marked"), layers, table)
