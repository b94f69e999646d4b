"""Two laptops, one season."""

import random
import uuid
from itertools import permutations

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fieldforms.errors import InputError
from fieldforms.models import Inspection, Season
from fieldforms.protocol import read_protocol
from fieldforms.services import review
from fieldforms.services.seasons import change_protocol, start_season
from fieldforms.sync import Sender, Submission, record
from tests.cast import CHILKAT, USUAL_CELLS, edit, enter, stored
from tests.escapement.archive.copies import (
    ArchiveStore,
    empty_installation,
    load,
    open_conflicts,
    outcome,
)
from tests.fieldforms.reading.sheets import bring
from tests.releases.kept import every_release

LEADER = Sender(name="leader")


@pytest.fixture
def shelf(db, tmp_path):
    return ArchiveStore(tmp_path)


@pytest.fixture
def start(shelf):
    """Return the archive that every camp starts from, which has one fish."""
    with empty_installation():
        season = start_season(protocol=read_protocol(CHILKAT))
        enter(season, fish_number=1, sex="F", length_mm=800, by="first")
        return shelf.archive(season)


def the_fish(season):
    return Inspection.of(season).first()


def after_edits(shelf, archive, by, *edits):
    with shelf.laptop(archive) as season:
        for cells in edits:
            edit(the_fish(season), by=by, **cells)
        return shelf.archive(season)


def send(season, **submission):
    submissions = [Submission(table="spawning_ground", **submission)]
    return record(season=season, submissions=submissions, sender=Sender(name="crew"))[0].status


def test_two_camps_fish_with_the_same_numbers_are_all_kept_and_flagged(shelf, start):
    archives = []
    for camp in ("upper", "lower"):
        with shelf.laptop(start) as season:
            for number in range(2, 6):
                enter(season, fish_number=number, sex="M", length_mm=700 + number, by=camp)
            archives.append(shelf.archive(season))
    season = load(*archives, *archives, start)
    authors = [fish.author for fish in Inspection.of(season).live()]
    assert authors == ["first", *["upper"] * 4, *["lower"] * 4]
    assert season.flags.open().filter(code="fish_number_used_twice").count() == 8


def test_fish_that_look_alike_in_two_camps_sheets_stay_two_and_one_sheet_is_stored_once(
    shelf, start
):
    def imported(*lengths):
        lines = "".join(f"2022-08-20,Kelsall River,M,{length},N\n" for length in lengths)
        with shelf.laptop(start) as season:
            bring(season, f"date,site,sex,length_mm,marked\n{lines}")
            return shelf.archive(season)

    archives = imported(700, 750), imported(700, 760), imported(750, 700)
    for order in archives, archives[::-1]:
        with shelf.laptop(*order, *order) as season:
            assert sorted(fish["length_mm"] for fish in stored(season)) == [700, 700, 750, 760, 800]


@pytest.mark.parametrize("step", [1, -1])
def test_a_name_that_is_a_new_site_in_one_copy_and_an_old_one_in_another_is_refused(
    shelf, start, step
):
    with shelf.laptop(start) as season:
        here, sites = the_fish(season).site, season.protocol.as_json()["sites"]
        renamed = {"name": "Headwaters", "spellings": [here]}
        change_protocol(
            season=season, author="", sites=[s | renamed if s["name"] == here else s for s in sites]
        )
        upper = shelf.archive(season)
    with shelf.laptop(start) as season:
        change_protocol(
            season=season, author="", sites=[*sites, {"name": "Headwaters", "events": [2]}]
        )
        season = Season.objects.get()
        enter(season, site="Headwaters")
        lower = shelf.archive(season)
    first, second = (upper, lower)[::step]
    with shelf.laptop(first), pytest.raises(InputError, match=r"Headwaters.* two sites"):
        load(second)


def test_a_column_of_another_kind_is_refused_unless_it_was_retyped_here(shelf, start):
    def with_radio(season, kind):
        radio = {"table": "spawning_ground", "name": "radio", "label": "Radio", "kind": kind}
        change_protocol(season=season, author="", columns=[radio])
        return Season.objects.get()

    with shelf.laptop(start) as season:
        enter(with_radio(season, "text"), radio="150.120")
        office = shelf.archive(season)
    with shelf.laptop(start) as season:
        with_radio(season, "number")
        with pytest.raises(InputError, match="Radio is text there, and number here"):
            load(office)
    with shelf.laptop(office) as season:
        with_radio(season, "number")
        assert stored(load(office))[-1]["radio"] == 150.12


def test_edits_and_voids_travel_with_their_authors_and_no_older_archive_undoes_them(shelf, start):
    longer = after_edits(shelf, start, "upper", {"length_mm": 810})
    back = after_edits(shelf, longer, "upper", {"length_mm": 800, "sex": None})
    void = after_edits(shelf, start, "lower", {"voided": True})
    for order in [longer, back, void], [void, back, longer]:
        with shelf.laptop(*order, start) as season:
            fish = the_fish(season)
            assert (fish.length_mm, fish.sex, fish.voided, fish.author) == (800, "", True, "first")
            assert sorted(c.author for c in season.changes.all()) == [
                *("first", "lower", "upper", "upper")
            ]
            assert not season.conflicts.exists()
            revision = season.revision
            assert load(*order).revision == revision


