"""A report states each doubt beside its counts, and tells nobody what to do in the program."""

import ast
import re
import uuid
from pathlib import Path

import pytest

import analysis
from analysis.recompute import refresh
from analysis.report import compose
from analysis.report.cautions import merged
from analysis.season.rules import without_advice
from fieldforms.services.seasons import change_protocol
from fieldforms.sync import Sender, Submission, record
from tests.analysis.report.reading import section, strays, table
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
    assert strays(report) == []
    cells = [c.text for b in report.blocks if b.table for row in b.table.rows for c in row.cells]
    everything = [*(block.text for block in report.blocks), *cells]
    assert [text for text in everything if FOR_THE_OPERATOR.search(text)] == []
    assert "Marks were also found on 1 fish" in section(report, "Event 2: spawning grounds")
    assert table(report, "Harvest above")[0]["cells"] == ["Sport", "Large", "9", "2"]
    assert [row["Counted as marked"] for row in table(report, "known to have left")] == [
        "Yes",
        "No",
    ]


def test_no_caution_of_the_analysis_has_advice_that_a_report_would_print():
    root = Path(analysis.__file__).parent
    sources = [*root.glob("season/**/*.py"), root / "stats/_chapman.py"]
    sources.append(root / "stats/_joint/_solver.py")
    advice = []
    for path in sources:
        # The trail is for pages, and the other two word the errors of a file that cannot be read.
        if path.stem in ("_advice", "_trail", "_errors", "_table"):
            continue
        nodes = list(ast.walk(ast.parse(path.read_text())))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
        advice += [
            (path.name, text)
            for text in texts
            if " " in str(text) and FOR_THE_OPERATOR.search(without_advice(str(text)))
        ]
    assert advice == []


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
    assert strays(report) == []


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
    lacks = [f"The run's {trait} composition lacks small fish." for trait in ("sex", "age")]
    assert merged([lacks[0], "Another.", lacks[1]]) == [
        "The run's age and sex composition lacks small fish.",
        "Another.",
    ]
