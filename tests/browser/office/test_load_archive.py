from playwright.sync_api import expect

from escapement.archive.writing import write_archive
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from fieldforms.models import Season
from fieldforms.services.accounts import first_administrator_path
from fieldforms.services.seasons import change_protocol
from tests.cast import DEMO_SEASONS, PASSWORD
from tests.escapement.archive.copies import empty_installation


def test_a_blank_installation_loads_an_archive_in_the_browser(visit, recomputing, tmp_path):
    with empty_installation(), (archive := tmp_path / "unuk-2006.zip").open("wb") as file:
        season, _ = load_season(read_folder(DEMO_SEASONS / "unuk-2006"))
        change_protocol(season=season, author="ann", finished=True)
        write_archive(season, file)
    page = visit(None, first_administrator_path())
    page.get_by_label("Username").fill("office")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password confirmation").fill(PASSWORD)
    page.get_by_role("button", name="Create").click()

    page.get_by_role("link", name="Load an archive").click()
    page.get_by_label("Archive").set_input_files(archive)
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_text("Escapement goal: 3,000 to 7,000.")).to_be_visible()
    assert not Season.objects.exists()
    page.get_by_role("button", name="Load the archive").click()

    expect(page.get_by_text("Unuk River Chinook 2006 is loaded")).to_be_visible()
    expect(page.locator("main")).to_contain_text("5,645")  # Weller and Evans (2009)
    expect(page.locator(".masthead")).to_contain_text("Locked")
    expect(page.get_by_role("link", name="People")).to_be_visible()
