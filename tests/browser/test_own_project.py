"""A coho project with fork lengths, PIT tags and a column of its own, from start to finish."""

import io
import json
import zipfile

import docx
import pytest
from django.core.management import call_command
from playwright.sync_api import expect

from fieldforms.models import Season, User
from fieldforms.services.seasons import change_protocol
from tests.browser.crew import lines, ready, send_now, settled, sheet
from tests.cast import PASSWORD, enter, stored

ENTRY = "/seasons/berners-2022/entry/"
CODES = ["3DD.0077E1A2B3", "3DD.003BD4F00D", "384.3B239AFC01"]
UNUSED = {
    "Capture": ["Time", "Adipose clip", "Sea lice", "Axillary clip", "Lower punch"],
    "Spawning ground": [
        *("Adipose clip", "Scale card", "Condition", "Lower punch given", "Axillary clip"),
        "Lower punch already there",
    ],
}


def set_up(page):
    page.get_by_label("Name").fill("Berners River coho")
    page.get_by_role("button", name="Create the project").click()
    page.get_by_label("Year").fill("2022")
    page.get_by_label("Length measured").select_option("fork")
    page.get_by_role("button", name="Start the season").click()

    page.get_by_role("link", name="Change the species").click()
    page.get_by_label("PIT tag types").fill("PIT")
    page.get_by_label("Second mark").fill("left ventral clip")
    page.get_by_label("Other marking gears").fill("tangle net")
    page.get_by_label("Other recovery gears").fill("weir")
    page.locator("#id_columns-0-table").select_option(label="Capture")
    page.locator("#id_columns-0-label").fill("Genetic vial")
    page.locator("#id_columns-0-unique").check()
    for form, labels in UNUSED.items():
        page.locator("summary").get_by_text(form, exact=True).click()
        for label in labels:
            page.get_by_role("group", name=form).get_by_label(label, exact=True).check()
    page.get_by_role("button", name="Save the protocol").click()
    expect(page.get_by_text("The protocol is saved.")).to_be_visible()

    page.get_by_role("link", name="The rest of the protocol").click()
    for row, name, use in [(0, "Mouth", "Marking"), (1, "Forks", "Spawning ground")]:
        page.locator(f"#id_sites-{row}-name").fill(name)
        page.locator(f"#id_sites-{row}-events").select_option(label=use)
    page.locator("#id_sites-0-gear").select_option("tangle net")
    page.get_by_role("button", name="Save the protocol").click()
    expect(page.get_by_text("The protocol is saved.")).to_be_visible()


@pytest.mark.slow
def test_a_coho_project_goes_from_a_blank_installation_to_another(visit, tmp_path):
    administrator = User.objects.create_superuser("office", password=PASSWORD)
    page = visit(administrator.username, "/new-project/")
    set_up(page)
    page.goto(sheet("captures", "2022-08-20", "Mouth", ENTRY))
    settled(page)
    page.context.set_offline(True)

    # Sex, length and tag type; the reader's code and its Enter; then the clip and the vial.
    page.keyboard.type("f640")
    page.locator("#cell-scale_card").fill("7a")
    page.get_by_label("Tag type", exact=True).focus()
    page.keyboard.type(f"p{CODES[0]}\nyG-01\n")
    page.keyboard.type("m655p")
    expect(page.locator("#cell-tag_number")).to_have_value("")  # a PIT code is never guessed
    page.keyboard.type(f"{CODES[1]}\nyG-02\nm600p{CODES[2]}\nyG-02")
    page.keyboard.press("Tab")
    expect(page.get_by_text("Genetic vial G-02 is on another row too.")).to_be_visible()
    page.keyboard.press("Enter")
    expect(lines(page)).to_have_count(3)
    for word in "Wand", "Chinook", "Mid-eye", "Upper punch":
        expect(page.locator("main")).not_to_contain_text(word, ignore_case=True)

    # With no question after the tag, the reader's Enter saves the fish.
    page.goto(sheet("spawning_ground", "2022-10-05", "Forks", ENTRY))
    expect(page.get_by_role("heading", name="Spawning ground")).to_be_visible()
    ready(page).keyboard.type(f"wf640y{CODES[0]}\nm600y{CODES[2]}\nf610n\nm620n\nf630n\n")
    expect(lines(page)).to_have_count(5)
    page.context.set_offline(False)
    send_now(page)
    settled(page)

    season = Season.objects.get()
    names = ("gear", "scale_card", "tag_number", "upper_punch", "genetic_vial")
    assert [[fish[name] for name in names] for fish in stored(season, "captures")] == [
        ["tangle net", "7A", code, "Y", vial]
        for code, vial in zip(CODES, ["G-01", "G-02", "G-02"], strict=True)
    ]
    assert {flag.code for flag in season.flags.open()} == {"value_repeated"}

    archive = tmp_path / "berners.zip"
    archive.write_bytes(page.request.get("/api/v1/seasons/berners-2022/archive/").body())
    report = page.request.get("/seasons/berners-2022/report.docx").body()
    prose = " ".join(paragraph.text for paragraph in docx.Document(io.BytesIO(report)).paragraphs)
    assert "coho" in prose
    assert "tangle net" in prose
    assert "left ventral clip" in prose
    assert "Chinook" not in prose

    page.context.close()
    call_command("flush", interactive=False)
    call_command("load", str(archive))
    call_command("archive", "berners-2022", str(again := tmp_path / "again.zip"))
    first, second = zipfile.ZipFile(archive), zipfile.ZipFile(again)
    for name in "season.toml", "captures.csv", "spawning_ground.csv", "history/flags.csv":
        assert first.read(name) == second.read(name)
    adults = json.loads(second.read("estimate.json"))["classes"]["adult"]
    # Chapman: (3 + 1)(5 + 1) / (2 + 1) - 1.
    assert [adults[n] for n in ("marked", "inspected", "recaptured", "estimate")] == [3, 5, 2, 7]


def test_a_coho_crew_confirms_its_heads_and_keeps_a_cell_whose_column_went(visit, people, season):
    vial = {"table": "spawning_ground", "name": "vial"}
    change_protocol(season=season, author="leader", species="coho", columns=[vial])
    enter(season, adipose_clip="Y", length_mm=500)
    page = settled(visit("crew", sheet()))
    page.locator("#cell-vial").fill("G7")
    change_protocol(season=season, author="leader", columns=[])
    send_now(page)
    expect(page.locator("#cell-comment")).to_have_value("vial: G7")

    page.evaluate("location.hash = '#cwt_days?date=2022-08-15&event=2'")
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_text("Confirmed. ✓ Sent")).to_be_visible()
    (day,), (head,) = stored(season, "cwt_days"), stored(season, "cwt_heads")
    assert (day["examined"], day["clipped"], head["species_code"]) == (1, 1, "430")
