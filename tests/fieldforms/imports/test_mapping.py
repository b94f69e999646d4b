"""The mapping page, on invented files. The right counts follow from how each file is built."""

import pytest

from fieldforms.folders.reading import read_folder
from fieldforms.models import FORMS, Season
from fieldforms.protocol.toml import to_toml
from fieldforms.services import labs
from fieldforms.services.seasons import change_protocol, start_season
from tests.cast import stored
from tests.fieldforms.imports.pages import (
    blanks,
    confirm,
    finish,
    is_mapping,
    press,
    send,
    shown,
    upload,
)
from tests.fieldforms.reading.folders import counts
from tests.fieldforms.reading.sheets import bring, workbook


@pytest.fixture
def leader(as_user):
    return as_user("leader")


def table(header, lines):
    return "\n".join([header, *lines]) + "\n"


def releases(more="", cells=lambda n: "", fish=range(100), day=20):
    lines = (f"2022-06-{day},Gillnet,{700 + 7 * n % 290},{1001 + n}{cells(n)}" for n in fish)
    return table(f"Date,Location,MEF,Floy{more}", lines)


def test_a_new_layout_is_confirmed_with_one_press_and_then_goes_straight_to_its_preview(
    leader, season
):
    page = upload(leader, season, releases())
    assert (is_mapping(page), blanks(page), page.context["totals"]) == (True, [], [100, 0, 0])
    assert finish(leader, confirm(leader, page))["added"] == 100
    page = upload(leader, season, releases(fish=range(100, 130), day=21), "week 2.csv")
    assert finish(leader, page)["added"] == 30


def test_a_file_in_the_forms_own_names_goes_straight_to_its_preview(leader, season):
    lines = (f"2022-08-15,Kelsall River,{fish}" for fish in ("800,7", "810,"))
    sheet = table("date,site,length_mm,tag_number", lines)
    page = upload(leader, season, sheet)
    assert dict(page.context["count_changes"])["large"] == [(0, 0), (0, 2), (0, 1)]
    assert is_mapping(press(leader, page, columns=""))


def test_the_form_is_left_blank_when_the_file_fits_both_events(leader, season):
    page = upload(leader, season, "date,site,length_mm,tag_number\n2022-07-15,New Bar,800,7\n")
    assert blanks(page) == ["form"]
    assert is_mapping(confirm(leader, page))
    page = send(leader, page, {"form": "captures"})
    assert page.context["totals"] == [1, 0, 0]


ALIVE = {"more": ",Released alive?", "cells": lambda n: ",N" if n < 5 else ",Y"}


def test_a_value_that_changes_a_count_is_left_blank_and_the_counts_follow_the_choice(
    leader, season
):
    page = upload(leader, season, releases(**ALIVE))
    assert blanks(page) == ["value:releasedalive:N"]
    assert page.context["leading"][0].column.heading == "Released alive?"
    assert is_mapping(confirm(leader, page))
    page = send(leader, page, {"value:releasedalive:N": "fate: died"})
    assert (is_mapping(page), page.context["totals"]) == (True, [95, 0, 0])
    finish(leader, confirm(leader, page))
    assert [fish["fate"] for fish in stored(season, "captures")] == ["died"] * 5 + [None] * 95


def test_any_column_with_few_values_shows_them_and_can_be_given_a_meaning(leader, season, tmp_path):
    sheet = releases(",Q7", lambda n: "," + ("ok", "x", "zz")[(n < 3) + (n < 10)])
    page = upload(leader, season, sheet)
    (row,) = (row for row in page.context["leading"] if row.column.heading == "Q7")
    assert row.common == [("ok", 90), ("x", 7), ("zz", 3)]
    page = confirm(leader, page, {"value:q7:x": "(leave out)", "value:q7:zz": "fate: sacrificed"})
    account = finish(leader, page)
    assert (account["added"], account["left_out"]) == (93, 7)
    (tmp_path / "season.toml").write_text(f"{to_toml(season.protocol)}\n{account['answers']}")
    (tmp_path / "captures.csv").write_text(sheet)
    assert counts(read_folder(tmp_path))["large"] == [90, 0, 0]


