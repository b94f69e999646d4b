"""The result's cautions as a report states them: with the table behind each, and no advice."""

from collections.abc import Callable, Iterable

from analysis.exhibits.drawing.table import Table
from analysis.exhibits.estimates import cautions as tables
from analysis.formatting import listed
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.season.cautions import Caution, CautionKind, catalog

# A report has already said that there is no estimate.
_REWORDED = {
    catalog.NO_MARKS: "No fish of this class has been marked.",
    catalog.NO_INSPECTIONS: "No fish of this class has been inspected for marks.",
    catalog.NO_RECAPTURES: f"No marked fish has been recaptured. {catalog.LOWER_LIMIT}",
}
_MERGED_BY_TRAIT = catalog.COMPOSITION_FEW_FISH, catalog.COMPOSITION_LACKS_CLASSES

#: The table that holds each caution's counts. The text of each of these has a `{cited}`.
TABLES: dict[CautionKind, Callable[[Evidence], Table | None]] = {
    catalog.LENGTH_SHIFT: lambda evidence: tables.length_shift(evidence.assessment),
    catalog.MEASURED_BY_MARK: lambda evidence: tables.unsized_by_mark(evidence.listing),
    catalog.BELOW_FISH_HANDLED: lambda evidence: tables.fish_handled(evidence.assessment),
    **dict.fromkeys(
        [catalog.EXCLUSION_TAKEN_AS_HARVESTED, catalog.EXCLUSION_WITHOUT_CAUSE],
        lambda evidence: tables.exclusions(evidence.listing),
    ),
    **dict.fromkeys(
        [
            catalog.CWT_FISH_UNAGED,
            catalog.IMPOSSIBLE_LENGTHS,
            catalog.MANY_NOT_EXAMINED,
            catalog.MARKS_BLANK,
            catalog.RELEASES_MISSING,
            catalog.SOME_RELEASES_MISSING,
            catalog.TAGS_OF_DEAD_FISH,
            catalog.TAGS_RECOVERED_TWICE,
        ],
        lambda evidence: evidence.doubtful_records,
    ),
}


def render(caution: Caution, cited: str = "") -> str:
    """Return a caution in the report's words, with a citation if one is given."""
    return caution.render(_REWORDED.get(caution.kind), cited=cited)


def render_with_tables(
    report: Report, evidence: Evidence, cautions: Iterable[Caution]
) -> list[str]:
    """Return each caution in the report's words, citing the table that holds its counts."""
    return [
        render(each, report.cite(TABLES[each.kind](evidence)) if each.kind in TABLES else "")
        for each in cautions
    ]


def merge_traits(cautions: Iterable[Caution]) -> list[Caution]:
    """Return the cautions, with one in place of those that differ only in their trait."""
    cautions, merged = list(cautions), []
    for caution in cautions:
        if caution.kind in _MERGED_BY_TRAIT:
            trait = caution.context["trait"]
            alike = [each for each in cautions if each.with_context(trait=trait) == caution]
            caution = caution.with_context(trait=listed(sorted(e.context["trait"] for e in alike)))
        if caution not in merged:
            merged.append(caution)
    return merged
