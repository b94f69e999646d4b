import pytest

from fieldforms.errors import InputError
from fieldforms.imports.preview import Preview
from fieldforms.imports.storing import store
from fieldforms.imports.undoing import undo
from fieldforms.models import Inspection, Season
from fieldforms.services import review
from fieldforms.services.seasons import change_protocol
from fieldforms.sync import Sender, Submission, record
from tests.cast import edit, enter, stored
from tests.fieldforms.reading.sheets import bring, preview, workbook

HEADER = "Date,Tributary,Fish #,Sex,MEF,Upper present,Tag #\n"
NUMBERED = HEADER + "2022-08-15,Kelsall River,1,F,815,N,\n2022-08-15,Kelsall River,2,F,450,Y,0042\n"
UNNUMBERED = HEADER + "2022-08-15,Kelsall River,,M,700,N,\n" * 2


def lengths(season):
    return [fish["length_mm"] for fish in stored(season)]


def test_a_preview_stores_nothing_and_foretells_the_flags(season):
    foretold = {(step.row.number, doubt.code) for step, doubt in preview(season, NUMBERED).flags()}
    assert foretold == {(3, "length_odd_for_sex"), (3, "tag_never_released")}
    assert Season.objects.get().revision == 0
    bring(season, NUMBERED, overlap="newer")
    assert {flag.code for flag in season.flags.open()} == {code for _, code in foretold}


@pytest.mark.parametrize("content", [NUMBERED, UNNUMBERED])
def test_a_repeat_adds_nothing_even_after_the_office_has_corrected_and_voided(season, content):
    bring(season, content)
    edit(Inspection.of(season).first(), length_mm=999, date="2022-08-16")
    edit(Inspection.of(season).last(), voided=True)
    again = preview(season, content, name="renamed.csv")
    assert (again.ready, len(again.plan.here), len(again.plan.corrected)) == (False, 2, 2)


def test_a_fish_that_a_crew_entered_is_completed_and_not_added_or_wiped(season):
    enter(season, fish_number=1, length_mm=815, tag_number="7")
    done = bring(season, NUMBERED, overlap="newer")
    assert (done.account["added"], done.account["changed"]) == (1, 1)
    assert [(fish["sex"], fish["tag_number"]) for fish in stored(season)] == [
        ("F", "7"),
        ("F", "0042"),
    ]


def test_another_fish_with_the_same_number_is_added_and_flagged(season):
    enter(season, fish_number=1, sex="M", length_mm=600)
    bring(season, NUMBERED, overlap="newer")
    assert lengths(season) == [600, 815, 450]
    assert season.flags.open().filter(code="fish_number_used_twice").count() == 2


def test_an_old_copy_does_not_take_back_a_correction(season):
    edit(enter(season, fish_number=1, sex="F", length_mm=815), length_mm=850)
    bring(season, NUMBERED, overlap="newer")
    assert lengths(season) == [850, 450]


def test_look_alikes_from_another_file_are_added_when_the_leader_says_so_and_only_once(season):
    bring(season, UNNUMBERED)
    bring(season, UNNUMBERED + "\n", name="second crew.csv", overlap="other fish")
    again = preview(season, UNNUMBERED + "\n", name="second crew.csv")
    assert (again.ready, again.waiting) == (False, False)
    assert lengths(season) == [700] * 4


def test_an_edited_file_asks_before_it_could_double_a_fish(season):
    bring(season, UNNUMBERED)
    edited = UNNUMBERED.replace("700", "705", 1)
    assert preview(season, edited).waiting
    assert preview(season, edited, overlap="newer").waiting
    bring(season, edited, {"gone": "void"}, overlap="newer")
    assert lengths(season) == [700, 705]


def test_an_import_is_undone_as_a_whole_and_can_then_be_repeated(season):
    enter(season, fish_number=1, length_mm=800)
    done = bring(season, NUMBERED, overlap="newer")
    later = enter(season, fish_number=3, length_mm=900)
    undo(done=done, by="leader")
    assert [(f["length_mm"], f["sex"]) for f in stored(season)] == [
        (800, None),
        (later.length_mm, None),
    ]
    with pytest.raises(InputError, match="already"):
        undo(done=done, by="leader")
    bring(season, NUMBERED, {"gone": "keep"}, overlap="newer")
    assert lengths(season) == [815, 900, 450]
    assert not preview(season, NUMBERED).ready


def test_undoing_leaves_a_cell_that_was_changed_again(season):
    fish = enter(season, fish_number=1, length_mm=800)
    done = bring(season, NUMBERED, overlap="newer")
    edit(fish, length_mm=820)
    assert (undo(done=done, by="leader").corrected, lengths(season)) == (1, [820])