def test_a_known_layout_stops_only_for_a_value_that_is_new(leader, season):
    page = upload(leader, season, releases(**ALIVE))
    finish(leader, confirm(leader, page, {"value:releasedalive:N": "fate: died"}))
    again = releases(ALIVE["more"], lambda n: ",n" if n < 102 else ",Y", range(100, 110), 21)
    assert dict(upload(leader, season, again).context["count_changes"])["large"][0] == (95, 103)
    page = upload(leader, season, again.replace(",n\n", ",Sank\n"))
    assert blanks(page) == ["value:releasedalive:Sank"]


def test_a_new_value_in_a_column_that_has_never_mattered_takes_one_press(leader, season):
    finish(leader, confirm(leader, upload(leader, season, releases(",Sky", lambda n: ",sun"))))
    page = upload(leader, season, releases(",Sky", lambda n: ",rain", range(100, 110), 21))
    assert (is_mapping(page), shown(page)["value:sky:rain"]) == (True, "keep")
    assert finish(leader, confirm(leader, page))["added"] == 10


def test_a_known_layout_is_still_checked_against_its_values(leader, season):
    finish(leader, confirm(leader, upload(leader, season, releases())))
    in_cm = table(
        "Date,Location,MEF,Floy", (f"2022-06-21,Gillnet,{70 + n},{2001 + n}" for n in range(9))
    )
    assert blanks(upload(leader, season, in_cm)) == ["column:captures:mef"]


def test_a_year_is_not_kept_in_another_season_because_it_was_in_the_last(leader, season):
    lines = (f"Kelsall River,{2020 + n % 3},{700 + n},N" for n in range(30))
    sheet = table("site,year,length_mm,marked", lines)
    years = {f"value:year:{year}": "(leave out)" for year in (2020, 2021, 2022)}
    page = upload(leader, season, sheet)
    assert set(blanks(page)) == {*years, "lacks:spawning_ground:date"}
    page = send(leader, page, years | {"value:year:2022": "keep"})
    page = confirm(leader, page, {"lacks:spawning_ground:date": "2022-08-15"})
    assert finish(leader, page)["added"] == 10
    earlier = season.protocol.changed(slug="chilkat-2021", year=2021, starts=None, ends=None)
    page = upload(leader, start_season(protocol=earlier), sheet)
    assert set(blanks(page)) == {*years, "lacks:spawning_ground:date"}


def test_a_tag_is_built_from_its_colour_and_its_number(leader, season):
    lines = (
        f"2022-06-20,Gillnet,800,{colour},{n}"
        for colour in ("Yellow", "Green")
        for n in range(1, 51)
    )
    page = upload(leader, season, table("Date,Site,MEF,Tag Color,Tag No", lines))
    assert blanks(page) == ["column:captures:tagcolor"]
    page = send(leader, page, {"column:captures:tagcolor": "tag_prefix"})
    assert page.context["totals"] == [100, 0, 0]
    finish(leader, confirm(leader, page))
    lines = ["yellow,7", "green,07", ",", ","]
    found = table(
        "Date,Site,MEF,Colour,Tag", (f"2022-08-20,Kelsall River,800,{tag}" for tag in lines)
    )
    page = upload(leader, season, found)
    page = confirm(leader, page, {"column:spawning_ground:colour": "tag_prefix"})
    assert dict(page.context["count_changes"])["large"] == [(100, 100), (0, 4), (0, 2)]
    assert "tag_never_released" not in [code for code, *_ in page.context["flags"]]


def test_batch_codes_are_not_four_fish(leader, season):
    lines = (f"2022-06-20,Gillnet,{700 + n % 200},{630411 + n % 4}" for n in range(413))
    page = upload(leader, season, table("Date,Site,MEF,Tag_Code", lines))
    page = send(leader, page, dict.fromkeys(blanks(page), "different fish"))
    assert (blanks(page), page.context["totals"]) == ([], [413, 0, 0])


def test_only_a_whole_name_is_taken_for_a_species(leader, season):
    change_protocol(season=season, author="leader", species="pink")
    kinds = ["Pink salmon", "Humpback whitefish", "SHAD", "Coho"]
    page = upload(leader, season, releases(",Species", lambda n: f",{kinds[n % 4]}", range(20)))
    meanings = [shown(page)[f"value:species:{kind}"] for kind in kinds]
    assert meanings == ["keep", "", "", "(leave out)"]


