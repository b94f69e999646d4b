"""Whoever enters an exclusion is asked for its cause, and may still leave it out."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.crew import ENTRY, PHONE, lines, settled, states
from tests.cast import enter, stored


@pytest.fixture(autouse=True)
def tags_and_harvest(season, people):
    for tag in "301", "302":
        enter(season, "captures", tag_number=tag)
    enter(season, "harvest", fish=100)


def causes(season):
    return [row["cause"] for row in stored(season, "exclusions")]


def save_with_no_cause(page, tag):
    page.locator("#cell-tag_number").fill(tag)
    page.locator("#cell-reason").fill("Sport fishery")
    page.get_by_role("button", name="Save fish").click()
    return page.get_by_role("dialog", name="What happened to this fish?")


def serious_violations(page):
    violations = Axe().run(page).response["violations"]
    return [v["id"] for v in violations if v["impact"] in ("serious", "critical")]


@pytest.mark.parametrize("device", [{}, PHONE], ids=["laptop", "phone"])
def test_a_skipped_cause_is_asked_for_before_the_row_is_saved(visit, season, device):
    page = settled(visit("leader", ENTRY + "#exclusions", **device))
    dialog = save_with_no_cause(page, "301")
    expect(dialog).to_be_in_viewport(ratio=1)
    assert serious_violations(page) == []
    page.keyboard.press("Escape")
    expect(page.locator("#cell-cause")).to_be_focused()
    expect(page.locator(".advice")).to_contain_text("Taken in a fishery above the marking site.")
    states(page)

    page.locator("#cell-comment").press("Enter")
    dialog.get_by_role("button", name="Harvested upriver").press("Enter")
    states(page, "sent")
    assert causes(season) == ["harvested"]
    assert not season.flags.exists()


def test_a_cause_can_be_left_out_on_purpose_and_the_row_is_flagged_offline(visit, season):
    page = settled(visit("leader", ENTRY + "#exclusions"))
    page.context.set_offline(True)
    save_with_no_cause(page, "301").get_by_role("button", name="Save with no cause").press("Enter")
    states(page, "waiting")
    expect(lines(page).locator(".doubted")).to_have_attribute("data-name", "cause")

    # The next row is asked about afresh, and one with a cause is not.
    save_with_no_cause(page, "302").get_by_role("button", name="Go back").press("Enter")
    expect(page.locator("#cell-cause")).to_be_focused()
    page.keyboard.type("l\n")
    page.context.set_offline(False)
    states(page, "sent", "sent")
    assert causes(season) == [None, "left the river"]
    assert [flag.code for flag in season.flags.open()] == ["exclusion_without_cause"]


def test_the_office_gives_a_cause_on_the_rows_page_or_in_the_review_queue(visit, season):
    first, _ = (enter(season, "exclusions", tag_number=n, reason="Found") for n in ("301", "302"))
    page = visit("leader", f"/seasons/{season.slug}/rows/exclusions/{first.row_id}/")
    assert serious_violations(page) == []
    page.get_by_label("Comment").fill("Asked the angler")
    page.get_by_role("button", name="Save the row").click()
    expect(page.get_by_text("The row is saved.")).to_be_visible()

    question = page.get_by_role("radiogroup", name="What happened to this fish?")
    question.get_by_label("Left the river").check()
    with page.expect_navigation():
        page.get_by_role("button", name="Save the row").click()

    page.set_viewport_size(PHONE["viewport"])
    page.goto(f"/seasons/{season.slug}/review/")
    assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
    page.get_by_label("Cause").select_option("died")
    page.get_by_role("button", name="Fix").click()
    expect(page.get_by_role("heading", name="0 open flags")).to_be_visible()
    assert causes(season) == ["left the river", "died"]
