import re

from playwright.sync_api import expect

from fieldforms.models import Season
from fieldforms.services.accounts import first_administrator_path
from tests.cast import PASSWORD


def test_an_empty_installation_is_set_up_in_the_browser(visit):
    link = first_administrator_path()
    page = visit(None, link)
    page.get_by_label("Username").fill("office")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password confirmation").fill(PASSWORD)
    page.get_by_role("button", name="Create").click()

    page.get_by_label("Name").fill("Taku River Chinook")
    page.get_by_role("button", name="Create the project").click()
    page.get_by_label("Year").fill("2026")
    page.get_by_role("button", name="Start the season").click()

    page.get_by_role("button", name="Another site").click()
    for row, name, use in [(0, "Canyon Island", "Marking"), (3, "Nakina", "Spawning ground")]:
        page.locator(f"#id_sites-{row}-name").fill(name)
        page.locator(f"#id_sites-{row}-events").select_option(label=use)
    page.locator("#id_classes-1-min_mm").fill("400")
    page.get_by_role("button", name="Save the protocol").click()
    expect(page.get_by_text("The protocol is saved.")).to_be_visible()
    protocol = Season.objects.get(slug="taku-2026").protocol
    assert [(s.name, s.events) for s in protocol.sites] == [("Canyon Island", [1]), ("Nakina", [2])]
    assert [size.min_mm for size in protocol.size_classes] == [0, 400, 660]

    page.get_by_role("link", name="People").click()
    page.get_by_label("User name").fill("nakina-crew")
    page.get_by_role("button", name="Add").click()
    crew = visit(None, page.locator(".secret").inner_text())
    crew.get_by_label("New password", exact=True).fill(PASSWORD)
    crew.get_by_label("New password confirmation").fill(PASSWORD)
    crew.get_by_role("button", name="Save and sign in").click()
    expect(
        crew.get_by_role("link", name=re.compile("Forms, Taku River Chinook 2026"))
    ).to_be_visible()

    expect(visit(None, link).get_by_role("heading")).to_have_text("This link no longer works")
