from django.db import transaction

from analysis import frames
from analysis.frames import stored_frames
from tests.cast import edit, enter


def lengths(season):
    season.refresh_from_db()
    return sorted(map(str, stored_frames(season)["spawning_ground"].get("length_mm", [])))


def test_kept_frames_follow_new_edited_and_voided_rows(transactional_db, season):
    assert lengths(season) == []
    first, second = enter(season, length_mm=700), enter(season, length_mm=800)
    assert lengths(season) == ["700", "800"]
    edit(first, length_mm="NE")
    edit(second, voided=True)
    enter(season)
    assert lengths(season) == ["NE", "None"]
    edit(second, voided=False)
    assert lengths(season) == ["800", "NE", "None"]


def test_a_row_that_is_rolled_back_is_not_kept(transactional_db, season):
    with transaction.atomic():
        enter(season, length_mm=700)
        assert lengths(season) == ["700"]
        transaction.set_rollback(True)
    enter(season, length_mm=800)
    assert lengths(season) == ["800"]


def test_only_the_season_in_use_is_kept_past_the_bound(transactional_db, demo, season, monkeypatch):
    monkeypatch.setattr(frames, "MOST_ROWS_KEPT", 100)
    enter(season, length_mm=700)
    lengths(season)
    blossom = demo("blossom-2005")
    assert len(lengths(blossom)) == 314
    assert [pk for pk, _ in frames._kept] == [blossom.pk]
