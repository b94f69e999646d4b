"""Folders that look suspicious and are right, and the tags and values that stop a command."""

from itertools import product

import pytest

from fieldforms.folders.reading import read_folder
from fieldforms.models import FISH, FORMS
from fieldforms.protocol import read_protocol
from fieldforms.reading.headings import targets
from tests.cast import CHILKAT
from tests.fieldforms.reading.alder import CAPTURES, GROUNDS, NOT_THE_LAST, PLAIN, without
from tests.fieldforms.reading.folders import counts, paste, read_pasting, refusal_of
from tests.fieldforms.reading.sheets import read


@pytest.mark.parametrize(
    ("event", "more"),
    [
        (1, {"Sampling": ["non-lethal"] * 8}),
        (1, {"Maturity status": ["B"] * 7 + ["D"]}),
        (1, {"Notes": [""] * 6 + ["not dead", "found dead in August"]}),
        (1, {"Tag colour": ["Yellow", "Green"] * 4}),
        (2, {"Survey direction": ["downstream"] * 5 + ["upstream"] * 5}),
        (2, {"Brood year": [2019, 2020] * 5}),
        (2, {"Notes": [""] * 5 + ["opercle punched to avoid a recount"] * 5}),
    ],
)
def test_values_that_change_no_count_are_listed_and_stop_nothing(write, event, more):
    folder = read_folder(
        write(**{"captures": CAPTURES | more} if event == 1 else {"grounds": GROUNDS | more})
    )
    assert counts(folder) == PLAIN
    assert next(iter(more)) in " ".join(folder.summary)


@pytest.mark.parametrize(
    "comment", ["found dead in live box", "did not survive", "dead not released"]
)
def test_a_death_before_release_is_asked_about_in_other_words_too(write, comment):
    folder, _ = read_pasting(
        write(captures=CAPTURES | {"Notes": [""] * 7 + [comment]}), "fate: died"
    )
    assert counts(folder) == PLAIN | {"large": [5, 7, 3]}


@pytest.mark.parametrize(("heading", "shape"), [("Año", "{}"), ("Run", "Fall {}"), ("Yr", "{}.0")])
def test_with_no_dates_a_column_of_years_is_asked_about_under_any_heading(write, heading, shape):
    path = write(without("date") | {heading: [shape.format(2024)] * 9 + [shape.format(2023)]})
    paste(path, '[[import]]\ntable = "spawning_ground"\nlacks.date = "2024-08-20"')
    assert counts(read_pasting(path, shape.format(2024))[0]) == NOT_THE_LAST


@pytest.mark.parametrize("heading", ["tag_number", "Tag #"])
def test_marking_rows_that_are_only_late_load_with_a_warning(write, heading):
    grounds = without("tag_number") | {heading: [4101, 4102, 4104, 4109, 4111, 4112, *[""] * 4]}
    folder = read_folder(write(grounds))
    assert sum(each[2] for each in counts(folder).values()) == 6
    assert "3 recovered tags match no release" in folder.summary[0]


def test_fish_that_are_caught_again_load_with_a_warning_and_count_once(write):
    again = {name: [*cells, *list(cells)[:4]] for name, cells in CAPTURES.items()}
    folder = read_folder(write(captures=again))
    assert (counts(folder), "4 rows repeat" in folder.summary[0]) == (PLAIN, True)


@pytest.mark.parametrize("shape", ["floy tag #{}", "Tag No. {}", "{} (spaghetti)", "ADFG {} KNG"])
def test_fixed_words_around_a_tag_are_removed(write, shape):
    tags = [tag and shape.format(tag) for tag in GROUNDS["tag_number"]]
    folder, _ = read_pasting(write(GROUNDS | {"tag_number": tags}))
    assert [fish["tag_number"] for fish in folder.tables["spawning_ground"][:2]] == ["4101", "4102"]


def test_a_tag_is_taken_from_whichever_of_two_columns_has_it(write):
    left, right = [4101, "", 4104, 77, *[""] * 6], ["none", 4102, "", 4106, *[""] * 6]
    path = write(without("tag_number") | {"Tag left": right, "Tag right": left})
    assert "alternate_tag" in refusal_of(path)[1]
    paste(path, '[[import]]\ntable = "spawning_ground"\ncolumn."Tag left" = "tag_number"')
    paste(path, 'column."Tag right" = "alternate_tag"')
    fish = read_folder(path).tables["spawning_ground"][:4]
    assert [each["tag_number"] for each in fish] == ["4101", "4102", "4104", "4106"]
    assert fish[3]["comment"] == "Second tag: 77"


@pytest.mark.parametrize(("answer", "marked"), [("yes", 5), ("no", 6)])
def test_one_answer_of_an_earlier_release_still_serves_for_every_comment(write, answer, marked):
    path = write(captures=CAPTURES | {"Notes": [""] * 7 + ["died in the net"]})
    paste(path, f'[[import]]\ntable = "captures"\ndeaths_in_comments = "{answer}"')
    assert counts(read_folder(path))["large"] == [marked, 7, 3]


def test_a_value_may_give_a_tag_its_prefix(write):
    path = write(captures=CAPTURES | {"tag_number": [1, 2, 3, 4] * 2, "Crew": [*"AAAABBBB"]})
    paste(path, '[[import]]\ntable = "captures"\nvalue.Crew.B = "tag_prefix: Green"')
    tags = [fish["tag_number"] for fish in read_folder(path).tables["captures"]]
    assert tags == ["1", "2", "3", "4", "Green 1", "Green 2", "Green 3", "Green 4"]


@pytest.mark.parametrize("table", FISH)
def test_a_value_may_set_any_role_and_gets_a_row_or_a_question_with_an_answer(table):
    for target, text in product(targets(FORMS[table].under(read_protocol(CHILKAT))), ("Y", "2")):
        answers = {"value:q:a": f"{target}: {text}"}
        found = read("date,site,tag_number,Q\n2022-07-08,New Bar,7,a\n", table, answers)
        asked = found.open_questions
        assert asked or found.left_out or any(found.rows.values()), answers
        assert all(question.options or question.write_in for question in asked), answers
