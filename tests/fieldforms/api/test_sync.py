import threading
import uuid

import pytest
from django.db import connection

from fieldforms.models import Inspection
from fieldforms.services.review import admit_held
from fieldforms.services.seasons import change_protocol
from fieldforms.sync import Sender, Submission, record
from tests.cast import USUAL_CELLS, change, stored

URL = "/api/v1/seasons/chilkat-2022/sync/"


def test_a_new_fish_is_stored_and_acknowledged(sync, season):
    sent = change(sex="F", length_mm=815, marked="N")
    assert sync(sent) == [
        {"change_id": sent["change_id"], "status": "applied", "revision": 1, "flags": []}
    ]
    (fish,) = stored(season)
    assert (fish["id"], fish["sex"], fish["length_mm"], fish["tag_number"]) == (
        sent["id"],
        "F",
        815,
        None,
    )


def test_a_doubtful_fish_is_saved_and_flagged(sync, season):
    (result,) = sync(change(sex="F", length_mm=450))
    assert result["status"] == "applied"
    assert [(flag["code"], flag["field"]) for flag in result["flags"]] == [
        ("length_odd_for_sex", "length_mm")
    ]
    assert len(stored(season)) == 1


def test_not_examined_is_neither_blank_nor_no(sync, season):
    sent = change(length_mm="NE", adipose_clip="NE", wand_head="N")
    sync(sent)
    (fish,) = stored(season)
    assert [fish[n] for n in ("length_mm", "adipose_clip", "wand_head", "wand_back")] == [
        "NE",
        "NE",
        "N",
        None,
    ]
    sync(change(id=sent["id"], base=1, length_mm=700))
    assert stored(season)[0]["length_mm"] == 700


def test_a_size_class_may_stand_in_for_a_length(sync, season):
    sync(change(length_mm="Large"))
    assert [(fish["length_mm"], fish["size_class"]) for fish in stored(season)] == [(None, "large")]


def test_an_edit_keeps_who_and_what_it_was_before(sync, season):
    first = change(length_mm=580)
    sync(first)
    (result,) = sync(change(id=first["id"], base=1, length_mm=850), by="leader")
    assert (result["status"], result["revision"]) == ("applied", 2)
    last = season.changes.last()
    assert (last.author, last.before, last.after) == (
        "leader",
        {"length_mm": 580},
        {"length_mm": 850},
    )


def test_a_void_row_is_kept_and_can_count_again(sync, season):
    first = change()
    sync(first, change(id=first["id"], base=1, voided=True))
    assert (stored(season), Inspection.of(season).count()) == ([], 1)
    sync(change(id=first["id"], base=2, voided=False))
    assert len(stored(season)) == 1


def test_a_resent_change_does_not_undo_the_offices_correction(sync, season):
    first = change(length_mm=580)
    sync(first)
    sync(change(id=first["id"], base=1, length_mm=850), by="leader")
    season.refresh_from_db()
    revision = season.revision
    assert [result["status"] for result in sync(first, first)] == ["duplicate", "duplicate"]
    season.refresh_from_db()
    assert (stored(season)[0]["length_mm"], season.revision) == (850, revision)


def test_edits_of_different_cells_merge(sync, season):
    first = change(length_mm=700, sex="M")
    sync(first)
    sync(change(id=first["id"], base=1, sex="F"), by="leader")
    assert sync(change(id=first["id"], base=1, length_mm=705))[0]["status"] == "applied"
    assert [(fish["sex"], fish["length_mm"]) for fish in stored(season)] == [("F", 705)]


@pytest.mark.parametrize("seen", [None, {"length_mm": 700, "sex": None}])
def test_for_one_cell_the_stored_value_stands_and_the_other_is_kept(sync, season, seen):
    first = change(length_mm=700)
    sync(first)
    sync(change(id=first["id"], base=1, length_mm=710), by="leader")
    (result,) = sync(change(id=first["id"], base=1, seen=seen, length_mm=720, sex="F"))
    assert (result["status"], result["conflicts"]) == ("conflict", {"length_mm": 710})
    assert [(fish["sex"], fish["length_mm"]) for fish in stored(season)] == [("F", 710)]
    conflict = season.conflicts.get()
    assert (conflict.stored, conflict.offered, conflict.offered_by) == (710, 720, "crew")


def test_two_people_who_make_the_same_correction_agree(sync):
    first = change(length_mm=700)
    same = [change(id=first["id"], base=1, length_mm=710) for _ in range(2)]
    assert [result["status"] for result in sync(first, *same)] == ["applied"] * 3


def test_a_device_that_says_what_it_saw_is_not_in_conflict_with_itself(sync, season):
    first = change(length_mm=700)
    edits = [
        change(id=first["id"], base=1, seen={"length_mm": n}, length_mm=n + 5) for n in (700, 705)
    ]
    assert [result["status"] for result in sync(first, *edits)] == ["applied"] * 3
    assert stored(season)[0]["length_mm"] == 710


def test_only_its_author_may_create_a_row_again_with_a_correction(sync, season):
    first = change(length_mm=700)
    sync(first)
    assert sync(change(id=first["id"], length_mm=900), by="second_crew")[0]["status"] == "conflict"
    assert sync(change(id=first["id"], length_mm=705))[0]["status"] == "applied"
    assert [fish["length_mm"] for fish in stored(season)] == [705]


