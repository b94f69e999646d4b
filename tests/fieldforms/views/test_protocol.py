import datetime as dt

import pytest

from fieldforms.errors import InputError
from fieldforms.models import Season
from fieldforms.protocol import read_protocol
from fieldforms.protocol.design import statistical_week
from fieldforms.protocol.toml import from_toml, to_toml
from fieldforms.services.seasons import change_protocol
from tests.cast import CHILKAT, DEMO_SEASONS, change, enter, stored

URL = "/seasons/chilkat-2022/protocol/"


def as_shown(client, url=URL):
    """What a browser would send if the page were saved untouched."""
    context = client.get(url).context
    lists = [context["lists"].sites, context["lists"].size_classes, context["lists"].tags]
    forms = [context["form"], *(form for rows in lists for form in (rows.management_form, *rows))]
    values = {field.html_name: field.value() for form in forms for field in form}
    return {n: v for n, v in values.items() if v is not None and v is not False} | {
        "edits": context["edits"]
    }


def protocol_of(season):
    return Season.objects.get(pk=season.pk).protocol


@pytest.mark.parametrize("slug", ["unuk-2006", "chena-1991"])
def test_saving_the_page_untouched_changes_nothing(as_user, demo, slug):
    season, leader = demo(slug), as_user("leader")
    url, edits = f"/seasons/{slug}/protocol/", season.protocol_changes.count()
    assert leader.post(url, as_shown(leader, url)).status_code == 302
    assert season.protocol_changes.count() == edits


def test_a_leader_sets_a_goal_strata_and_issued_tags(as_user, season):
    leader = as_user("leader")
    edits = {
        "escapement_goal_low": 1750,
        "escapement_goal_high": 3500,
        "strata__marking": "2022-07-01, 2022-06-10",
        "sites-3-stratum": "Upper",
        "sites-4-stratum": "Upper",
        "tags-0-first": 301,
        "tags-0-last": 400,
    }
    leader.post(URL, as_shown(leader) | edits)
    protocol = protocol_of(season)
    assert protocol.escapement_goal == (1750, 3500)
    assert protocol.strata.marking == [dt.date(2022, 6, 10), dt.date(2022, 7, 1)]
    assert protocol.strata.recovery == {"Upper": ["Kelsall River", "Tahini River"]}
    assert [(tags.first, tags.last) for tags in protocol.tags.issued] == [(301, 400)]
    assert season.protocol_changes.get().before["escapement_goal"] is None


def test_a_renamed_site_takes_its_rows_and_still_answers_to_its_old_name(as_user, sync, season):
    enter(season)
    leader = as_user("leader")
    leader.post(URL, as_shown(leader) | {"sites-3-name": "Kelsall"})
    sync(change(site="Kelsall River"))
    assert [fish["site"] for fish in stored(season)] == ["Kelsall", "Kelsall"]


def test_a_sites_tags_follow_its_new_name_and_cannot_also_be_a_devices(as_user, season):
    leader = as_user("leader")
    theirs = {"tags-0-first": 1, "tags-0-last": 50, "tags-0-site": "Set net"}
    leader.post(URL, as_shown(leader) | theirs | {"sites-2-name": "Mile 9"})
    assert [tags.site for tags in protocol_of(season).tags.issued] == ["Mile 9"]
    overlap = {"tags-1-first": 50, "tags-1-last": 99, "tags-1-device": "Skiff"}
    page = leader.post(URL, as_shown(leader) | overlap)
    assert "tag 50 is issued both to Mile 9 and to Skiff" in page.text


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ({"sites-3-DELETE": "on"}, "cannot be removed"),
        ({"sites-4-name": "kelsall river"}, "is listed twice"),
        ({"classes-1-min_mm": 660}, "each longer than the last"),
        ({"escapement_goal_low": 1750}, "Give both bounds"),
        ({"strata__marking": "weekly"}, "Give dates such as"),
        ({"edits": 7}, "changed while this page was open"),
    ],
)
def test_a_protocol_that_cannot_stand_is_refused_whole(as_user, season, edits, cause):
    enter(season)
    leader, before = as_user("leader"), protocol_of(season)
    assert cause in leader.post(URL, as_shown(leader) | {"peak_count": 9} | edits).text
    assert protocol_of(season) == before


