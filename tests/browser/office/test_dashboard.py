"""The leader's pages through a simulated summer. Each stage is useful, and none misleads."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.analysis.dashboard.stages import season_at, simulated
from tests.cast import enter

PHONE = {"width": 390, "height": 800}


@pytest.fixture
def open_at(people, visit):
    def open_at(stage, page="", **options):
        season = season_at(stage)
        return season, visit("leader", season.get_absolute_url() + page, **options)

    return open_at


def chart(page, name):
    return page.locator("figure", has=page.get_by_role("img", name=re.compile(name)))


def expect_no_verdict(page):
    expect(page.locator(".headline")).not_to_contain_text(
        re.compile("Within|Below|Above|replicates")
    )
    expect(page.locator(".gauge")).to_have_count(0)
    expect(page.locator(".verdicts .badge")).to_have_text(["Cannot yet be tested"] * 5)


def test_an_empty_season_says_so_and_shows_its_first_mark_with_no_reload(open_at, recomputing):
    season, page = open_at("empty")
    expect(page.get_by_role("heading", level=1)).to_have_text("No fish entered yet")
    expect(page.locator(".headline")).to_contain_text("The goal is 360 to 720 large fish.")
    expect_no_verdict(page)

    enter(season, "captures", site="Drift reach", tag_number="1001", length_mm=800)
    expect(page.locator('[data-class="large"] [data-count="marked"]')).to_have_text("1")
    expect(chart(page, "Cumulative marks")).to_be_visible()
    expect(page.locator("#freshness")).to_contain_text("Up to date.")


def test_during_marking_it_shows_effort_and_marks_against_the_plan(open_at):
    _, page = open_at("marking")
    expect(page.get_by_role("heading", level=1)).to_contain_text("No estimate yet")
    expect_no_verdict(page)
    for name in "Daily effort, set gillnet", "Catch per effort, set gillnet":
        expect(chart(page, name)).to_be_visible()
    marks = chart(page, "Cumulative marks")
    expect(marks).to_contain_text("Plan, 150")
    marks.get_by_text("The table behind it").click()
    marked = page.locator('[data-class="large"] [data-count="marked"]').inner_text()
    expect(marks.get_by_role("row").last.get_by_role("cell").last).to_have_text(marked)


def test_three_recaptures_give_counts_and_a_warning_but_no_verdict(open_at):
    _, page = open_at("three recaptures")
    expect(page.get_by_role("heading", level=1)).to_have_text(
        re.compile(r"^At least \d+ large fish so far Too early to say: only 3 recaptures$")
    )
    expect(page.locator(".headline")).to_contain_text("Do not act on it.")
    expect(page.locator('[data-class="large"]')).to_contain_text("unreliable")
    expect_no_verdict(page)

    page.locator('[data-class="large"] [data-count="recaptured"] a').click()
    expect(page.get_by_role("heading", level=1)).to_have_text("3 fish recaptured (R)")
    page.locator('a[href*="/tag/?number="]').first.click()
    expect(page.locator("main")).to_contain_text("Counted as marked (M).")


def test_a_finished_season_answers_and_can_be_seen_as_it_stood(open_at, recomputing):
    season, page = open_at("finished")
    headline = page.get_by_role("heading", level=1)
    low, high = map(int, re.search(r"95%: (\d+) to (\d+)", headline.inner_text()).groups())
    harvest = season.estimate.result["escapement"]["harvest"]
    assert low < simulated().truth.classes["large"] - harvest < high
    expect(page.locator(".headline")).to_contain_text("Within the goal of 360 to 720.")
    expect(page.locator(".headline")).not_to_contain_text("Preliminary")

    days = chart(page, "each survey day")
    days.get_by_text("The table behind it").click()
    days.get_by_role("link", name="5 Aug", exact=True).click()
    expect(page.locator("#live")).to_contain_text("As of 5 August 2022.")
    expect(headline).to_contain_text("Too early to say")


def test_a_leader_tries_other_strata_and_adopts_them(open_at, recomputing):
    _, page = open_at("three recaptures", "decide/")
    page.get_by_label("Marking strata").select_option("By gear")
    page.get_by_role("button", name="Show the effect").click()
    page.get_by_label("Your reason").fill("The nets fish different channels.")
    expect(page.get_by_role("columnheader", name="Tried")).to_be_visible()
    page.get_by_role("button", name="Adopt these choices").click()
    record = page.get_by_role("table", name="Decisions on record")
    expect(record).to_contain_text("Marking strata: by gear")
    expect(record).to_contain_text("The nets fish different channels.")


@pytest.mark.slow
def test_the_pages_fit_a_phone_and_pass_an_accessibility_audit(open_at):
    season, page = open_at("three recaptures", viewport=PHONE)
    pages = ["", "fieldwork/", "assumptions/", "composition/", "decide/", "report/"]
    urls = [season.get_absolute_url() + each for each in pages]
    urls += [season.project.get_absolute_url() + each for each in ("", "planning/", "years/2020/")]
    for url in [*urls, "/region/"]:
        page.goto(url)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], url
        # Contrast takes most of an audit's time, and the colours are those of every other page.
        audit = Axe().run(page, options={"rules": {"color-contrast": {"enabled": False}}})
        assert audit.violations_count == 0, (url, audit.generate_report())
