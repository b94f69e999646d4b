"""The demo's simulated season, moved on through its control."""

import pytest
from django.test import Client

from analysis.recompute import refresh
from analysis.years.loading import load_summaries
from escapement.demo import live_season
from escapement.demo.install import HISTORY
from fieldforms.models import FORMS, Membership, User
from fieldforms.services.seasons import change_protocol, start_season

HERE = f"/seasons/{live_season.SLUG}/"
UNDATED = dict.fromkeys(["starts", "ends", "marking_ends"]) | {"strata": {}}


def signed_in(season, role, **user):
    person, client = User.objects.create_user(role, **user), Client()
    Membership.objects.create(user=person, project=season.project, role=role)
    client.force_login(person, "django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def simulated_season(db):
    return live_season.start()


@pytest.mark.slow
def test_an_outlook_gives_way_to_a_range_then_to_a_verdict_and_the_true_run(simulated_season):
    season, simulated = simulated_season, live_season.whole_season()
    years = (HISTORY / "simulated.csv").read_bytes()
    load_summaries(project=season.project, content=years, name="years.csv", author="")
    change_protocol(season=season, author="", replicates=200)
    visitor = signed_in(season, "crew", is_demo=True)
    refresh(season.pk)
    page = visitor.get(HERE).text
    assert ("Outlook" in page, "on 26 June" in page, season.flags.open().exists()) == (True,) * 3
    assert "on 27 June" in visitor.post(f"{HERE}move-on/", {"by": "day"}, follow=True).text

    true_run, stages = f"{simulated.truth.escapement['large']:,}", []
    while "Next week" in page:
        assert "true escapement" not in page
        result = refresh(season.pk).result["escapement"]
        stages.append("verdict" if result["status"] else "range" if result["estimate"] else "none")
        page = visitor.post(f"{HERE}move-on/", {"by": "week"}, follow=True).text
    assert list(dict.fromkeys(stages)) == ["none", "range", "verdict"]
    assert f"true escapement was <strong>{true_run}" in page
    assert season.flags.open().count() < 20  # a few slips, which a visitor can get through
    visitor.post(f"{HERE}move-on/", {"by": "week"})  # a second press, from another tab
    for table, rows in simulated.tables.items():
        assert FORMS[table].of(season).count() == len(rows), table


def test_only_the_demos_users_move_only_that_season_and_not_past_a_lock(simulated_season):
    season = simulated_season
    visitor, client = signed_in(season, "crew", is_demo=True), signed_in(season, "leader")
    start_season(protocol=season.protocol.changed(slug="real-2024", year=2024, **UNDATED))
    assert "Next week" not in client.get(HERE).text
    assert client.post(f"{HERE}move-on/").status_code == 404
    assert "Next week" not in visitor.get("/seasons/real-2024/").text
    assert visitor.post("/seasons/real-2024/move-on/").status_code == 404

    change_protocol(season=season, author="", finished=True)
    assert "Unlock it" in visitor.post(f"{HERE}move-on/", follow=True).text
    assert live_season.day_reached(season) == live_season.FIRST_SHOWN
