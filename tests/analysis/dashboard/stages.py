"""One simulated season, stored as it stood at each stage of a summer."""

import uuid
from functools import cache

from analysis.recompute import refresh, stale_seasons
from analysis.recompute.follow_up import follow_up
from analysis.simulation import simulate
from fieldforms.models import Membership, User
from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import change_protocol, start_season
from fieldforms.sync import Sender, Submission, record
from tests.reuse import reused

STAGES = ("empty", "marking", "three recaptures", "finished")
OBJECTIVES = {"relative_precision": 0.15, "confidence": 0.9, "marks": 150}


@cache
def simulated():
    return simulate(run=900, seed=3, capture_rate=0.25, inspection_rate=0.3, tag_loss=0.05)


def rows(table):
    records = simulated().tables[table].to_dict("records")
    return [{name: cell for name, cell in row.items() if cell} for row in records]


def is_large(row):
    return int(row.get("length_mm", 0)) >= 660


def until_recapture(number):
    """Return the spawning-ground rows up to the nth recapture of a fish marked as large."""
    large = {row["tag_number"] for row in rows("captures") if is_large(row) and "tag_number" in row}
    kept, found = [], 0
    for row in sorted(rows("spawning_ground"), key=lambda row: row["date"]):
        kept.append(row)
        lost = "tag_number" not in row and row.get("upper_punch") == "Y" and is_large(row)
        if row.get("lower_punch_present") != "Y" and (lost or row.get("tag_number") in large):
            found += 1
        if found == number:
            return kept
    raise AssertionError("The season has too few recaptures.")


def season_at(stage, **settings):
    season = reused((stage, repr(settings)), lambda: store(stage, settings))
    for user in User.objects.filter(username__in=("crew", "leader")):
        Membership.objects.get_or_create(user=user, project=season.project, role=user.username)
    settle(season)
    return season


def store(stage, settings):
    protocol = simulated().protocol | {"replicates": 500, "objectives": OBJECTIVES} | settings
    season = start_season(protocol=read_protocol(protocol))
    # The drifts of three days are enough to show effort, and keep the tests quick.
    drifts = [row for row in rows("drifts") if row["date"][5:] in ("07-01", "07-02", "07-03")]
    tables = {}
    if stage != "empty":
        tables = {"drifts": drifts} | {name: rows(name) for name in ("captures", "set_net_shifts")}
    if stage == "three recaptures":
        tables["spawning_ground"] = until_recapture(3)
    if stage == "finished":
        tables = {name: rows(name) for name in simulated().tables} | tables
    submissions = [
        Submission(table=table, id=uuid.uuid4(), fields=fields)
        for table, each in tables.items()
        for fields in each
    ]
    outcomes = record(season=season, submissions=submissions, sender=Sender(leads=True))
    assert {outcome.status for outcome in outcomes} <= {"applied"}
    if stage == "finished":
        change_protocol(season=season, author="leader", finished=True)
    return season


def settle(season):
    """Run the background jobs that the server would run for a season."""
    for season_id in stale_seasons():
        refresh(season_id)
    follow_up(season.pk)
    season.refresh_from_db()