@pytest.mark.parametrize(("take_offered", "length"), [(False, 810), (True, 820)])
def test_edits_to_one_cell_are_a_conflict_whose_settlement_travels(
    shelf, start, take_offered, length
):
    upper = after_edits(shelf, start, "upper", {"length_mm": 810})
    lower = after_edits(shelf, start, "lower", {"length_mm": 820})
    with shelf.laptop(upper, lower) as season:
        conflict = season.conflicts.get()
        assert (conflict.stored, conflict.offered, conflict.offered_by) == (810, 820, "lower")
        review.settle(conflict=conflict, take_offered=take_offered, sender=LEADER)
        assert not open_conflicts(load(lower, upper))
        settled = shelf.archive(season)
    season = load(lower, upper, settled, lower)
    assert (the_fish(season).length_mm, open_conflicts(season)) == (length, {})


def test_a_conflict_that_two_leaders_settled_differently_is_open_again(shelf, start):
    camps = [after_edits(shelf, start, "crew", {"length_mm": n}) for n in (810, 820)]
    settled = []
    for order in permutations(camps):
        with shelf.laptop(*order) as season:
            review.settle(conflict=season.conflicts.get(), take_offered=False, sender=LEADER)
            settled.append(shelf.archive(season))
    assert list(open_conflicts(load(*settled)).values()) == [{810, 820}]


def test_a_change_that_was_held_in_one_copy_and_admitted_in_another_is_made_once(shelf, start):
    with shelf.laptop(start) as season:
        change_protocol(season=season, author="leader", finished=True)
        assert send(season, id=uuid.uuid4(), fields=USUAL_CELLS["spawning_ground"]) == "held"
        held = shelf.archive(season)
        review.admit_held(season=season, changes=season.changes.all())
        admitted = shelf.archive(season)
    assert load(start, held).changes.filter(status="held").count() == 1
    season = load(admitted, held)
    assert (len(stored(season)), [c.status for c in season.changes.all()]) == (2, ["applied"] * 2)


def test_one_line_of_a_file_may_have_gone_to_a_different_row_in_each_copy(shelf, start):
    line = "Date,Tributary,Fish #,Sex,MEF,Marked\n2022-08-15,Kelsall River,2,M,700,N\n"
    archives = []
    for entered in (True, False):
        with shelf.laptop(start) as season:
            if entered:
                enter(season, fish_number=2)
            bring(season, line, {"gone": "keep"}, overlap="newer")
            archives.append(shelf.archive(season))
    for order in permutations(archives):
        with shelf.laptop(*order, *order) as season:
            assert [fish["length_mm"] for fish in stored(season)] == [800, 700, 700]
            assert season.changes.count() == 4


def test_answers_to_flags_and_proofreadings_travel(shelf, start):
    long = after_edits(shelf, start, "crew", {"length_mm": 1350})
    with shelf.laptop(long) as season:
        review.accept_flags(season=season, flags=season.flags.all(), reason="Twice", by="leader")
        review.mark_proofread(
            season=season, table="spawning_ground", date="2022-08-15", site="Kelsall River", by="x"
        )
        answered = shelf.archive(season)
    season = load(long, answered, answered)
    assert season.flags.of_length().get().reason == "Twice"
    assert season.proofreadings.get().season_revision == the_fish(season).season_revision


@pytest.mark.parametrize("step", [1, -1])
def test_a_site_that_was_renamed_in_one_copy_stays_one_site(shelf, start, step):
    with shelf.laptop(start) as season:
        enter(season, fish_number=2)
        plain = shelf.archive(season)
    with shelf.laptop(start) as season:
        renamed = {"name": "Kelsall", "events": [2], "spellings": ["Kelsall River"]}
        change_protocol(season=season, author="leader", sites=[renamed])
        season = load(*(archives := [plain, shelf.archive(season)]))
    season = load(*archives[::step])
    assert [fish["site"] for fish in stored(season)] == ["Kelsall River", "Kelsall"][::step][:1] * 2
    assert not season.conflicts.exists()


def test_an_edit_travels_though_its_column_has_another_name_here(shelf, start):
    with shelf.laptop(start) as season:
        drift = enter(
            season, "drifts", date="2022-06-20", site="Gillnet", drift_number=1, chinook=1
        )
        first = shelf.archive(season, "drifts")
        edit(drift, chinook=2)
        second = shelf.archive(season, "drifts")
    change_protocol(season=load(first), author="leader", species="coho")
    season = load(second, first)
    assert (stored(season, "drifts")[0]["catch"], open_conflicts(season)) == (2, {})


def test_a_locked_season_takes_an_old_archive_and_refuses_a_newer_one(shelf, start):
    newer = after_edits(shelf, start, "crew", {"length_mm": 810})
    change_protocol(season=load(start), author="leader", finished=True)
    load(start)
    with pytest.raises(InputError, match="locked"):
        load(newer)
    assert the_fish(Season.objects.get()).length_mm == 800


