"""The result's cautions as a report states them: the doubt and its table, with no advice."""

import re
from collections.abc import Iterable

from analysis.exhibits.drawing.table import Table
from analysis.exhibits.estimates import cautions as doubts
from analysis.formatting import listed, sentence
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.season.rules import without_advice

_NO_ESTIMATE = re.compile("^No estimate( yet)?: ")
_OF_A_TRAIT = re.compile(r"(The(?: run's)?) (age|sex|length) (composition .*)")


def stated(caution: str) -> str:
    """The report has its own words for there being no estimate."""
    return sentence(_NO_ESTIMATE.sub("", without_advice(caution)))


def with_tables(report: Report, evidence: Evidence, cautions: Iterable[str]) -> list[str]:
    """Each as it is stated, citing the table that holds its counts."""
    said = []
    for caution in map(stated, cautions):
        cited = report.cite(_table_behind(evidence, caution))
        said.append(f"{caution[:-1]}{cited}." if cited else caution)
    return said


def merged(cautions: Iterable[str]) -> list[str]:
    """One caution for those that differ only in being of age, of sex or of length."""
    traits: dict[tuple[str, str], list[str]] = {}
    for caution in cautions:
        start, trait, end = m.groups() if (m := _OF_A_TRAIT.match(caution)) else ("", caution, "")
        traits.setdefault((start or caution, end), []).append(trait)
    return [
        f"{start} {listed(sorted(of))} {end}" if end else start
        for (start, end), of in traits.items()
    ]


def _table_behind(evidence: Evidence, caution: str) -> Table | None:
    """A caution is only text, so it is known by its words. `tests/analysis/report` raises each."""
    assessment, listing = evidence.assessment, evidence.listing
    if "Recaptured fish measure" in caution:
        return doubts.length_shift(assessment)
    if "have no length or size class" in caution:
        return doubts.unsized_by_mark(listing)
    if "Excluded marks" in caution:
        return doubts.exclusions(listing)
    if "different fish" in caution and not assessment.result["marks_stayed"]:
        return doubts.fish_handled(assessment)
    if re.search(
        "impossible length|No check for marks|Nothing says whether|a second time|No release is on|"
        "Recovered tags whose|no full age",
        caution,
    ):
        return evidence.doubtful_records
    return None
