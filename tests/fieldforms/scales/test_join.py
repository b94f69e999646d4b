import pytest

from analysis.dashboard.tag_history import tag_history
from analysis.recompute.frames import stored_frames
from analysis.season import fish_behind
from escapement.archive.asl import asl_table
from fieldforms.services import labs
from tests.cast import edit, enter
from tests.fieldforms.scales.cases import CASES, CHECKED, DISAGREE, OWN, flags_of


@pytest.fixture(params=CASES)
def case(request, season):
    """The case's fish and readings, each with its stored row. A fish's tag is 100 + its order."""

    def stored(row, **more):
        cells = row.cells | more
        voided = cells.pop("voided", False)
        saved = enter(season, **cells)
        return row, edit(saved, voided=True) if voided else saved

    fish, readings = CASES[request.param]
    readings = [stored(reading) for reading in readings]  # first, so that a fish must recheck them
    return [stored(each, tag_number=str(100 + n)) for n, each in enumerate(fish)], readings


def test_the_analysis(season, case):
    tables, protocol = stored_frames(season), season.protocol.as_json()
    ages = {
        row_id: age
        for age in ("1.1", "1.3", "1.4")
        for _, row_id in fish_behind(tables, protocol, count="caught", age=age)
    }
    assert ages == {str(row.row_id): fish.gets for fish, row in case[0] if fish.gets}


def test_the_asl_table(season, case):
    ages = [row["AGE_EUROPEAN"] for row in asl_table(season).rows()]
    assert ages == [fish.gets for fish, _ in case[0]]


def test_the_tag_page(season, case):
    for n in range(len(case[0])):
        records = [r for r in tag_history(season, str(100 + n)) if r.title == "Scale ages"]
        expected = {}
        for reading, row in case[1]:
            if n in reading.of:
                unused = [reading.listed] if reading.listed in (DISAGREE, OWN) else []
                expected[str(row.row_id)] = ["This row is void."] if row.voided else unused
        assert {record.cells["id"]: record.notes for record in records} == expected


def test_the_lab_page(season, case):
    work = labs.scales(season)
    listed = {str(row.row_id): reading.listed for reading, row in case[1] if reading.listed}
    assert {reading["id"]: why for reading, why in work.unmatched} == listed
    out = {str(row.row_id) for fish, row in case[0] if fish.out}
    assert {fish["id"] for fish in work.still_out} == out


def test_the_flags(season, case):
    for expected, row in (*case[0], *case[1]):
        flags = season.flags.open().filter(row_id=row.row_id, code__in=CHECKED)
        assert sorted(flag.code for flag in flags) == flags_of(expected), expected
