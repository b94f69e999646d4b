from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from fieldforms.sync import record_all
from tests.browser.test_accessibility import RULES
from tests.cast import stored
from tests.fieldforms.reading.sheets import REAL_FILES
from tests.installations import wait_for

UPLOAD = "/seasons/chilkat-2022/data/import/"
PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const event = new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true });
  input.dispatchEvent(event);
}"""
NOTE_PROGRESS = """new MutationObserver(() => { sessionStorage.shown = working.innerText; })
  .observe(working, { childList: true, subtree: true })"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_leader_answers_once_previews_imports_and_undoes(visit, people, season):
    page = visit("leader", UPLOAD)
    page.get_by_label("File", exact=True).set_input_files(
        REAL_FILES / "chilkat-gillnet-capture.tsv"
    )
    press(page, "Preview")
    expect(page.get_by_label("have no year")).to_have_value("2022")
    page.get_by_label("No column is read as the site").select_option("Gillnet")
    page.get_by_label("LICE", exact=True).select_option("Not read (left out)")
    press(page, "Confirm")
    expect(page.get_by_text("25 fish, 22 of them tagged")).to_be_visible()
    assert stored(season, "captures") == []
    press(page, "Import")
    expect(page.get_by_text("Imported as capture by leader")).to_be_visible()
    assert [fish["sea_lice"] for fish in stored(season, "captures")] == [None] * 25
    press(page, "Undo this import")
    expect(page.get_by_text("The import is undone.")).to_be_visible()
    assert stored(season, "captures") == []


def test_pasted_cells_fill_a_grid_and_an_unreadable_one_is_mended_in_the_preview(
    visit, people, season
):
    page = visit("leader", UPLOAD)
    cells = (
        'Date\tSite\tMarked\tMEF\tNotes\r\n2022-08-15\tKelsall River\tN\t8l0\t"5"" gash\nleft"\r\n'
    )
    page.get_by_label("Cell A1").evaluate(PASTE, cells)
    page.get_by_label("Cell B2").fill("Tahini River")
    press(page, "Preview")
    page.get_by_label("or read it as").fill("810")
    press(page, "Confirm")
    press(page, "Import")
    expect(page.get_by_text("Imported as spawning ground")).to_be_visible()
    (fish,) = stored(season)
    assert (fish["site"], fish["length_mm"], fish["comment"]) == (
        "Tahini River",
        810,
        '5" gash\nleft',
    )


def test_a_long_import_shows_how_far_it_has_come(visit, people, season, server, monkeypatch):
    def slowly(*arguments):
        record_all(*arguments)
        wait_for(lambda: sum("progress" in path for _, path in server.requests[asked:]) > 2)

    monkeypatch.setattr("fieldforms.imports.storing.record_all", slowly)
    page = visit("leader", UPLOAD)
    page.get_by_label("Cell A1").evaluate(PASTE, "Date\tSite\tMarked\n2022-08-15\tKelsall River\tN")
    press(page, "Preview")
    page.wait_for_load_state()
    page.evaluate(NOTE_PROGRESS)
    asked = len(server.requests)
    press(page, "Import")
    expect(page.get_by_text("Imported as spawning ground")).to_be_visible(timeout=60_000)
    assert page.evaluate("sessionStorage.shown").strip() == "Checking the season…"


def upload(page, name, header, lines):
    content = "\n".join([header, *lines]).encode()
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    page.get_by_label("File", exact=True).set_input_files(file)
    press(page, "Preview")


def test_the_counts_follow_each_choice_and_the_focus_stays_on_it(visit, people, season):
    kinds = ["Chinook"] * 16 + ["Char", "Pike", "Shad", "Burbot"]
    lines = (
        f"2022-06-20,Gillnet,{700 + n},{1001 + n},{'N' if n < 5 else 'Y'},{kinds[n % 20]}"
        for n in range(100)
    )
    page = visit("leader", UPLOAD)
    upload(page, "wheel.csv", "Date,Site,MEF,Floy,Released alive?,Species", lines)
    marked = page.locator("#outcome dd").first
    expect(page.locator("#blanks")).to_have_text("5 choices left")
    assert Axe().run(page, options=RULES).response["violations"] == []
    press(page, "Confirm")
    expect(page.get_by_label("N", exact=True)).to_be_focused()
    press(page, "Skip the rest")
    expect(marked).to_have_text("80")
    died = page.get_by_label("N", exact=True)
    died.focus()
    died.select_option("Died")
    expect(marked).to_have_text("75")
    expect(died).to_be_focused()
    press(page, "Confirm")
    press(page, "Import")
    expect(page.get_by_text("Imported as capture")).to_be_visible()
    assert len(stored(season, "captures")) == 80


def test_a_second_crews_file_is_one_question_and_changes_no_stored_fish(visit, people, season):
    page = visit("leader", UPLOAD)
    for name, shortest in ("upper.csv", 700), ("lower.csv", 900):
        page.goto(page.url.partition("/data/")[0] + "/data/import/")
        lines = (f"2022-08-15,Kelsall River,{n},F,{shortest + n},N" for n in range(1, 11))
        upload(page, name, "date,site,fish_number,sex,length_mm,marked", lines)
        if name == "lower.csv":
            expect(page.get_by_role("button", name="Import", exact=True)).to_have_count(0)
            expect(page.get_by_role("heading", name="Other fish Suggested")).to_be_visible()
            assert Axe().run(page, options=RULES).response["violations"] == []
            press(page, "They are other fish")
        press(page, "Import")
        expect(page.get_by_text("Imported as spawning ground")).to_be_visible()
    assert [fish["length_mm"] for fish in stored(season)] == [*range(701, 711), *range(901, 911)]
