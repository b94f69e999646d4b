import random
import uuid
from itertools import count

import pytest
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fieldforms.checks import lookup
from fieldforms.checks.flags import check_season
from fieldforms.services.review import accept_flags
from fieldforms.services.seasons import change_protocol
from fieldforms.sync import Sender, Submission, record
from fieldforms.sync.pulling import changes_since
from tests.cast import edit, enter


def open_codes(season):
    return sorted(season.flags.open().values_list("code", flat=True))


def test_a_flag_clears_when_the_marking_crews_row_arrives(season):
    enter(season, tag_number="301", upper_punch="Y")
    assert open_codes(season) == ["tag_never_released"]
    enter(season, "captures", tag_number="301")
    assert open_codes(season) == []


def test_an_acceptance_outlives_other_edits_and_lapses_with_its_value(season):
    fish = enter(season, length_mm=1350)
    accept_flags(season=season, flags=season.flags.all(), reason="Measured twice", by="leader")
    edit(fish, sex="M")
    assert open_codes(season) == []
    edit(fish, length_mm=1530)
    assert open_codes(season) == ["implausible"]
    assert season.flags.exclude(cleared_at=None).get().reason == "Measured twice"


def test_a_new_protocol_checks_the_old_rows_again(season):
    enter(season, "captures", tag_number="500")
    change_protocol(season=season, author="leader", tags={"issued": [{"first": 1, "last": 400}]})
    assert open_codes(season) == ["tag_not_issued"]


def as_an_earlier_release_left_it(season):
    """It lacked one of today's checks, and had one that is gone."""
    enter(season, "captures", tag_number="1", length_mm=1350)
    season.flags.update(code="retired")


def upgrade():
    emit_post_migrate_signal(0, False, "default", plan=["a migration"])


def test_an_upgrade_checks_an_open_season_again_and_devices_hear_of_it(season):
    as_an_earlier_release_left_it(season)
    before = season.revision
    upgrade()
    upgrade()
    season.refresh_from_db()
    assert season.revision == before + 1
    pulled = {flag["code"]: flag["state"] for flag in changes_since(season, before)["flags"]}
    assert pulled == {"retired": "cleared", "implausible": "open"}


def test_a_locked_season_keeps_its_flags_until_it_is_unlocked(season):
    as_an_earlier_release_left_it(season)
    change_protocol(season=season, author="leader", finished=True)
    upgrade()
    assert open_codes(season) == ["retired"]
    change_protocol(season=season, author="leader", finished=False)
    assert open_codes(season) == ["implausible"]


def test_unuks_tag_7142_is_the_only_doubt_in_its_season(demo):
    assert [f.message for f in demo("unuk-2006").flags.all()] == ["Tag 7142 was never released."]


# Few values for each cell, so that rows collide in every way that a check looks for.
DAY = {"date": ["2022-07-01", "2022-07-02"], "site": ["Gillnet", "Set net"]}
SCALE = {"scale_card": [1], "scale_column": [1, 2, None]}
FISH = (
    DAY
    | SCALE
    | {
        "fish_number": [1, 2, 3, 4, None],
        "tag_number": ["1", "01", "2", "4", None],
        "sex": ["M", "F"],
        "length_mm": [400, 700, None],
        "cinch_strap": ["9", None, None],
    }
)
CROWDED = {
    "captures": FISH
    | {"gear": ["drift gillnet", "set gillnet"], "fate": ["recapture", None, None]},
    "spawning_ground": FISH | {"lower_punch_present": ["Y", "N"]},
    "drift_days": DAY,
    "drifts": DAY | {"drift_number": [1, 2, 3], "chinook": [0, 1]},
    "set_net_shifts": DAY | {"start_time": ["06:00", "13:00"], "stop_time": ["12:00", "18:00"]},
    "survey_days": DAY,
    "scale_ages": {"scale_card": [1], "scale_column": [1, 2], "age": ["1.1", "1.4"]}
    | {"site": ["Gillnet", None], "gear": ["set gillnet"]},
    "exclusions": {"tag_number": ["1", "2"], "reason": ["Left"], "cause": ["died", None, None]},
    "harvest": {"fish": [0, 5], "size_class": ["medium", "large", None]},
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rows_per_query", [0, 60], ids=["by query", "by table"])
def test_checking_only_the_neighbours_misses_nothing(season, seed, rows_per_query, monkeypatch):
    monkeypatch.setattr(lookup, "ROWS_PER_QUERY", rows_per_query)
    chance, rows = random.Random(seed), []

    def any_change():
        if rows and chance.random() < 0.5:
            table, row_id = chance.choice(rows)
            name, values = chance.choice([*CROWDED[table].items(), ("voided", [True, False])])
            fields = {name: chance.choice(values)}
            return Submission(table=table, id=row_id, base_revision=999, fields=fields)
        table = chance.choice([*CROWDED, "captures", "captures", "spawning_ground"])
        rows.append((table, uuid.uuid4()))
        fields = {name: chance.choice(values) for name, values in CROWDED[table].items()}
        return Submission(table=table, id=rows[-1][1], fields=fields)

    for _ in range(20):
        batch = [any_change() for _ in range(chance.choice([1, 1, 4]))]
        record(season=season, submissions=batch, sender=Sender(name="crew"))
        standing = set(season.flags.standing())
        check_season(season)
        assert set(season.flags.standing()) == standing
    assert standing


@pytest.mark.parametrize("table", ["captures", "drifts"])
def test_a_row_is_checked_with_no_more_queries_among_many_fish_like_it(season, monkeypatch, table):
    monkeypatch.setattr(lookup, "ROWS_PER_QUERY", 0)
    day, numbers = {"date": "2022-06-20", "site": "Gillnet"}, count(1)
    enter(season, "drifts", **day)

    def fish():
        return day | {"gear": "drift gillnet", "length_mm": 815, "fish_number": next(numbers)}

    def queries_after(more):
        rows = [Submission(table="captures", id=uuid.uuid4(), fields=fish()) for _ in range(more)]
        record(season=season, submissions=rows, sender=Sender())
        with CaptureQueriesContext(connection) as queries:
            enter(season, table, **(fish() if table == "captures" else day))
        # Which of the day's drifts bears a flag goes by their random ids, and so do the writes.
        return sum(query["sql"].startswith("SELECT") for query in queries)

    among_few = queries_after(2)
    assert queries_after(50) <= among_few
