import json
import re

import pytest
from django.contrib import messages
from django.core.files.uploadedfile import SimpleUploadedFile

from fieldforms.errors import InputError
from fieldforms.sync import carry
from fieldforms.sync.batch_format import record_json_batch
from tests.cast import change, edit, enter, stored

URL = "/seasons/chilkat-2022/"


@pytest.fixture
def leader(as_user):
    return as_user("leader")


def lengths(season):
    return [fish["length_mm"] for fish in stored(season)]


def succeeds(client, url, data=None):
    """Post a form, and return whether the one message on the next page reports success."""
    (message,) = client.post(url, data, follow=True).context["messages"]
    return message.level == messages.SUCCESS


def test_fixing_a_flag_with_the_same_value_is_not_a_correction(leader, season):
    enter(season, length_mm=1350)
    url = f"{URL}review/flags/{season.flags.get().pk}/"
    assert not succeeds(leader, url, {"value": "1350", "seen": "1350"})
    assert season.changes.count() == 1
    assert not succeeds(leader, url, {"value": "835", "seen": "1340"})
    assert succeeds(leader, url, {"value": "835", "seen": "1350"})


def test_a_second_undo_or_void_reports_that_it_did_nothing(leader, season):
    fish = edit(enter(season, length_mm=700), length_mm=710)
    undo = f"{URL}changes/{season.changes.last().pk}/undo/"
    assert [succeeds(leader, undo) for _ in range(2)] == [True, False]
    row = f"{URL}rows/spawning_ground/{fish.row_id}/"
    assert [succeeds(leader, row, {"void": "1"}) for _ in range(2)] == [True, False]


def test_a_conflict_is_settled_when_the_row_already_has_the_offered_value(leader, sync, season):
    fish = edit(enter(season, length_mm=700), length_mm=710)
    sync(change(id=fish.row_id, base=1, length_mm=720))
    edit(fish, length_mm=720)
    assert succeeds(leader, f"{URL}review/conflicts/{season.conflicts.get().pk}/", {"offered": ""})


def test_a_flag_is_accepted_only_with_a_reason(leader, season):
    enter(season, length_mm=1350)
    flag = season.flags.get()
    assert (
        "Give a reason"
        in leader.post(URL + "review/accept/", {"flag": flag.pk, "reason": " "}, follow=True).text
    )
    leader.post(URL + "review/accept/", {"flag": flag.pk, "reason": "Measured twice"})
    assert "0 open flags" in leader.get(URL + "review/").text
    assert "Accepted by leader" in leader.get(URL + "review/?accepted").text


def test_accepting_a_flag_whose_value_has_changed_accepts_nothing(leader, season):
    fish = enter(season, length_mm=1350)
    form = {"flag": season.flags.get().pk, "reason": "Measured twice"}
    edit(fish, length_mm=1400)
    assert not succeeds(leader, URL + "review/accept/", form)
    assert season.flags.open().count() == 1


def test_accepting_many_flags_says_how_many_were_accepted(leader, season):
    fish, _ = enter(season, length_mm=1350), enter(season, length_mm=1360)
    form = {"flag": [flag.pk for flag in season.flags.all()], "reason": "Measured twice"}
    edit(fish, length_mm=835)
    assert "only 1 of the 2" in leader.post(URL + "review/accept/", form, follow=True).text


def test_a_flag_is_accepted_and_reopened_only_in_an_unlocked_season(leader, season):
    enter(season, length_mm=1350)
    form = {"flag": season.flags.get().pk, "reason": "Measured twice"}
    for action, page, left_open in (("accept", "", 0), ("reopen", "?accepted", 1)):
        url, before = f"{URL}review/{action}/", season.flags.get().season_revision
        leader.post(URL + "lock/", {"lock": ""}, follow=True)
        assert url not in leader.get(f"{URL}review/{page}").text
        assert not succeeds(leader, url, form)
        leader.post(URL + "lock/", {"unlock": ""}, follow=True)
        assert url in leader.get(f"{URL}review/{page}").text
        assert [succeeds(leader, url, form) for _ in range(2)] == [True, False]
        assert season.flags.open().count() == left_open
        season.refresh_from_db()
        assert before < season.flags.get().season_revision == season.revision  # tablets hear of it