@every_release
def test_a_releases_archive_merges_with_its_own_descendant(shelf, release):
    with shelf.laptop(release / "archive.zip") as season:
        fish = Inspection.of(season).live().last()
        edit(fish, comment="Seen again")
        review.settle(conflict=season.conflicts.get(), take_offered=False, sender=LEADER)
        newer, expected = shelf.archive(season), outcome(season)
    for order in permutations([release / "archive.zip", newer]):
        with shelf.laptop(*order) as season:
            assert outcome(season) == expected


def test_a_leader_previews_an_archive_and_then_loads_it(shelf, season, as_user):
    fish = enter(season, fish_number=1, length_mm=800)
    with empty_installation():
        edit(fish, length_mm=820, sex="F", by="lower")
        enter(season, fish_number=2, length_mm=700)
        camp = shelf.archive(season).read_bytes()
    edit(fish, length_mm=810)
    leader, upload = as_user("leader"), "/seasons/chilkat-2022/data/import/"
    page = leader.post(upload, {"file": SimpleUploadedFile("a.zip", camp)}, follow=True)
    assert "<strong>810</strong> is stored, and lower has <strong>820</strong>" in page.text
    (shown,) = page.context["loads"]
    assert (shown.summary.added, len(stored(season)), open_conflicts(season)) == (1, 1, {})
    leader.post(page.request["PATH_INFO"], {"load": ""})
    assert [(f["length_mm"], f["sex"]) for f in stored(season)] == [(810, "F"), (700, None)]
    cut = SimpleUploadedFile("b.zip", camp[:99])
    assert "loaded. b.zip is damaged" in leader.post(upload, {"file": cut}, follow=True).text


class Camp:
    """A reference model of one camp: the edits that it has received, and what each one saw."""

    def __init__(self, archive):
        self.archive, self.heard = archive, {}

    def current(self, row_id, name):
        edits = {key: each for key, each in self.heard.items() if each[:2] == (row_id, name)}
        seen = {key for *_, saw in edits.values() for key in saw}
        return {key: value for key, (_, _, value, _) in edits.items() if key not in seen}

    def wrote(self, row_id, name, value, *, over):
        saw = [key for key, was in self.current(row_id, name).items() if was in over]
        self.heard[uuid.uuid4()] = row_id, name, value, saw

    def work(self, season, chance):
        fish = chance.choice(list(Inspection.of(season)))
        name = chance.choice(["length_mm", "length_mm", "voided"])
        was = fish.cells()[name]
        value = not was if name == "voided" else chance.choice([800, 810, 820, None])
        conflict, doing = season.conflicts.filter(settled_at=None).first(), chance.random()
        if conflict and doing < 0.4:
            was = Inspection.of(season).get(row_id=conflict.row_id).cells()[conflict.column]
            review.settle(conflict=conflict, take_offered=doing < 0.2, sender=LEADER)
            value = conflict.offered if doing < 0.2 else was
            self.wrote(conflict.row_id, conflict.column, value, over=(was, conflict.offered))
        elif doing > 0.93:
            enter(season, fish_number=2, length_mm=800, by=chance.choice("abc"))
        elif value != was and name == "length_mm" and doing > 0.8:  # from a tablet that is behind
            late = {"fields": {name: value}, "seen": {name: 999}}
            assert send(season, id=fish.row_id, base_revision=1, **late) == "conflict"
            if not self.current(fish.row_id, name):
                self.heard[fish.row_id] = fish.row_id, name, was, []
            self.wrote(fish.row_id, name, value, over=())
        elif value != was:
            edit(fish, **{name: value})
            if name == "length_mm" and not self.current(fish.row_id, name):
                self.heard[fish.row_id] = fish.row_id, name, was, []
            self.wrote(fish.row_id, name, value, over=(was,))


@pytest.mark.parametrize("seed", range(2))
def test_any_order_and_any_number_of_loads_gives_the_same_rows_and_conflicts(shelf, start, seed):
    chance = random.Random(seed)
    camps, office, archives = [Camp(start) for _ in range(3)], Camp(start), [start]
    for _ in range(7):
        camp, other = chance.sample(camps, 2)
        with shelf.laptop(camp.archive) as season:
            if chance.random() < 0.5:
                load(other.archive)
                camp.heard |= other.heard
            for _ in range(chance.randint(1, 3)):
                camp.work(season, chance)
            camp.archive = shelf.archive(season)
        archives.append(camp.archive)
        office.heard |= camp.heard
    with shelf.laptop(*(camp.archive for camp in camps)) as season:
        newest = outcome(season)
    for row_id, name, *_ in office.heard.values():
        values = set(office.current(row_id, name).values())
        assert newest[row_id][name] == (values if len(values) > 1 else values.pop())
    with shelf.laptop(*chance.sample(archives, 8), *chance.sample(archives, 2)) as season:
        assert outcome(season) == newest
