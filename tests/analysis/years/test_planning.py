import tomllib
from urllib.parse import urlencode

import pytest

from analysis import stats
from analysis.years.planning.forecast import forecasts
from analysis.years.records import Years
from fieldforms.models import Season
from tests.analysis.dashboard.page_text import links, words
from tests.cast import ROOT

PLANNING = "/projects/chilkat-river-chinook/planning/"
RIVERS = tomllib.loads((ROOT / "escapement/demo/history/rivers.toml").read_text(encoding="utf-8"))
CHILKAT_PLAN = RIVERS["rivers"][1]["plan"]


def test_the_page_gives_the_chilkat_2022_plan_to_within_a_fish(as_user):
    page = as_user("crew").get(PLANNING, CHILKAT_PLAN)
    shown = {
        row.cells[0].text: row.cells
        for table in (page.context["plan"].catches(), page.context["plan"].sample_sizes())
        for row in table.rows
    }
    # Elliott (2023), Tables 4 to 6 and the text beside them.
    catches = {"Drift gillnet": 55, "Fish wheels": 37, "Kelsall River": 99, "Tahini River": 125}
    catches |= {"Klehini River": 38, "Marked (M)": 92, "Inspected (C)": 263, "Recaptured (R)": 16}
    for name, printed in catches.items():
        assert float(shown[name][-1].text) == pytest.approx(printed, abs=1)
    needed = [int(cells[1].text) for cells in list(shown.values())[-4:]]
    assert needed == pytest.approx([259, 95, 119, 65], abs=1)
    assert "for a CV of 21%. The objective, a CV of about 24%" in words(page)


def test_a_saved_plan_is_what_the_page_opens_with(season, as_user):
    as_user("leader").post(f"{PLANNING}?{urlencode(CHILKAT_PLAN | {'year': 2030})}")
    page = words(as_user("regional").get(PLANNING))
    assert "From a run of 1,506" in page
    assert "by leader" in page
    assert as_user("crew").post(f"{PLANNING}?{urlencode(CHILKAT_PLAN)}").status_code == 403


def test_a_plan_can_set_its_seasons_objectives(season, as_user):
    as_user("leader").post(f"{PLANNING}?{urlencode(CHILKAT_PLAN)}", {"objectives": 1})
    objectives = Season.objects.get(pk=season.pk).protocol.objectives
    assert (objectives.relative_precision, objectives.marks, objectives.inspected) == (0.4, 92, 260)


def test_without_a_plan_the_inputs_come_from_past_years(as_user, load):
    load("unuk.csv")
    load("unuk-by-age.csv")
    page = as_user("leader").get(PLANNING)
    inputs = page.context["form"].inputs()
    # 2006's age 1.2 is the most on record, so age 1.3 should be well above its mean of 3,079.
    assert inputs["year"] == 2007
    assert 4000 < inputs["run_0"] < 7000
    assert inputs["marked_fraction"] == pytest.approx(0.11, abs=0.005)  # 84 of 762, Table 4
    assert "/projects/chilkat-river-chinook/new-season/" in links(page)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"run_0": "", "run_1": ""}, "Give the run that you expect"),
        ({"run_0": "many"}, "Mend the fields"),
        ({"year": "0"}, "Mend the fields"),
        ({"gear_0_0": 0.99}, "must add up to between 0 and 1"),
        ({"run_0": 3, "run_1": 0}, "needs some marks"),
    ],
)
def test_inputs_that_cannot_be_planned_say_why(season, as_user, change, message):
    url = f"{PLANNING}?{urlencode(CHILKAT_PLAN | change)}"
    assert message in words(as_user("leader").get(url))
    assert "Nothing was changed." in words(as_user("leader").post(url))
    assert not season.project.plans.exists()


def test_the_catch_rate_fallback_is_filled_from_past_years(season, as_user, load):
    url, sites = f"/seasons/{season.slug}/catch-rate/", ["Kelsall River", "Tahini River"]
    assert "three or more past years" in words(as_user("leader").post(url, {"sites": sites}))
    load("chilkat.csv")
    load("chilkat-cpue.csv")
    assert "21 years" in words(as_user("leader").post(url, {"sites": sites}, follow=True))
    history = Season.objects.get(pk=season.pk).protocol.catch_rate.history
    assert 2018 not in [year.year for year in history]  # its estimate came from this model
    model = stats.catch_rate_model(
        fish_per_day=[year.fish_per_day for year in history],
        abundance=[year.estimate for year in history],
    )
    # The plan's 316.3 is fitted mostly to escapements, which lack a harvest of about 0.5%.
    assert model.slope == pytest.approx(316.3, rel=0.006)


def test_a_blank_age_is_not_a_return_of_no_fish(season, load):
    # Each brood's age 1.3 is twice its age 1.2, but 2003's age 1.2 is not known.
    rows = "2000,100,", "2001,200,200", "2002,400,400", "2003,,800", "2004,300,900", "2005,500,600"
    load("\n".join(["year,1.2,1.3", *rows, "2006,250,1000"]))
    three, four = forecasts(Years(season.project), 2007)
    assert (three.fit.value, three.fit.broods) == (pytest.approx(500), 5)
    assert four.fit is None
    assert "run by age of 2003" in forecasts(Years(season.project), 2004)[0].problem


def test_saving_stores_the_form_and_not_the_inputs_last_worked_out(season, as_user):
    url, edited = f"{PLANNING}?{urlencode(CHILKAT_PLAN)}", CHILKAT_PLAN | {"run_0": 2000}
    page = as_user("leader").post(url, edited | {"year": 2001}, follow=True)
    assert season.project.plans.get().inputs["run_0"] == 2000
    assert page.context["form"].inputs() == season.project.plans.get().inputs
    assert "not saved" not in words(page)


def test_working_out_a_plan_saves_nothing(season, as_user):
    page = as_user("leader").post(PLANNING, CHILKAT_PLAN | {"show": 1}, follow=True)
    assert "From a run of 1,506" in words(page)
    assert not season.project.plans.exists()


def test_the_leader_is_told_when_no_season_took_the_objectives(season, as_user):
    sent = CHILKAT_PLAN | {"year": 2030, "objectives": 1}
    assert "no objectives were set" in words(as_user("leader").post(PLANNING, sent, follow=True))
