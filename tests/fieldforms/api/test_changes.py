import uuid

from fieldforms.sync import pulling
from tests.cast import edit, enter

URL = "/api/v1/seasons/chilkat-2022/changes/"


def test_a_device_gets_only_what_changed(api, season):
    client, corrected = api("crew"), enter(season, length_mm=1580)
    enter(season, "captures", tag_number="301")
    first = client.get(URL).json()
    assert {table: len(rows) for table, rows in first["rows"].items()} == {
        "captures": 1,
        "spawning_ground": 1,
    }
    assert [flag["state"] for flag in first["flags"]] == ["open"]

    edit(corrected, length_mm=850)
    second = client.get(
        URL, {"since": first["until"], "digest": first["declarations"]["digest"]}
    ).json()
    assert {table: [r["length_mm"] for r in rows] for table, rows in second["rows"].items()} == {
        "spawning_ground": [850]
    }
    assert [flag["state"] for flag in second["flags"]] == ["cleared"]
    assert "declarations" not in second


def test_a_long_absence_comes_in_pages_and_misses_no_row_edited_between_them(
    api, season, monkeypatch
):
    monkeypatch.setattr(pulling, "REVISIONS_PER_PULL", 2)
    client, rows = api("crew"), [enter(season, length_mm=700 + n) for n in range(5)]
    reply, lengths = {"until": 0, "more": True}, {}
    while reply["more"]:
        reply = client.get(URL, {"since": reply["until"]}).json()
        lengths |= {row["id"]: row["length_mm"] for row in reply["rows"].get("spawning_ground", [])}
        edit(rows[0], length_mm=900)
    assert sorted(lengths.values()) == [701, 702, 703, 704, 900]


def test_a_device_starts_over_on_another_copy_of_the_season(api, season):
    enter(season)
    for asked in ({"since": 1, "edition": uuid.uuid4()}, {"since": 50, "edition": season.edition}):
        reply = api("crew").get(URL, asked).json()
        assert (reply["since"], len(reply["rows"]["spawning_ground"])) == (0, 1)