def test_a_declined_change_is_not_reported_as_admitted(leader, sync, season):
    leader.post(URL + "lock/", {"lock": ""}, follow=True)
    sync(change(length_mm=815))
    form = {"change": season.changes.get().pk}
    assert succeeds(leader, URL + "review/held/", form | {"decline": ""})
    assert not succeeds(leader, URL + "review/held/", form | {"admit": ""})


def test_a_misread_tag_is_fixed_from_the_likely_ones(leader, season):
    enter(season, "captures", tag_number="1742", sex="F", length_mm=800)
    enter(season, tag_number="7142", upper_punch="Y")
    assert 'name="value" value="1742"' in leader.get(URL + "review/").text
    url = f"{URL}review/flags/{season.flags.get().pk}/"
    assert "is not a tag number" in leader.post(url, {"value": "none"}, follow=True).text
    leader.post(url, {"value": "1742"})
    assert (stored(season)[0]["tag_number"], season.flags.open().count()) == ("1742", 0)


@pytest.mark.parametrize(("button", "length"), [("stored", 710), ("offered", 720)])
def test_a_conflict_shows_both_values_and_is_settled_once(leader, sync, season, button, length):
    fish = edit(enter(season, length_mm=700), length_mm=710)
    sync(change(id=fish.row_id, base=1, length_mm=720))
    page = leader.get(URL + "review/").text
    assert page.index("<strong>710</strong>") < page.index("<strong>720</strong>")
    url = f"{URL}review/conflicts/{season.conflicts.get().pk}/"
    leader.post(url, {button: ""})
    assert "already been settled" in leader.post(url, {"offered": ""}, follow=True).text
    assert lengths(season) == [length]


def test_undo_puts_back_one_change_unless_its_cell_has_changed_again(leader, season):
    fish = edit(edit(enter(season, length_mm=700, sex="M"), length_mm=710), sex="F")
    _, lengthened, sexed = season.changes.all()
    leader.post(f"{URL}changes/{lengthened.pk}/undo/")
    assert [(f["length_mm"], f["sex"]) for f in stored(season)] == [(700, "F")]

    edit(fish, sex="U")
    page = leader.post(f"{URL}changes/{sexed.pk}/undo/", follow=True).text
    assert "sex has been edited since" in page
    assert "<del>710</del> → <ins>700</ins>" in page
    assert (stored(season)[0]["sex"], season.conflicts.count()) == ("U", 0)


def test_the_row_page_names_a_bad_field_and_keeps_anothers_edit(as_user, season):
    crew, fish = as_user("crew"), enter(season, length_mm=700, sex="M")
    url = f"{URL}rows/spawning_ground/{fish.row_id}/"
    shown = {field.name: field.value() or "" for field in crew.get(url).context["form"]}
    refused = crew.post(url, shown | {"length_mm": "8l0"})
    assert list(refused.context["form"].errors) == ["length_mm"]

    edit(fish, sex="F")
    crew.post(url, shown | {"length_mm": "810"})
    assert [(f["length_mm"], f["sex"]) for f in stored(season)] == [(810, "F")]


def test_voiding_a_row_saves_what_was_typed(leader, season):
    fish = enter(season, length_mm=700)
    url = f"{URL}rows/spawning_ground/{fish.row_id}/"
    shown = {field.name: field.value() or "" for field in leader.get(url).context["form"]}
    typed = shown | {"comment": "Entered twice", "void": "1"}
    refused = leader.post(url, typed | {"length_mm": "8l0"})
    assert refused.context["form"]["comment"].value() == "Entered twice"
    assert season.changes.count() == 1
    assert succeeds(leader, url, typed)
    assert season.changes.last().after == {"comment": "Entered twice", "voided": True}


