import pytest

from analysis.models import Estimate
from analysis.recompute import estimate as recompute
from analysis.recompute import follow_up as following
from analysis.recompute import refresh, stale_seasons
from tests.cast import enter

URL = "/api/v1/seasons/chilkat-2022/estimate/"


def inspected(reply):
    return reply["classes"]["large"]["inspected"]


def test_the_last_result_is_stale_until_the_job_has_seen_a_change(api, season):
    assert api("crew").get(URL).json()["stale"] is True
    refresh(season.pk)
    enter(season, length_mm=800)
    before = api("crew").get(URL).json()
    assert (before["stale"], inspected(before), stale_seasons()) == (True, 0, [season.pk])
    refresh(season.pk)
    after = api("crew").get(URL).json()
    assert (after["stale"], inspected(after), stale_seasons()) == (False, 1, [])
    assert list(after["classes"]) == ["small", "medium", "large"]


def test_an_older_run_never_replaces_a_newer_one(season, monkeypatch):
    analyse = recompute.analyse_stored

    def overtaken(*args, **kwargs):
        result = analyse(*args, **kwargs)
        monkeypatch.undo()
        enter(season, length_mm=800)
        refresh(season.pk)
        return result

    monkeypatch.setattr(recompute, "analyse_stored", overtaken)
    refresh(season.pk)
    estimate = Estimate.of(season)
    assert (inspected(estimate.result), estimate.stale) == (1, False)


def test_a_failed_run_says_why_and_leaves_the_last_good_estimate(api, as_user, season, monkeypatch):
    enter(season, length_mm=800)
    refresh(season.pk)
    enter(season, length_mm=810)
    monkeypatch.setattr(recompute, "analyse_stored", lambda *args: 1 / 0)
    refresh(season.pk)
    reply = api("leader").get(URL).json()
    assert (inspected(reply), reply["stale"]) == (1, True)
    assert "division by zero" in reply["failure"]
    assert "division by zero" in as_user("leader").get(season.get_absolute_url()).text
    assert stale_seasons() == []  # it is not tried again and again

    monkeypatch.undo()
    refresh(season.pk)
    assert api("leader").get(URL).json()["failure"] is None


def test_as_of_leaves_out_later_rows_and_gives_no_figure_until_it_has_one(api, season, monkeypatch):
    def ask():
        return api("crew").get(URL, {"as_of": "2022-08-15"})

    def work():
        refresh(season.pk)
        following.follow_up(season.pk)

    monkeypatch.setattr(following, "_update_timeline", lambda *args: None)  # the series is slow
    enter(season, length_mm=800)
    enter(season, length_mm=800, date="2022-08-16")
    waiting = ask()
    assert (waiting.status_code, waiting.json()["stale"]) == (202, True)
    assert "classes" not in waiting.json()
    work()
    dated = ask().json()
    assert (dated["as_of"], dated["stale"], inspected(dated)) == ("2022-08-15", False, 1)
    assert inspected(api("crew").get(URL).json()) == 2

    enter(season, length_mm=800)
    assert ask().json()["stale"] is True
    monkeypatch.setattr(following, "result_json_for", lambda *args: 1 / 0)
    work()
    assert ask().status_code == 422
    assert "division by zero" in ask().json()["failure"]


def test_an_upgrade_makes_every_estimate_stale(season, settings):
    refresh(season.pk)
    settings.VERSION = "99"
    assert stale_seasons() == [season.pk]


# M, C, R and N as published; the SE is the converged bootstrap value.
PUBLISHED = {
    "unuk-2006": {
        "large": (853, 680, 102, 5645.35, 490, 0.05),
        "medium": (147, 226, 18, 1767.21, 413, 0.05),
    },
    "blossom-2005": {
        "large": (170, 270, 49, 925.82, 104, 0.05),
        "medium": (45, 41, 5, 321.00, 174, 0.08),
    },
    "chena-1991": {"all": (612, 389, 78, 3025.20, 292, 0.05)},
}


@pytest.mark.parametrize("slug", PUBLISHED)
def test_a_stored_demo_season_gives_the_published_figures(demo, api, slug):
    refresh(demo(slug).pk)
    reply = api("regional").get(f"/api/v1/seasons/{slug}/estimate/").json()
    for name, (*counts, estimate, se, tolerance) in PUBLISHED[slug].items():
        size = reply["classes"][name]
        assert [size["marked"], size["inspected"], size["recaptured"]] == counts
        assert size["estimate"] == pytest.approx(estimate, abs=0.005)
        assert size["se"] == pytest.approx(se, rel=tolerance)
    if slug == "unuk-2006":
        assert (reply["classes"]["small"]["method"], round(reply["total"]["estimate"])) == (
            "fraction",
            7723,
        )
