"""The short cuts for many rows on one tag or number give what comparing every pair would."""

import random
from functools import partial

from fieldforms.checks import SeasonRows, lookup
from fieldforms.checks.duplicates import likely_duplicates
from fieldforms.checks.earliest import EarliestRows, came_before
from fieldforms.checks.flags import check_season
from fieldforms.db.batches import batches
from fieldforms.sync import recording
from tests.cast import change


def test_the_earliest_rows_answer_for_all_of_them():
    chance = random.Random(1)
    cells = {
        "date": ["2022-06-20", "2022-06-20", "2022-06-21"],
        "time": [None, "NE", "08:00", "09:00", "10:00"],
        "fish_number": [None, 1, 2, 3],
    }
    for _ in range(2000):
        row, *rows = (
            {name: chance.choice(values) for name, values in cells.items()}
            for _ in range(chance.randint(2, 6))
        )
        earliest = EarliestRows(rows)
        assert earliest.any_before(row) == any(came_before(other, row) for other in rows)
        assert earliest.all_after(row) == all(came_before(row, other) for other in rows)


def test_twins_in_a_crowd_are_those_found_pair_by_pair(season, sync, monkeypatch):
    chance = random.Random(1)
    cells = {"fish_number": [None, 1, 2], "sex": "MF", "age": [None, "NE", "1.3", "1.4"]}
    fish = ({name: chance.choice(values) for name, values in cells.items()} for _ in range(40))
    sync(*(change(length_mm=800, **each) for each in fish))
    found = []
    for few in 0, 40:
        monkeypatch.setattr(lookup, "MAX_UNCACHED_ROWS", few)
        rows = SeasonRows(season, whole=True)
        found.append(
            [
                {twin["id"] for group in likely_duplicates(row, rows) for twin in group}
                for row in rows.all("spawning_ground")
            ]
        )
    assert found[0] == found[1]
    assert 1 < max(map(len, found[0])) < 40


def test_a_new_season_checked_as_it_is_written_has_the_flags_of_one_read_back(
    season, sync, monkeypatch
):
    monkeypatch.setattr(recording, "FULL_CHECK_THRESHOLD", 1)
    monkeypatch.setattr(recording, "batches", partial(batches, size=2))
    fish = [change(fish_number=1, length_mm=length) for length in (1500, "NE", 800)]
    sync(*fish, change(id=fish[0]["id"], base=1, voided=True))
    written = list(season.flags.open().values_list("pk", "code"))
    assert [code for _, code in written] == ["fish_number_used_twice"] * 2
    check_season(season)
    assert list(season.flags.open().values_list("pk", "code")) == written
