"""What people type stays text: in pages, charts, Word, Excel and file names."""

import io
import json
import zipfile

import docx
import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from analysis.recompute import refresh
from analysis.recompute.follow_up import follow_up
from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import start_season
from tests.browser.crew import sheet
from tests.cast import CHILKAT, edit, enter

# Markup for HTML and SVG, a formula for Excel and for matplotlib, and a path.
TYPED = """=1+1 <x-typed a="'">&amp; $\\frac{$ {0} ../é"""
PAGES = (
    "",
    "fieldwork/",
    "assumptions/",
    "composition/",
    "decide/",
    "tag/?tag=1",
    "report/",
    "review/",
)
PAGES += ("sheets/", "protocol/", "protocol/text/", "data/", "data/scales/", "data/heads/")


@pytest.mark.slow
def test_typed_text_stays_text(visit, people, as_user):
    settings = {
        "slug": "typed",
        "project": TYPED,
        "about": TYPED,
        "size_classes": [{"name": TYPED, "min_mm": 0}],
        "sites": [{"name": TYPED, "events": [1, 2]}],
        "strata": {"marking": "site"},
        "decisions": {"estimator": "chapman", "reason": TYPED},
        "escapement_goal": [10, 100],
    }
    season = start_season(protocol=read_protocol(CHILKAT | settings))
    common = {"site": TYPED, "crew": TYPED, "comment": TYPED, "sex": "F", "age": "1.3"}
    for tag in range(1, 13):
        enter(season, "captures", tag_number=tag, length_mm=700 + tag, **common)
        fish = enter(
            season,
            tag_number=tag if tag > 2 else None,
            length_mm=700 + tag,
            area=TYPED[:24],
            **common,
        )
    edit(fish, comment=TYPED + "!")
    refresh(season.pk)
    follow_up(season.pk)

    page = visit("administrator", "/")
    project = season.project.get_absolute_url()
    addresses = ["/", "/region/", "/archives/", project, project + "planning/", project + "years/"]
    addresses += [
        f"/seasons/typed/{each}" for each in (*PAGES, f"rows/spawning_ground/{fish.row_id}/")
    ]
    addresses += ["/seasons/typed/entry/", sheet(site=TYPED, entry="/seasons/typed/entry/")]
    for address in addresses:
        page.goto(address)
        expect(page.locator("body"), address).to_contain_text(TYPED)
        assert page.locator("x-typed").count() == 0, address

    client = as_user("administrator")
    files = {
        address: client.get(address)
        for address in (
            "/seasons/typed/report.docx",
            "/api/v1/seasons/typed/exports/captures.xlsx",
            "/api/v1/seasons/typed/archive/",
            "/api/v1/archives/2022/",
        )
    }
    for response in files.values():
        assert (
            response["Content-Disposition"].count("/") + response["Content-Disposition"].count("<")
            == 0
        )
    report, workbook, archive, year = (
        io.BytesIO(response.getvalue()) for response in files.values()
    )
    assert any(TYPED in paragraph.text for paragraph in docx.Document(report).paragraphs)
    assert TYPED in CalamineWorkbook.from_filelike(workbook).get_sheet_by_index(0).to_python()[1]

    archive = zipfile.ZipFile(archive)
    assert list(json.loads(archive.read("estimate.json"))["classes"]) == [TYPED]
    (name,) = (name for name in archive.namelist() if name.endswith(".xlsx"))
    for book in map(zipfile.ZipFile, (workbook, io.BytesIO(archive.read(name)))):
        assert not any(b"<f>" in book.read(part) for part in book.namelist())
    assert not any(
        ".." in name or "<" in name
        for name in archive.namelist() + zipfile.ZipFile(year).namelist()
    )
