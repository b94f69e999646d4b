import json
import uuid

import pytest

from analysis.recompute import refresh, stale_seasons
from fieldforms.models import FORMS
from fieldforms.services.review import admit_held, decline_held
from fieldforms.services.seasons import change_protocol
from tests.cast import USUAL_CELLS, edit, enter, stored

URL = "/api/v1/seasons/chilkat-2022/captures/"
ID = str(uuid.uuid4())


@pytest.fixture
def post(api):
    client = api("crew")
    return lambda **cells: client.post(URL, USUAL_CELLS["captures"] | cells, format="json")


def test_a_plain_row_has_history_flags_and_a_new_estimate_like_any_other(post, season):
    post(tag_number="0042", length_mm=815)
    refresh(season.pk)
    reply = post(tag_number="42", length_mm="790", sex="f")
    row = reply.json()
    assert (reply.status_code, row["length_mm"], row["sex"], row["revision"]) == (201, 790, "F", 1)
    assert "tag_number" in [flag["field"] for flag in row.pop("flags")]
    assert stored(season, "captures")[1] == row
    assert [(c.author, c.source) for c in season.changes.all()] == [("crew", "REST API")] * 2
    assert stale_seasons() == [season.pk]


def test_two_like_rows_without_an_id_are_two_fish(post):
    assert post(length_mm=815).json()["id"] != post(length_mm=815).json()["id"]


def test_a_resend_changes_nothing_even_after_a_correction(post, season):
    post(id=ID, length_mm=815)
    edit(FORMS["captures"].of(season).get(), length_mm=851)
    for again in (post(id=ID, length_mm=815), post(id=ID.upper(), length_mm="815", sex=None)):
        assert (again.status_code, again.json()["length_mm"]) == (201, 851)
    assert season.changes.count() == 2


def test_another_fish_with_the_same_id_is_refused_and_not_taken_for_a_resend(post, season):
    post(id=ID, length_mm=815)
    assert post(id=ID, length_mm=600).status_code == 409
    assert [row["length_mm"] for row in stored(season, "captures")] == [815]


def test_an_id_that_a_row_of_another_form_has_is_refused(post, season):
    assert post(id=str(enter(season).row_id)).status_code == 409


def test_a_bad_row_is_refused_by_field_and_can_be_sent_again(api, post, season):
    usual = USUAL_CELLS["captures"] | {"id": ID}
    for body, field in [
        (usual | {"length_mm": "8l0"}, "length_mm"),
        (usual | {"length_mm": [815]}, "length_mm"),
        (usual | {"sex": "\ud800"}, "sex"),
        (usual | {"längd": 815}, "längd"),
        (usual | {"\ud800": 815}, "?"),
        (usual | {"id": 7}, "id"),
        ({name: cell for name, cell in usual.items() if name != "date"}, "date"),
        ([usual], "non_field_errors"),
    ]:
        reply = api("crew").post(URL, json.dumps(body), content_type="application/json")
        assert (reply.status_code, list(reply.json())) == (400, [field])
    assert not season.changes.exists()
    assert post(id=ID, length_mm=810).status_code == 201


@pytest.mark.parametrize(
    ("decide", "status", "rows"), [(admit_held, 201, 1), (decline_held, 409, 0)]
)
def test_a_row_for_a_locked_season_waits_for_the_leader(post, season, decide, status, rows):
    change_protocol(season=season, author="leader", finished=True)
    assert [post(id=ID).status_code, post(id=ID).status_code] == [202, 202]
    assert (season.changes.count(), stored(season, "captures")) == (1, [])
    decide(season=season, changes=season.changes.all())
    assert (post(id=ID).status_code, len(stored(season, "captures"))) == (status, rows)
