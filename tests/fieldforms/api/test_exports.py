import codecs
import io
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from fieldforms.models import FORMS
from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import start_season
from tests.cast import CHILKAT, edit, enter, stored
from tests.fieldforms.reading.sheets import bring, preview

COMMENTS = ["=1+1", "'=1+1", "@SUM(A1)", "-", "Río, “Añil”\nCWT 123456", "<r>x</r>", "_x0041_"]


def export(client, name, **headers):
    return client.get(f"/api/v1/seasons/chilkat-2022/exports/{name}", **headers)


@pytest.fixture
def fish(season):
    return [
        enter(
            season,
            "captures",
            tag_number="0042",
            age="1.0",
            length_mm=815,
            wheel="1",
            river_km=-0.5,
            sex="NE",
            comment=comment,
        )
        for comment in COMMENTS
    ]


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(fish, api):
    content = export(api("regional"), "captures.xlsx").getvalue()
    header, *lines = (
        CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    )
    first = dict(zip(header, lines[0], strict=True))
    names = ("tag_number", "age", "wheel", "length_mm", "river_km", "comment")
    assert [first[name] for name in names] == ["0042", "1.0", "1", 815, -0.5, "=1+1"]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


def test_a_csv_file_tells_excel_its_encoding_and_holds_no_formula(fish, api):
    content = export(api("leader"), "captures.csv", HTTP_ACCEPT="text/csv").getvalue()
    assert content.startswith(codecs.BOM_UTF8)
    assert b",-0.5,,1.0,,'=1+1," in content


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_loads_back_unchanged(fish, api, season, kind):
    content = export(api("leader"), f"captures.{kind}").getvalue()
    assert len(preview(season, content).plan.here) == len(COMMENTS)
    other = start_season(protocol=read_protocol(CHILKAT | {"slug": "copy"}))
    bring(other, content)
    assert stored(other, "captures") == stored(season, "captures")


def test_an_edited_export_changes_its_rows_and_spares_later_corrections(fish, api, season):
    content = export(api("leader"), "captures.csv").getvalue()
    edit(fish[0], length_mm=900)
    bring(season, content.replace(b",0042,", b",,"))
    assert [(f["length_mm"], f["tag_number"]) for f in stored(season, "captures")[:2]] == [
        (900, None),
        (815, None),
    ]


def test_every_empty_table_is_a_template_that_is_known_for_its_form(api, season):
    leader = api("leader")
    for table in FORMS:
        shown = preview(season, export(leader, f"{table}.csv").getvalue())
        assert shown.form.table == table
        assert [column.target for column in shown.columns] == [*FORMS[table].columns, "id"]


def test_void_rows_are_not_exported(fish, api):
    edit(fish[0], voided=True)
    assert str(fish[0].row_id).encode() not in export(api("leader"), "captures.csv").getvalue()


@pytest.mark.parametrize(
    ("name", "file", "status"),
    [
        ("crew", "captures.csv", 403),
        ("outsider", "captures.csv", 404),
        ("leader", "users.csv", 404),
        ("leader", "captures.pdf", 404),
    ],
)
def test_only_tables_are_exported_and_only_to_leaders_and_regional_staff(api, name, file, status):
    assert export(api(name), file).status_code == status
