"""A report states each doubt beside its counts, and tells nobody what to do in the program."""

import re
import uuid

import pytest

from analysis.exhibits.drawing.table import Table
from analysis.recompute import refresh
from analysis.report import Report, compose
from analysis.report.cautions import TABLES, merge_traits
from analysis.season.cautions import KINDS, catalog
from fieldforms.services.seasons import change_protocol
from fieldforms.sync import Sender, Submission, record
from tests.analysis.report.reading import section, table, unsupported_numbers
from tests.cast import USUAL_CELLS

FOR_THE_OPERATOR = re.compile(
    r"(^|[.,;:] |, and )(check|correct|give|pool|use|consider|enter|press|open) (th|each|it|so)|"
    r"Try and decide|review queue|its flag|in the protocol|_mm\b",
    re.IGNORECASE,
)


def report_of(season, settings=None, **tables):
    change_protocol(season=season, author="leader", replicates=100, **settings or {})
    submissions = [
        Submission(table=form, id=uuid.uuid4(), fields=USUAL_CELLS.get(form, {}) | row)
        for form, rows in tables.items()
        for row in rows
    ]
    outcomes = record(season=season, submissions=submissions, sender=Sender(leads=True))
    assert {each.status for each in outcomes} == {"applied"}
    change_protocol(season=season, author="leader", finished=True)
    return compose(refresh(season.pk))


def tagged(tags, length=800, **cells):
    return [{"tag_number": str(tag), "length_mm": length, **cells} for tag in tags]


def unmarked(count, length=800, **cells):
    return [{"marked": "N", "length_mm": length, **cells}] * count


def test_the_rarer_doubts_have_their_counts_in_a_table_and_give_no_advice(season):
    report = report_of(
        season,
        captures=[*tagged(range(301, 341)), *tagged([341], None), *tagged([342], fate="died")],
        spawning_ground=[
            *tagged([*range(301, 313), 301, 302, 341, 342, 901, 902, 903], 830),
            *unmarked(14, 830),
            *unmarked(6, 670),
            *unmarked(25, None),
            *unmarked(1, 8300),
            *[{"length_mm": 830, "marked": None, "upper_punch": None}] * 13,
        ],
        harvest=[{"fishery": "sport", "size_class": "large", "fish": 9, "se": 2}],
        exclusions=[
            {"tag_number": "339", "reason": "Kept by an angler"},
            {"tag_number": "340", "reason": "Reported by phone"},
        ],
    )
    abstract = section(report, "Abstract")
    for doubt in (
        "Recaptured fish measure 30 mm longer",
        "No release is on record for 3 of",
        "55% of unmarked fish have no length",  # 26 of 47, with the tag that is in no M
        "Nothing says whether 13 fish",
        "Recovered tags whose fish died",
        "An impossible length",
        "2 tags came back a second time",
        "Excluded marks whose reason speaks of a fishery: 1.",
        "Excluded marks with no cause: 1.",
    ):
        assert doubt in abstract
    assert unsupported_numbers(report) == []
    cells = [c.text for b in report.blocks if b.table for row in b.table.rows for c in row.cells]
    everything = [*(block.text for block in report.blocks), *cells]
    assert [text for text in everything if FOR_THE_OPERATOR.search(text)] == []
    assert "Marks were also found on 1 fish" in section(report, "Event 2: spawning grounds")
    assert table(report, "Harvest above")[0]["cells"] == ["Sport", "Large", "9", "2"]
    assert [row["Counted as marked"] for row in table(report, "known to have left")] == [
        "Yes",
        "No",
    ]


def test_no_caution_has_advice_in_the_text_that_a_report_prints():
    assert [code for code, kind in KINDS.items() if FOR_THE_OPERATOR.search(kind.text)] == []


def test_a_caution_has_a_place_for_a_citation_exactly_if_it_has_a_table():
    assert {kind for kind in KINDS.values() if "{cited}" in kind.text} == TABLES.keys()


