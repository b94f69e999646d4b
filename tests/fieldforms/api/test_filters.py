import csv
import datetime as dt
import io
import uuid

import pytest
from python_calamine import CalamineWorkbook

from tests.cast import edit, enter

URL = "/api/v1/seasons/chilkat-2022/"
TABLE, CSV, XLSX = (URL + p for p in ("captures/", "exports/captures.csv", "exports/captures.xlsx"))


@pytest.fixture
def captures(season):
    """Enter four fish, received at noon UTC on 1 July, of which the last is void."""
    fish = [
        enter(season, "captures", fish_number=1, date="2022-06-19", tag_number="0042"),
        enter(season, "captures", fish_number=2, tag_number="a420", site="Set net"),
        enter(season, "captures", fish_number=3, date="2022-06-21", tag_number="42"),
        edit(enter(season, "captures", fish_number=4, tag_number="42"), voided=True),
    ]
    season.changes.update(received_at=dt.datetime(2022, 7, 1, 12, tzinfo=dt.UTC))
    return fish


def csv_rows(reply):
    return list(csv.DictReader(io.StringIO(reply.getvalue().decode("utf-8-sig"))))


def test_the_table_and_its_export_keep_the_same_rows(api, captures):
    client = api("regional")
    for query, expected in {
        "tag=042": [1, 3],
        "tag=A420": [2],
        "tag=42&voided=true": [1, 3, 4],
        "date_from=2022-06-20": [2, 3],
        "date_to=2022-06-20": [1, 2],
        "date_from=2022-06-20&date_to=2022-06-20": [2],
        "tag=42&date_from=2022-06-20": [3],
        "site=set+NET": [2],
        "changed_since=2": [3, 4],
        "changed_since=2022-07-01": [1, 2, 3, 4],
        "changed_since=2022-07-01T04:00": [1, 2, 3, 4],  # Juneau is eight hours behind
        "changed_since=2022-07-01T04:01": [],
        "changed_since=2022-07-01T11:00Z": [1, 2, 3, 4],
        # As release 0.1.0 answered them:
        "site=Nowhere": [],
        "date=&site=&page_size=0&_=1&nocache=2&t=3": [1, 2, 3],
    }.items():
        rows = client.get(f"{TABLE}?{query}").json()["results"]
        exported = csv_rows(client.get(f"{CSV}?{query}"))
        assert [row["fish_number"] for row in rows] == expected, query
        assert [int(row["fish_number"]) for row in exported] == expected, query


def test_a_workbook_is_filtered_too(api, captures):
    reply = api("regional").get(XLSX, {"date_to": "2022-06-19"})
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(reply.getvalue()))
    headings, *rows = workbook.get_sheet_by_index(0).to_python()
    assert [row[headings.index("tag_number")] for row in rows] == ["0042"]


def test_a_copy_that_is_kept_by_exports_hears_of_edits_and_voids(api, captures):
    first = api("regional").get(CSV)
    edit(captures[0], sex="F")
    edit(captures[2], voided=True)
    for since in (first["Escapement-Until"], "2022-07-02"):
        query = {"changed_since": since, "edition": first["Escapement-Edition"]}
        rows = csv_rows(api("regional").get(CSV, query))
        assert [(row["fish_number"], row["sex"], row["voided"]) for row in rows] == [
            ("1", "F", "false"),
            ("3", "", "true"),
        ]


def test_a_filter_that_cannot_be_obeyed_is_refused_by_name(api):
    client = api("regional")
    bad = [
        "date_from=June",
        "date_from=2022-07-02&date_to=2022-07-01",
        "tag=",
        "tag=NE",
        "tag=1,2",
        "tag=1&tag=2",
        "changed_since=yesterday",
        "changed_since=99",
        "changed_since=0001-01-01T00:00%2B10:00",
        f"edition={uuid.uuid4()}",
        "tags=42",
        "since=3",
        "date__gte=2022-07-01",
        "sex=F",
        "as_of=2022-07-01",
    ]
    for address in [
        *(f"{path}?{query}" for path in (TABLE, CSV) for query in bad),
        URL + "harvest/?tag=42",
        URL + "exports/card_list.csv?tag=42",
        URL + "archive/?date_to=2022-07-01",
        URL + "estimate/?as_of=July",
        URL + "estimate/?asof=2022-07-01",
        URL + "estimate/?date_to=2022-07-01",
    ]:
        reply = client.get(address)
        name = address.replace("?", "&").rpartition("&")[2].partition("=")[0]
        assert (reply.status_code, list(reply.json())) == (400, [name]), address