def test_undoing_leaves_a_row_that_was_corrected_and_a_second_import_does_not_double_it(season):
    done = bring(season, NUMBERED, overlap="newer")
    edit(Inspection.of(season).first(), length_mm=851, by="crew")
    assert (undo(done=done, by="leader").corrected, lengths(season)) == (1, [851])
    bring(season, NUMBERED, overlap="newer")
    assert lengths(season) == [851, 450]


def test_renaming_a_site_is_no_correction_for_an_undo_to_leave(season):
    done = bring(season, NUMBERED, overlap="newer")
    renamed = {"name": "Kelsall", "events": [2], "spellings": ["Kelsall River"]}
    change_protocol(season=season, author="leader", sites=[renamed])
    assert (undo(done=done, by="leader").corrected, lengths(season)) == (0, [])


def test_nothing_is_stored_if_the_season_changed_since_the_preview_or_is_locked(season):
    shown = preview(season, NUMBERED)
    token = shown.token
    enter(season, fish_number=1, length_mm=800)
    with pytest.raises(InputError, match="Check this preview again"):
        store(preview=Preview(shown.draft), token=token, by="leader")
    change_protocol(season=season, author="leader", finished=True)
    with pytest.raises(InputError, match="locked"):
        bring(season, NUMBERED, overlap="newer")
    assert lengths(season) == [800]


def test_an_import_that_fails_late_leaves_no_row_and_no_site(season, monkeypatch):
    monkeypatch.setattr("fieldforms.imports.preview.Preview.remember", lambda preview: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        bring(
            season, NUMBERED.replace("Kelsall River", "Big Boulder"), {"site:big boulder": "(new)"}
        )
    assert (lengths(season), Season.objects.get().protocol) == ([], season.protocol)


def test_corrected_columns_and_site_names_are_remembered(season):
    sheet = "Date,Tributary,Marked,Lgt\n2022-08-{},KR,N,{}\n"
    answers = {"column:spawning_ground:lgt": "length_mm", "site:kr": "Kelsall River"}
    bring(season, sheet.format(15, 815), answers)
    bring(season, sheet.format(16, 900))
    assert lengths(season) == [815, 900]


def test_the_sheet_that_fits_the_form_is_read_and_the_others_are_named(season):
    content = workbook(Notes=[["Read me"]], Fish=[line.split(",") for line in NUMBERED.split("\n")])
    done = bring(season, content, {"form": "spawning_ground"}, "2022.xlsx")
    assert lengths(season) == [815, 450]
    assert (done.account["sheet"], done.account["other_sheets"]) == ("Fish", ["Notes"])


@pytest.mark.parametrize("order", [1, -1])
def test_the_same_fish_with_and_without_their_numbers_are_stored_once(season, order):
    without = NUMBERED.replace("Fish #,", "").replace(",1,F", ",F").replace(",2,F", ",F")
    first, second = (NUMBERED, without)[::order]
    bring(season, first)
    assert preview(season, second, overlap="newer").plan.added == []


def test_an_unmarked_fish_with_a_recaptures_number_does_not_wipe_its_tag(season):
    header = "Date,Tributary,Fish #,Sex,MEF,Marked,Tag #\n2022-08-15,Kelsall River,1,F,"
    bring(season, header + "800,Y,1001\n")
    bring(season, header + "930,N,\n", name="another.csv")
    assert [(fish["length_mm"], fish["tag_number"]) for fish in stored(season)] == [
        (800, "1001"),
        (930, None),
    ]


@pytest.mark.parametrize("device", ["Tablet 2", "undocked tablet", "undo of the import of x.csv"])
def test_a_devices_name_does_not_make_its_correction_an_undo(season, device):
    fish = enter(season, fish_number=1, sex="F", length_mm=815)
    correction = Submission(
        table=fish.table, id=fish.row_id, base_revision=fish.revision, fields={"length_mm": 850}
    )
    record(season=season, submissions=[correction], sender=Sender(name="crew", source=device))
    bring(season, NUMBERED, overlap="newer")
    assert lengths(season) == [850, 450]


def test_a_value_that_was_undone_in_review_can_be_imported(season):
    edit(enter(season, fish_number=1, sex="F", length_mm=800), length_mm=815)
    review.undo(change=season.changes.latest("pk"), sender=Sender(name="leader"))
    assert lengths(season) == [800]
    bring(season, NUMBERED, overlap="newer")
    assert lengths(season) == [815, 450]