@pytest.mark.parametrize(
    ("bad", "field", "cause"),
    [
        (change(length_mm="abc"), "length_mm", '"abc" is not a length'),
        (change(length_mm=10**30), "length_mm", "is not a length"),
        (change(length_mm=[815]), "length_mm", "text or a number"),
        (change(site="Klehini"), "site", "Kelsall River"),
        (change(date=None), "date", "is needed"),
        (change("survey_days"), "site", "is needed"),
        (change(comment="a\0b"), "comment", "cannot be stored"),
        (change(weight=9), "weight", "no such column"),
        (change(voided="yes"), "voided", "true or false"),
        (change("trout"), "table", "no such table"),
        (change("harvest", fish=3), "table", "Only a project leader"),
        (change(base=3, sex="F"), "id", "no such row"),
        (change() | {"id": "7"}, "id", "UUID"),
        ("a fish", "non_field_errors", "Expected a dictionary"),
    ],
)
def test_a_bad_change_names_its_field_and_holds_up_no_other(sync, season, bad, field, cause):
    results = sync(change(), bad, change())
    assert [result["status"] for result in results] == ["applied", "rejected", "applied"]
    assert cause in results[1]["errors"][field][0]
    assert (len(stored(season)), season.changes.count()) == (2, 2)


def test_a_refused_change_can_be_sent_again_once_its_site_exists(sync, season):
    sent = change(site="Klehini")
    assert sync(sent)[0]["status"] == "rejected"
    change_protocol(season=season, author="leader", sites=[{"name": "Klehini", "events": [2]}])
    assert sync(sent)[0]["status"] == "applied"


def test_a_locked_season_holds_what_arrives(sync, season):
    change_protocol(season=season, author="leader", finished=True)
    sent = change(length_mm=815)
    assert [result["status"] for result in sync(sent) + sync(sent)] == ["held", "held"]
    assert (stored(season), season.changes.get().after["length_mm"]) == ([], 815)


def test_an_edit_waits_behind_its_rows_held_creation_even_once_unlocked(sync, season):
    change_protocol(season=season, author="leader", finished=True)
    first = change(length_mm=815)
    sync(first)
    change_protocol(season=season, author="leader", finished=False)
    assert sync(change(id=first["id"], base=1, length_mm=820))[0]["status"] == "held"
    admit_held(season=season, changes=season.changes.all())
    assert [fish["length_mm"] for fish in stored(season)] == [820]


@pytest.mark.parametrize(
    ("claimed", "author"), [("second_crew", "second_crew"), ("outsider", "crew")]
)
def test_a_row_keeps_an_author_who_belongs_to_the_project(sync, season, claimed, author):
    sync(change() | {"author": claimed})
    assert (season.changes.get().author, season.changes.get().sent_by) == (author, "crew")


def test_a_row_keeps_an_author_who_was_removed_while_it_waited(sync, season, as_user):
    as_user("leader").post(f"/projects/{season.project.slug}/people/", {"remove": "second_crew"})
    assert not season.project.memberships.filter(user__username="second_crew").exists()
    sync(change() | {"author": "second_crew"})
    assert Inspection.of(season).get().author == season.changes.get().author == "second_crew"


def test_weeks_of_fish_go_up_in_one_batch(sync, season):
    results = sync(*(change(fish_number=number + 1, length_mm=800) for number in range(1000)))
    assert {(result["status"], len(result["flags"])) for result in results} == {("applied", 0)}
    assert Inspection.of(season).count() == 1000


@pytest.mark.parametrize("body", ["[]", '{"changes": 3}', "{", '{"changes": [NaN]}', "[" * 100_000])
def test_a_body_that_is_not_a_batch_is_refused(api, body):
    assert api("crew").post(URL, body, content_type="application/json").status_code == 400


def test_a_device_reports_itself(api, season):
    device = {"id": str(uuid.uuid4()), "name": "Kelsall tablet", "waiting": 3}
    api("crew").post(URL, {"changes": [change(site="Nowhere")], "device": device}, format="json")
    assert [(d.name, d.user, d.waiting) for d in season.devices.all()] == [
        ("Kelsall tablet", "crew", 4)
    ]


def test_a_batch_sent_ten_times_at_once_is_stored_once(transactional_db, api, season):
    body, clients, statuses = {"changes": [change()]}, [api("crew") for _ in range(10)], []
    together = threading.Barrier(10)

    def send(client):
        together.wait()
        statuses.append(client.post(URL, body, format="json").json()["results"][0]["status"])
        connection.close()

    threads = [threading.Thread(target=send, args=[client]) for client in clients]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(statuses) == ["applied"] + ["duplicate"] * 9
    assert len(stored(season)) == 1


def test_a_script_may_give_the_write_path_its_ids_as_text(season):
    ids = {"id": str(uuid.uuid4()), "change_id": str(uuid.uuid4())}
    fish = Submission(table="captures", fields=USUAL_CELLS["captures"], **ids)
    outcomes = record(season=season, submissions=[fish, fish], sender=Sender())
    assert [outcome.status for outcome in outcomes] == ["applied", "duplicate"]
