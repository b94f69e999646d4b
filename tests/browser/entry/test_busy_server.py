import pytest
from playwright.sync_api import expect

from fieldforms.db import write_queue
from fieldforms.models import Project
from tests.browser.crew import settled, sheet, states, type_first_fish
from tests.cast import PASSWORD, stored
from tests.faults.long_write import long_write


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(write_queue, "TIMEOUT", 0)
    monkeypatch.setattr("escapement.web.busy.RETRY_AFTER", 1)


def test_a_device_that_is_turned_away_comes_back_by_itself(visit, people, season):
    page = settled(visit("crew", sheet()))
    with long_write():
        type_first_fish(page)
        expect(page.get_by_role("alert")).to_contain_text("The server is busy")
        states(page, "waiting")
    states(page, "sent")
    assert len(stored(season)) == 1


def test_a_form_that_is_turned_away_goes_again_without_retyping(visit, people):
    page, name = visit(None, "/accounts/login/?next=/new-project/"), 'Río "Stikine" <coho>'
    page.get_by_label("Username").fill("administrator")
    page.get_by_label("Password").fill(PASSWORD)
    with long_write():
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("Reload this page")
    page.reload()

    page.get_by_label("Name").fill(name)
    with long_write():
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("Your form is not saved yet")
    page.get_by_role("button", name="Send it again").click()
    page.wait_for_url("**/new-season/")
    assert Project.objects.filter(name=name).count() == 1