def test_a_reworded_caution_keeps_its_table_and_loses_its_advice(season, monkeypatch):
    # A frozen record, so its fields are set as an edit of the catalog would set them.
    reworded = {"text": "Lengths odd: {fish}{cited}. See?", "advice": "Measure again."}
    for name, words in reworded.items():
        monkeypatch.setitem(vars(catalog.IMPOSSIBLE_LENGTHS), name, words)
    report = report_of(
        season,
        captures=tagged(range(301, 341)),
        spawning_ground=[*tagged(range(301, 313)), *unmarked(20), *unmarked(1, 8300)],
    )
    (records,) = (b.label for b in report.blocks if b.caption.startswith("Records that are"))
    assert f"Lengths odd: 1 ({records}). See?" in section(report, "Escapement")
    assert not any("Measure again" in block.text for block in report.blocks)


def test_words_that_look_like_a_citation_add_no_reference(season):
    reason = "As Huggins (1989) and Darroch (1961) advise"
    report = report_of(
        season,
        {"decisions": {"estimator": "chapman", "reason": reason}},
        captures=tagged(range(301, 341)),
        spawning_ground=[*tagged(range(301, 313)), *unmarked(20)],
    )
    assert any(reason in block.text for block in report.blocks)
    authors = [block.text.split(",")[0] for block in report.blocks if block.kind == "reference"]
    assert authors == ["Buckland", "Seber"]


def test_exhibits_are_told_apart_by_their_content_and_not_their_caption():
    def counts(number):
        made = Table("Counts", ["Fish"])
        made.add(number)
        return made

    report = Report("Title", "", [])
    report.paragraph(*(f"See{report.cite(counts(number))}." for number in ("1", "2", "1")))
    assert report.blocks[0].text == "See (Table 1). See (Table 2). See (Table 1)."


@pytest.mark.parametrize("estimator", ["chapman", "joint"])
def test_the_abstract_names_a_class_that_has_only_a_lower_limit(season, estimator):
    report = report_of(
        season,
        {"decisions": {"estimator": estimator}},
        captures=[*tagged(range(301, 331)), *tagged([331, 332], 500)],
        spawning_ground=[*tagged(range(301, 313)), *unmarked(20), *unmarked(3, 500)],
    )
    medium = next(row for row in table(report, "by size class") if "Medium" in row["cells"][0])
    least = medium["Method"].lower()
    assert least.startswith("at least ")
    assert f"Medium fish have no estimate of their own, but numbered {least}" in section(
        report, "Abstract"
    )


def test_a_finished_season_with_no_recapture_gives_its_lower_limit_once(season):
    report = report_of(season, captures=tagged(range(301, 318)), spawning_ground=unmarked(17))
    abstract = section(report, "Abstract")
    # Of 17 drawn from 114 fish with 17 marked, none is marked 5.1% of the time; from 113, 4.9%.
    assert abstract.count("at least 114") == 1
    assert "of which none had been marked" in abstract
    assert "yet" not in abstract
    assert "hypergeometric" in section(report, "Methods")
    assert unsupported_numbers(report) == []


def test_the_failure_of_the_only_consistency_test_reaches_the_abstract(season):
    report = report_of(
        season,
        captures=tagged(range(301, 341)),
        spawning_ground=[
            *tagged(range(301, 316), site="Kelsall River"),
            *unmarked(5, site="Kelsall River"),
            *unmarked(20, site="Tahini River"),
        ],
    )
    assert "test that could be made fails" in section(report, "Abstract")
    assert "though the tests put an assumption in doubt" in section(report, "Abundance")


def test_cautions_that_differ_only_in_their_trait_are_told_as_one():
    def lacks(trait, classes="small fish"):
        return catalog.COMPOSITION_LACKS_CLASSES(trait=trait, classes=classes)

    others = [catalog.NO_TOTAL(), lacks("length", "large fish")]
    assert merge_traits([lacks("sex"), *others, lacks("age")]) == [lacks("age and sex"), *others]
