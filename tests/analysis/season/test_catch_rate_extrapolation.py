import pytest

from analysis.exhibits.methods import DESCRIPTIONS
from tests.analysis.season.seasons import Season, chilkat_catch_rates, codes, doubts


def surveyed(fish, days, recaptured=4):
    model = {"sites": ["Tahini"], "history": chilkat_catch_rates().to_dict("records")}
    season = Season(catch_rate=model, finished=True, escapement_goal=[1750, 3500])
    season.recover(season.mark(60)[:recaptured], site="Tahini", date="2022-08-01")
    season.inspect(fish - recaptured, site="Tahini", date="2022-08-01")
    for day in range(days):
        season.add("survey_days", date=f"2022-{8 + day // 31:02}-{day % 31 + 1:02}", site="Tahini")
    return season.analyse()


def notes_on_alternatives(result):
    return " ".join(
        row.note for row in DESCRIPTIONS["cpue"].alternatives(result["classes"]["large"])
    )


@pytest.mark.parametrize(("fish", "days", "estimate"), [(25, 30, 264), (120, 4, 9488)])
def test_an_extrapolated_catch_rate_gets_no_verdict(fish, days, estimate):
    result = surveyed(fish, days)
    escapement = result["escapement"]
    assert escapement["estimate"] == pytest.approx(estimate, abs=1)  # the plan's slope, 316.25
    assert not escapement["reliable"]
    assert escapement["status"] is escapement["chance_of_goal"] is None
    assert "catch_rate_extrapolated" in doubts(result)
    assert "catch_rate_extrapolated" in codes(result, size_class="large", blocks=True)


def test_the_chilkats_record_low_of_2018_keeps_its_verdict():
    result = surveyed(118, 43)
    escapement = result["escapement"]
    assert (round(escapement["estimate"]), escapement["status"]) == (868, "below")
    assert "catch_rate_extrapolated" not in codes(result)


def test_an_extrapolation_that_is_not_used_casts_no_doubt_on_the_recaptures():
    result = surveyed(120, 4, recaptured=20)
    assert result["classes"]["large"]["reliable"]
    assert "catch_rate_extrapolated" not in doubts(result)
    assert "extrapolation" in notes_on_alternatives(result)
