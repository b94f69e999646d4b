from playwright.sync_api import expect

from tests.browser.crew import outbox, ready, send_now, settled, sheet, states, type_first_fish
from tests.cast import stored


def test_a_reset_and_a_removal_are_confirmed_and_a_reload_repeats_nothing(visit, people, season):
    page = visit("leader", "/projects/chilkat-river-chinook/people/")
    expect(page.get_by_role("button", name="Yes,")).to_have_count(0)
    page.get_by_label("Reset password of crew").click()
    page.get_by_role("button", name="Yes, reset crew").click()
    link = page.locator(".secret").inner_text()
    page.reload()
    expect(page.get_by_text("A link is shown only once")).to_be_visible()
    expect(visit(None, link).get_by_role("button", name="Save and sign in")).to_be_visible()

    page.get_by_label("Remove crew").click()
    assert people.crew.memberships.exists()
    page.get_by_role("button", name="Yes, remove crew").click()
    expect(page.get_by_text("crew is removed")).to_be_visible()


def test_rows_that_wait_on_a_tablet_outlive_a_reset_of_its_users_password(visit, as_user, season):
    tablet = settled(visit("crew", sheet()))
    tablet.context.set_offline(True)
    type_first_fish(tablet)
    states(tablet, "waiting")

    people = "/projects/chilkat-river-chinook/people/"
    link = as_user("leader").post(people, {"reset": "crew"}, follow=True).context["link"]
    assert season.devices.get().session_key == ""  # so Review shows it as signed out
    tablet.context.set_offline(False)
    send_now(tablet)
    expect(tablet.get_by_text("The sign-in has ended")).to_be_visible()
    assert (len(outbox(tablet)), stored(season)) == (1, [])

    tablet.goto(link.removeprefix("http://testserver"))
    for field in tablet.get_by_label("New password").all():
        field.fill("over the falls")
    tablet.get_by_role("button", name="Save and sign in").click()
    tablet.wait_for_url("/")
    tablet.goto(sheet())
    states(ready(tablet), "sent")
    assert [(c.author, c.after["length_mm"]) for c in season.changes.all()] == [("crew", 815)]