def test_what_is_sent_is_what_the_page_shows_whatever_was_sent_meanwhile(leader, season):
    page = upload(leader, season, releases())
    send(leader, page, {"column:captures:floy": "(leave out)"})
    assert dict(confirm(leader, page).context["count_changes"])["large"][0] == (0, 100)


@pytest.mark.parametrize("junk", ["", "[]", '{"answers": 3}', '{"answers": {"value:": "x: y"}}'])
def test_a_damaged_page_is_only_drawn_again(leader, season, junk):
    assert is_mapping(press(leader, upload(leader, season, releases()), page=junk))


def test_a_column_that_was_chosen_against_its_values_gets_a_warning(leader, season):
    page = send(leader, upload(leader, season, releases()), {"column:captures:mef": "length_cm"})
    assert "is not in the unit" in page.text
    assert "is not in the unit" in confirm(leader, page).text


def test_the_card_list_comes_back_as_ages_under_any_name(leader, season):
    lines = (f"2022-08-15,Kelsall River,{700 + n},N,{1 + n // 10},{1 + n % 10}" for n in range(300))
    bring(season, table("date,site,length_mm,marked,scale_card,scale_column", lines))
    sent = (
        leader.get(f"/api/v1/seasons/{season.slug}/exports/card_list.csv")
        .getvalue()
        .decode("utf-8-sig")
    )
    header, *rows = sent.splitlines()
    filled = table(header, (row.removesuffix(",,") + ",1.3," for row in rows))
    reordered = "\n".join(",".join(row.split(",")[::-1]) for row in filled.splitlines())
    assert "form" in blanks(upload(leader, season, reordered))
    account = finish(leader, upload(leader, season, filled, "from the lab.csv"))
    assert (account["table"], account["added"]) == ("scale_ages", 300)
    assert (labs.scales(Season.objects.get()).back, len(stored(season))) == (300, 300)


def test_each_sheet_of_a_workbook_is_imported_in_turn_as_a_source_of_its_own(leader, season):
    header = ["date", "site", "fish_number", "sex", "length_mm", "marked"]
    crews = {
        crew: [
            header,
            *(["2022-08-15", "Kelsall River", n, "F", base + n, "N"] for n in range(1, 9)),
        ]
        for crew, base in (("Upper", 700), ("Lower", 900))
    }
    page = upload(leader, season, workbook(**crews), "crews.xlsx")
    done = press(leader, page, **{"import": page.context["preview"].token})
    assert done.context["sheets"] == ["Lower"]
    page = press(leader, page, **{"next-sheet": "Lower"})
    assert "crews.xlsx, sheet Upper" in page.text
    finish(leader, press(leader, page, overlap="other fish"))
    assert FORMS["spawning_ground"].of(season).live().count() == 16


def test_recoveries_in_the_layout_of_the_releases_are_not_taken_for_releases(leader, season):
    june = table("Date,Tag,MEF,Q", (f"2022-06-20,{1001 + n},{700 + n},a" for n in range(30)))
    site = {"lacks:captures:site": "Gillnet"}
    finish(leader, confirm(leader, upload(leader, season, june, form="captures"), site))
    august = (f"2022-08-20,{1001 + n if n < 4 else ''},{800 + n},a" for n in range(20))
    assert "form" in blanks(upload(leader, season, table("Date,Tag,MEF,Q", august)))


@pytest.mark.parametrize(
    ("more", "cells", "left_blank"),
    [
        (
            ",Target Species,Species",
            (",Steelhead,Chinook", ",Chinook,Chinook"),
            "targetspecies:Steelhead",
        ),
        (",Mort", (",x", ","), "mort:x"),
    ],
)
def test_nothing_that_would_change_a_count_is_preselected(leader, season, more, cells, left_blank):
    page = upload(leader, season, releases(more, lambda n: cells[n >= 10]))
    assert (f"value:{left_blank}" in blanks(page), page.context["totals"][0]) == (True, 100)


def test_numbers_under_an_unknown_heading_are_not_presumed_to_be_lengths(leader, season):
    lines = (f"2022-06-2{n},Gillnet,{fish}" for n, fish in enumerate([902, 539, 530, 761, 1166]))
    page = upload(leader, season, table("Date,Site,nReleased", lines), form="captures")
    assert shown(page)["column:captures:nreleased"] == ""
