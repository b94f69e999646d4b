from playwright.sync_api import expect

from escapement.backup.restoring import restore_backup
from fieldforms.models import Season, User
from tests.browser.crew import ready, states
from tests.cast import PASSWORD, stored
from tests.releases.kept import every_release, unpacked


@every_release
def test_a_releases_outbox_and_half_typed_row_reach_this_server(visit, server, release):
    restore_backup(release / "installation.backup")
    season, crew = Season.objects.get(), User.objects.get(username="crew")
    crew.set_password(PASSWORD)
    crew.save()
    disk = {
        "cookies": [],
        "origins": [unpacked(release / "device.json.gz") | {"origin": server.url}],
    }

    page = visit("crew", f"/seasons/{season.slug}/entry/", storage_state=disk)
    expect(page.locator("#status")).to_have_text("All sent")
    page.get_by_role("link", name="Finish it").click()
    ready(page).keyboard.press("Enter")
    states(page, "sent", "sent", "sent")
    assert [fish["length_mm"] for fish in stored(season)[-3:]] == [815, 705, 905]
    expect(page.get_by_role("alert")).to_be_empty()
