"""Files that overlap stored fish, and the undoing of imports in any order."""

import random

import pytest

from fieldforms.errors import InputError
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from fieldforms.imports.undoing import undo
from fieldforms.models import Inspection
from fieldforms.protocol.toml import to_toml
from tests.cast import edit, enter, stored
from tests.fieldforms.reading.folders import paste
from tests.fieldforms.reading.sheets import bring, preview


def crew(seed, fish=60):
    rng = random.Random(seed)
    return [
        {"date": "2022-08-15", "site": "Kelsall River", "fish_number": number, "marked": "N"}
        | {"sex": rng.choice("MF"), "length_mm": rng.randrange(660, 1000, 5)}
        for number in range(1, fish + 1)
    ]


def sheet(fish, without=()):
    names = [name for name in fish[0] if name not in without]
    return "\n".join([",".join(names), *(",".join(str(f[n]) for n in names) for f in fish)])


def outcomes(shown):
    """Each answer's rows added, changed and gone, and whether it is suggested."""
    return [
        (len(e.plan.added), len(e.plan.changed), len(e.plan.gone), e.suggested)
        for e in shown.outcomes
    ]


def lengths(season):
    return sorted(fish["length_mm"] for fish in stored(season))


@pytest.mark.parametrize("second_name", ["reach b.csv", "fish.csv"])
def test_two_crews_that_both_number_from_one_keep_all_their_fish(season, second_name):
    first, second = crew(1), crew(2)
    bring(season, sheet(first))
    shown = preview(season, sheet(second), name=second_name)
    assert (shown.ready, shown.outcomes[1].suggested) == (False, False)
    assert outcomes(shown)[0] == (60, 0, 0, second_name != "fish.csv")
    bring(season, sheet(second), name=second_name, overlap="other fish")
    twice = season.flags.filter(code="fish_number_used_twice")
    assert (twice.count(), twice.open().count()) == (120, 0)
    assert lengths(season) == sorted(fish["length_mm"] for fish in first + second)


@pytest.mark.parametrize("without", [(), ("fish_number",)])
@pytest.mark.parametrize("order", [1, -1])
def test_a_renamed_file_with_an_age_column_changes_its_rows(season, without, order):
    fish = crew(1, 120)
    bring(season, sheet(fish, without))
    aged = sheet([each | {"age": "1.3"} for each in fish][::order], without)
    shown = preview(season, aged, name="with ages.csv")
    assert outcomes(shown) == [(120, 0, 0, False), (0, 120, 0, True)]
    assert shown.outcomes[1].names[0].startswith("fish.csv (imported")
    bring(season, aged, name="with ages.csv", overlap="newer")
    assert [each["age"] for each in stored(season)] == ["1.3"] * 120


def test_a_newer_version_reports_the_rows_that_are_gone_even_those_of_an_earlier_name(season):
    fish = crew(1)
    bring(season, sheet(fish[:40]), name="july.csv")
    bring(season, sheet(fish), name="august.csv", overlap="newer")
    renumbered = [each | {"fish_number": n} for n, each in enumerate(fish[1:-1], start=1)]
    shown = preview(season, sheet(renumbered), name="final.csv", overlap="newer")
    assert [name.split()[0] for name in shown.outcome.names] == ["august.csv"]
    assert (shown.ready, len(shown.plan.added), len(shown.plan.gone)) == (False, 0, 2)
    bring(season, sheet(renumbered), {"gone": "void"}, "final.csv", overlap="newer")
    assert lengths(season) == sorted(each["length_mm"] for each in renumbered)


def test_a_newer_version_of_one_crews_file_leaves_the_other_crews_fish(season):
    first, second = crew(1), crew(2)
    bring(season, sheet(first), name="a.csv")
    bring(season, sheet(second), name="b.csv", overlap="other fish")
    second[9]["length_mm"] = 1111
    shown = preview(season, sheet(second), name="b2.csv")
    (likely,) = (each for each in shown.outcomes if each.suggested)
    assert [name.split()[0] for name in likely.names] == ["b.csv"]
    bring(season, sheet(second), {"overlap": likely.answer}, "b2.csv")
    assert lengths(season) == sorted(fish["length_mm"] for fish in first + second)


def test_a_later_version_may_take_back_what_an_earlier_one_changed(season):
    fish = crew(1, 10)
    for length in 700, 750, 700:
        fish[3]["length_mm"] = length
        bring(season, sheet(fish, ["fish_number"]), overlap="newer")
    assert lengths(season) == sorted(each["length_mm"] for each in fish)


