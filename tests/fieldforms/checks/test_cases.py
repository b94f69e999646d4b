import datetime as dt
import re

import pytest

from fieldforms.checks import CHECKS, SeasonRows, likely_releases
from fieldforms.errors import InputError
from fieldforms.models import FORMS
from fieldforms.protocol import Protocol, read_protocol
from fieldforms.services.seasons import change_protocol
from tests.analysis.season.seasons import Season, codes
from tests.cast import CHILKAT, enter
from tests.fieldforms.checks.cases import CASES, CELLS, TODAY, rows_of


def has_flag(case, check):
    """Return whether a case expects a check's flag. Cases list messages, which they also test."""
    wording = ".+".join(map(re.escape, re.split(r"\{\w+\}", check.message)))
    return any(re.fullmatch(wording, flag) for flag in case["flags"])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_server_flags_the_case(case, season, monkeypatch):
    monkeypatch.setattr(Protocol, "today", lambda self: dt.date.fromisoformat(TODAY))
    change_protocol(season=season, author="leader", **case.get("protocol", {}))
    last = [enter(season, **row) for row in rows_of(case)][-1]

    flags = season.flags.open().filter(row_id=last.row_id)
    assert sorted(flag.message for flag in flags) == sorted(case["flags"])
    if "likely" in case:
        likely = likely_releases(last.cells(), SeasonRows(season))
        assert [release["tag_number"] for release in likely] == case["likely"]


@pytest.mark.parametrize("case", [c for c in CASES if "counted" in c], ids=lambda c: c["name"])
def test_the_analysis_counts_the_case(case):
    fish = Season()
    for row in rows_of(case):
        fish.add(row.pop("table"), **row)
    result = fish.analyse()
    large = result["classes"]["large"]
    assert case["counted"] == {
        "marked": large["marked"],
        "recaptured": large["recaptured"],
        "traced": len(fish.behind(count="recaptured", traced=True)),
    }
    flagged = has_flag(case, CHECKS["tag_of_dead_fish"]) and large["recaptured"] > 0
    assert ("tags_of_dead_fish" in codes(result, size_class="large")) == flagged


@pytest.mark.parametrize("check", CHECKS.values(), ids=CHECKS)
def test_every_check_has_a_case(check):
    assert any(has_flag(case, check) for case in CASES)


@pytest.mark.parametrize("case", CELLS, ids=lambda case: f"{case['column']} {case['typed']}")
def test_the_server_reads_the_cell(case):
    column, protocol = FORMS[case["table"]].columns[case["column"]], read_protocol(CHILKAT)
    if "cell" in case:
        assert column.parse(case["typed"], protocol) == case["cell"]
    else:
        with pytest.raises(InputError, match=re.escape(case["typed"]) or "is needed"):
            column.parse(case["typed"], protocol)
