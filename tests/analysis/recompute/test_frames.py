import pandas as pd
from django.db import transaction

from analysis.recompute import analyse_rows, analyse_stored, frames
from analysis.recompute.frames import stored_frames
from fieldforms.models import FORMS, Capture, Inspection
from tests.cast import edit, enter, stored


def lengths(season):
    season.refresh_from_db()
    cells = stored_frames(season)["spawning_ground"].get("length_mm", [])
    return sorted("blank" if pd.isna(cell) else str(cell) for cell in cells)


def test_kept_frames_follow_new_edited_and_voided_rows(transactional_db, season):
    assert lengths(season) == []
    first, second = enter(season, length_mm=700), enter(season, length_mm=800)
    assert lengths(season) == ["700", "800"]
    edit(first, length_mm="NE")
    edit(second, voided=True)
    enter(season)
    assert lengths(season) == ["NE", "blank"]
    edit(second, voided=False)
    assert lengths(season) == ["800", "NE", "blank"]


def test_kept_frames_give_the_result_of_the_rows_read_afresh(transactional_db, demo):
    season = demo("blossom-2005")
    analyse_stored(season)
    enter(season, date="2005-08-31", site="km 10+", tag_number="03210", length_mm=1001)
    edit(Inspection.of(season).first(), sex="U", length_mm=None)
    for fish in Capture.of(season).filter(date=Capture.of(season).first().date):
        edit(fish, voided=True)
    season.refresh_from_db()
    afresh = analyse_rows({table: stored(season, table) for table in FORMS}, season.protocol)
    assert analyse_stored(season) == afresh


def test_a_row_that_is_rolled_back_is_not_kept(transactional_db, season):
    with transaction.atomic():
        enter(season, length_mm=700)
        assert lengths(season) == ["700"]
        transaction.set_rollback(True)
    enter(season, length_mm=800)
    assert lengths(season) == ["800"]


def test_only_the_season_in_use_is_kept_past_the_bound(transactional_db, demo, season, monkeypatch):
    monkeypatch.setattr(frames, "MAX_CACHED_ROWS", 100)
    enter(season, length_mm=700)
    lengths(season)
    blossom = demo("blossom-2005")
    assert len(lengths(blossom)) == 314
    assert [pk for pk, _ in frames._cache] == [blossom.pk]