def test_any_setting_can_be_changed_as_text(as_user, season):
    text = to_toml(season.protocol).replace("alpha = 0.1", "alpha = 0.05")
    as_user("leader").post(URL + "text/", {"text": text, "edits": 0})
    assert protocol_of(season).alpha == 0.05


def test_overruling_as_text_needs_a_reason_too(as_user, season):
    text = to_toml(season.protocol).replace("[decisions]", '[decisions]\nestimator = "darroch"')
    assert (
        "give your reason" in as_user("leader").post(URL + "text/", {"text": text, "edits": 0}).text
    )
    assert protocol_of(season).decisions.estimator is None


def test_a_locked_protocol_does_not_change(season):
    change_protocol(season=season, author="leader", finished=True)
    with pytest.raises(InputError, match="locked"):
        change_protocol(season=season, author="leader", peak_count=9)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"peak_cuont": 9}, "season.toml, peak_cuont: there is no such setting."),
        ({"timezone": "Juneau"}, 'season.toml, timezone: "Juneau" is not a time zone'),
        ({"size_classes": [{"name": "all"}]}, "size_classes.1.min_mm: this setting is needed."),
        ({"goal_class": "huge"}, 'goal_class: "huge" is not one of small, medium, large'),
    ],
)
def test_a_wrong_setting_is_named(settings, message):
    with pytest.raises(InputError) as refusal:
        read_protocol(CHILKAT | settings, source="season.toml")
    assert message in str(refusal.value)


@pytest.mark.parametrize("folder", sorted(DEMO_SEASONS.iterdir()), ids=lambda folder: folder.name)
def test_a_demo_protocol_says_what_is_reconstructed_and_survives_as_text(folder):
    protocol = from_toml((folder / "season.toml").read_text())
    assert "reconstructed" in protocol.about
    assert from_toml(to_toml(protocol)) == protocol


def test_a_new_season_copies_the_last_without_what_was_true_of_one_year(as_user, demo):
    project = demo("unuk-2006").project
    as_user("leader").post(
        f"/projects/{project.slug}/new-season/", {"year": 2007, "timezone": "America/Juneau"}
    )
    protocol = Season.objects.get(slug="unuk-2007").protocol
    assert (protocol.escapement_goal, [size.min_mm for size in protocol.size_classes]) == (
        (3000, 7000),
        [0, 545, 660],
    )
    assert protocol.strata.marking[0] == dt.date(2007, 6, 11)
    assert (protocol.peak_count, protocol.decisions.composition_from, protocol.about) == (
        None,
        None,
        "",
    )


# From a calendar: 2022 began on a Saturday, and 2023 on a Sunday.
@pytest.mark.parametrize(
    ("day", "week"),
    [
        ("2022-01-01", 1),
        ("2022-01-02", 2),
        ("2022-06-11", 24),
        ("2022-06-12", 25),
        ("2023-01-07", 1),
    ],
)
def test_statistical_weeks_run_sunday_to_saturday(day, week):
    assert statistical_week(dt.date.fromisoformat(day)) == week


def test_a_short_name_that_is_taken_is_refused_beside_its_field(as_user, season):
    given = {"year": 2023, "slug": season.slug, "timezone": "America/Juneau"}
    page = as_user("leader").post(f"/projects/{season.project.slug}/new-season/", given)
    assert page.context["form"].errors == {
        "slug": ['There is already a season "chilkat-2022". Choose another.']
    }
    assert "a copy of the 2022 protocol" in page.text