def test_a_file_of_what_the_crews_entered_is_asked_about_and_is_gone_only_from_its_own_days(season):
    fish = crew(1, 8)
    for each in fish:
        enter(season, **each)
    enter(season, date="2022-08-16", fish_number=9)
    shown = preview(season, sheet([each | {"age": "1.3"} for each in fish[1:]]))
    assert outcomes(shown) == [(7, 0, 0, False), (0, 7, 1, True)]
    assert shown.outcomes[1].names == ["what the crews entered"]


def test_next_weeks_file_under_the_same_name_raises_no_question(season):
    bring(season, sheet(crew(1)))
    later = preview(season, sheet([each | {"date": "2022-08-22"} for each in crew(3)]))
    assert (later.ready, outcomes(later)[0][:3]) == (True, (60, 0, 0))


@pytest.mark.parametrize("corrected", [{"date": "2022-08-16"}, {"site": "Tahini River"}])
def test_a_file_whose_date_or_site_was_corrected_is_asked_about(season, corrected):
    bring(season, sheet(crew(1)))
    shown = preview(season, sheet([each | corrected for each in crew(1)]), name="again.csv")
    assert outcomes(shown) == [(60, 0, 0, False), (0, 60, 0, True)]


def test_a_command_asks_before_it_changes_fish_that_are_not_its_own(season, tmp_path):
    bring(season, sheet(crew(1)))
    (tmp_path / "season.toml").write_text(to_toml(season.protocol))
    (tmp_path / "spawning_ground.csv").write_text(sheet(crew(2)))
    with pytest.raises(InputError, match='apart = ""'):
        load_season(read_folder(tmp_path))
    paste(tmp_path, '[[import]]\ntable = "spawning_ground"\napart = "yes"')
    assert [load_season(read_folder(tmp_path))[1] for _ in range(2)] == [60, 0]
    assert lengths(season) == sorted(fish["length_mm"] for fish in crew(1) + crew(2))


def test_undoing_the_older_of_two_versions_leaves_the_newer_one_whole(season):
    fish = crew(1, 50)
    older = bring(season, sheet(fish[:40]))
    fish[:26] = [each | {"length_mm": 1100} for each in fish[:26]]
    newer = bring(season, sheet(fish), overlap="newer")
    assert undo(done=older, by="leader").held == 40
    assert lengths(season) == sorted(each["length_mm"] for each in fish)
    undo(done=newer, by="leader")
    assert stored(season) == []
    assert bring(season, sheet(fish)).account["added"] == 50


def revise(fish, rng):
    """A later version of a file: some fish edited, some dropped, and some added."""
    kept = [dict(each) for each in fish if rng.random() > 0.15] or [dict(fish[0])]
    for each in rng.sample(kept, len(kept) // 3):
        each |= rng.choice([{"length_mm": rng.choice([700, 800, 900])}, {"sex": rng.choice("MF")}])
    more = crew(rng.random(), rng.randrange(4))
    return kept + [each | {"fish_number": rng.randrange(10, 99)} for each in more]


@pytest.mark.parametrize("seed", range(10))
def test_undoing_every_import_in_any_order_restores_the_season(season, seed):
    def state():
        return [
            {name: cell for name, cell in row.items() if name != "revision"}
            for row in stored(season)
        ]

    rng = random.Random(seed)
    files = [crew(seed, 6), crew(-seed - 1, 8)]
    for each in files[0][:4]:
        enter(season, **each)
    edit(Inspection.of(season).first(), length_mm=801)
    before, standing = state(), []
    for _ in range(7):
        files.append(revise(rng.choice(files), rng))
        content = sheet(files[-1], rng.choice([(), (), ("fish_number",), ("sex",)]))
        answers = {"gone": rng.choice(["void", "keep"])}
        answers["overlap"] = rng.choice(preview(season, content).outcomes).answer
        if preview(season, content, answers).ready:
            standing.append(bring(season, content, answers))
        if rng.random() < 0.25 and standing:
            undo(done=standing.pop(rng.randrange(len(standing))), by="leader")
    assert len(season.imports.all()) > 3
    for done in rng.sample(standing, len(standing)):
        assert undo(done=done, by="leader").corrected == 0
    assert state() == before
