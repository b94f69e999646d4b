"""A protocol's lists have a limit, and a season that is already past it still opens."""

import random
from collections import Counter

import pytest

from fieldforms.errors import InputError
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from fieldforms.models import Season
from fieldforms.protocol import Tags
from fieldforms.protocol.toml import to_toml
from fieldforms.services.seasons import change_protocol
from tests.cast import enter, stored
from tests.fieldforms.views.test_protocol import URL, as_shown, protocol_of


def ranges(count):
    return [{"first": 10 * n, "last": 10 * n + 9, "device": f"Tablet {n}"} for n in range(count)]


def names(count):
    return [f"Creek {n}" for n in range(count)]


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("tags.issued", {"tags": {"issued": ranges(501)}}),
        ("sites", {"sites": [{"name": name, "events": [2]} for name in names(501)]}),
        ("sites.spellings", {"sites": [{"name": "A", "events": [2], "spellings": names(501)}]}),
        ("strata.recovery.Upper", {"strata": {"recovery": {"Upper": names(501)}}}),
        ("age_error_codes", {"age_error_codes": dict.fromkeys(names(501), "lost")}),
    ],
)
def test_a_list_past_the_limit_is_refused_by_name(season, name, settings):
    with pytest.raises(InputError, match=f"^{name}: this would have 501 entries.* limit is 500"):
        change_protocol(season=season, author="leader", **settings)
    assert protocol_of(season) == season.protocol


def test_the_page_saves_lists_that_are_at_the_limit(as_user, season):
    sites = [{"name": name, "events": [2]} for name in names(500)]
    change_protocol(season=season, author="leader", sites=sites)
    leader = as_user("leader")
    form = as_shown(leader) | {"tags-TOTAL_FORMS": 500}
    for n, tags in enumerate(ranges(500)):
        form |= {
            f"tags-{n}-{key}": value for key, value in (tags | {"type": "", "site": ""}).items()
        }
    assert leader.post(URL, form).status_code == 302
    protocol = protocol_of(season)
    assert (len(protocol.sites), len(protocol.tags.issued)) == (500, 500)


def test_a_stored_list_past_the_limit_works_and_may_shrink_but_not_grow(season):
    settings = season.settings | {"tags": {"issued": ranges(2000)}}
    Season.objects.filter(pk=season.pk).update(settings=settings)
    season = Season.objects.get(pk=season.pk)
    enter(season)
    assert len(stored(season)) == 1
    change_protocol(season=season, author="leader", peak_count=90)
    change_protocol(season=season, author="leader", tags={"issued": ranges(1999)})
    with pytest.raises(InputError, match="2,000 entries"):
        change_protocol(season=season, author="leader", tags={"issued": ranges(2000)})
    protocol = protocol_of(season)
    assert (protocol.peak_count, len(protocol.tags.issued)) == (90, 1999)


def test_ranges_are_refused_exactly_when_one_tag_is_in_two_of_them():
    rng, outcomes = random.Random(0), Counter()
    for _ in range(1000):
        issued = [
            {
                "type": rng.choice([None, "S", "T"]),
                "prefix": rng.choice(["", "A"]),
                "first": (first := rng.randrange(60)),
                "last": first + rng.randrange(15),
                "device": "Skiff",
            }
            for _ in range(5)
        ]
        tags = [
            (kind, one["prefix"], number)
            for one in issued
            for kind in one["type"] or "ST"
            for number in range(one["first"], one["last"] + 1)
        ]
        overlap = len(set(tags)) < len(tags)
        outcomes[overlap] += 1
        if overlap:
            with pytest.raises(ValueError, match="is issued both"):
                Tags(issued=issued)
        else:
            assert len(Tags(issued=issued).reserved) == 5
    assert min(outcomes[True], outcomes[False]) > 100


def test_a_folder_past_the_limit_loads_and_merges_whole(season, tmp_path):
    (tmp_path / "captures.csv").write_text("date,site,length_mm\n2022-07-08,Creek 0,770\n")
    for slug in (season.slug, "another"):
        sites = [*season.protocol.sites, *({"name": n, "events": [1]} for n in names(600))]
        protocol = season.protocol.changed(slug=slug, sites=sites)
        (tmp_path / "season.toml").write_text(to_toml(protocol))
        loaded, added = load_season(read_folder(tmp_path))
        assert (protocol_of(loaded).sites, added) == (protocol.sites, 1)