def test_proofreading_lapses_when_a_row_changes_or_leaves_the_sheet(leader, season):
    first, _ = enter(season), enter(season)
    sheet = {"table": "spawning_ground", "date": "2022-08-15", "site": "Kelsall River"}
    for cells in ({"sex": "F"}, {"date": "2022-08-16"}):
        assert "1 of 1 have been proofread" in leader.post(URL + "sheets/", sheet, follow=True).text
        edit(first, **cells)
        assert "Changed since it was read" in leader.get(URL + "sheets/").text


@pytest.mark.parametrize("meanwhile", ["arrives", "changes", "leaves"])
def test_proofreading_covers_only_the_rows_that_the_page_listed(leader, season, meanwhile):
    def shown():
        page = leader.get(URL + "sheets/").text
        return dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page))

    first, _ = enter(season), enter(season)
    opened = shown()
    if meanwhile == "arrives":
        enter(season)
    else:
        edit(first, **({"sex": "F"} if meanwhile == "changes" else {"date": "2022-08-16"}))
    assert not succeeds(leader, URL + "sheets/", opened)
    assert not season.proofreadings.exists()
    assert succeeds(leader, URL + "sheets/", shown())


def test_a_declined_change_stays_on_record_and_out_of_the_season(leader, sync, season):
    leader.post(URL + "lock/", {"lock": ""})
    late = change(length_mm=815)
    sync(late)
    leader.post(URL + "review/held/", {"change": season.changes.get().pk, "decline": ""})
    leader.post(URL + "lock/", {"unlock": ""})
    assert (sync(late)[0]["status"], lengths(season)) == ("duplicate", [])
    assert season.changes.get().after["length_mm"] == 815


def carry_file(*changes, encoding="utf-8", **header):
    carried = {
        "format": "escapement-carry",
        "version": 1,
        "season": "chilkat-2022",
        "changes": changes,
    }
    return {
        "file": SimpleUploadedFile(
            "kelsall.carry.json", json.dumps(carried | header).encode(encoding)
        )
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_carry_file_loads_once_and_says_what_it_could_not_take(leader, season, encoding):
    changes = change(length_mm=815) | {"author": "crew"}, change(site="Klehini")
    first = leader.post(URL + "carry/", carry_file(*changes, encoding=encoding)).text
    assert "1 stored, 0 already here, 1 refused" in first
    assert "is not a site of this season" in first
    assert "0 stored, 1 already here" in leader.post(URL + "carry/", carry_file(*changes)).text
    assert [(c.author, c.sent_by, c.source) for c in season.changes.all()] == [
        ("crew", "leader", "kelsall.carry.json")
    ]


def test_a_long_carry_file_is_taken_in_batches_and_goes_on_where_it_was_cut_short(
    leader, season, monkeypatch
):
    fish = [change(length_mm=length) for length in (801, 802, 803)]
    changes = *fish, change(id=fish[0]["id"], base=1, length_mm=804)

    def fails_at_the_second_batch(**batch):
        if lengths(season):
            raise InputError("The disk is full.")
        return record_json_batch(**batch)

    monkeypatch.setattr(carry, "CHANGES_PER_BATCH", 2)
    with monkeypatch.context() as failing:
        failing.setattr(carry, "record_json_batch", fails_at_the_second_batch)
        leader.post(URL + "carry/", carry_file(*changes))
    assert "2 stored, 2 already here" in leader.post(URL + "carry/", carry_file(*changes)).text
    assert lengths(season) == [804, 802, 803]


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ({"season": "unuk-2006"}, "belongs to the season"),
        ({"version": 2}, "newer"),
        ({"format": 1}, "not a carry file"),
    ],
)
def test_a_wrong_carry_file_changes_nothing(leader, season, header, cause):
    assert cause in leader.post(URL + "carry/", carry_file(change(), **header)).text
    assert lengths(season) == []
