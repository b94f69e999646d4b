"""A button stores what is on the screen, not what was last worked out."""

from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.analysis.years.test_planning import CHILKAT_PLAN, PLANNING


def test_saving_a_plan_stores_an_edit_that_was_not_worked_out(season, people, visit):
    page = visit("leader", f"{PLANNING}?{urlencode(CHILKAT_PLAN)}")
    page.get_by_label("Inriver run, age 1.3").fill("1500")
    page.get_by_label("Inriver run, age 1.3").press("Enter")
    page.wait_for_url("**run_0=1500*")
    assert not season.project.plans.exists()
    page.get_by_label("Inriver run, age 1.3").fill("2000")
    page.get_by_role("button", name="Save the plan").click()
    expect(page.get_by_text("The plan for 2022 is saved.")).to_be_visible()
    assert season.project.plans.get().inputs["run_0"] == 2000


def test_adopting_records_a_choice_made_after_the_effect_was_shown(season, people, visit):
    page = visit("leader", season.get_absolute_url() + "decide/")
    page.get_by_label("Estimator").select_option("darroch")
    page.get_by_role("button", name="Show the effect").click()
    page.get_by_label("Your reason").fill("Two assumptions fail.")
    page.get_by_label("Estimator").select_option("joint")
    page.get_by_role("button", name="Adopt these choices").click()
    expect(page.get_by_text("Your decision is adopted")).to_be_visible()
    assert season.protocol_changes.get().after["decisions"]["estimator"] == "joint"
