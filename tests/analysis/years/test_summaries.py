import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fieldforms.errors import InputError
from tests.analysis.dashboard.page_text import words

YEARS = "/projects/chilkat-river-chinook/years/"


def stored(season, year):
    return season.project.past_years.get(year=year, current=True)


def test_files_add_to_one_another_and_a_second_load_changes_nothing(season, load):
    assert (load("chilkat.csv"), load("chilkat-cpue.csv"), load("chilkat.csv")) == (31, 22, 0)
    year = stored(season, 2000)  # Elliott (2023), Table 2 and Appendix C2
    assert (year.marked, year.inriver, year.harvest) == (86 + 31, 2035, 6)
    assert (year.survey_fish, year.survey_days) == (217 + 112, 31 + 20)


def test_a_stored_figure_gives_way_only_when_asked(season, load):
    load("year,inriver,se\n2000,2035,256")
    with pytest.raises(InputError, match="row 2, inriver: 2035 is stored, and the file has 2029"):
        load("year,mark_recapture\n2000,2029")
    load("year,mark_recapture,se\n2000,2029,", replace=True)
    assert (stored(season, 2000).inriver, stored(season, 2000).se) == (2029, 256)
    assert [year.inriver for year in season.project.past_years.all()] == [2035, 2029]


def test_a_spreadsheet_with_a_title_semicolons_and_grouped_digits_is_read(season, load):
    headings = "Year;Peak Count;Escapement;Age 1.3;Mean marking date"
    load(f"Unuk River;;\n\n{headings}\n2001;2,019;10,541;6923;7/15/2001\n;;\n")
    year = stored(season, 2001)
    assert (year.peak_count, year.inriver, year.ages) == (2019, 10541, {"1.3": 6923})
    assert str(year.mean_marking_date) == "2001-07-15"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("run\n5", 'no column headed "year"'),
        ("year,se", "no years"),
        ("year,weight\n2000,5", 'row 1: there is no column "weight"'),
        ("year,inriver,estimate\n2000,5,6", "gives inriver a second time"),
        ("year,marked,marked_net\n2000,5,6", "gives marked a second time"),
        ("year,se\n1999,5\n2000,5l", 'row 3, se: "5l" is not a plain number'),
        ("year,inriver\n2000,5.645", 'row 2, inriver: "5.645" is not a plain number'),
        ("year,peak_count\n2000,5.5", "not a whole number"),
        ("year,se\n06,5", "row 2, year: each row needs a year"),
        ("year,se\n2000,5\n2000,6", "row 3, se: 2000 has this in an earlier row"),
        ("year,se\n2000,5,7", 'column 3: "7" is under no heading'),
        ("year,marked,recaptured\n1999,9,1\n2000,5,6", "row 3, recaptured: There cannot be more"),
        ("year,inriver,harvest,escapement\n2000,100,10,80", "not the inriver estimate less"),
        ("year,goal_low\n2000,5", "goal_high: Give both ends"),
        ("year,mean_marking_date\n2000,2001-07-01", "not in 2000"),
        ("year,mean_marking_date\n2000,7/8/2000", "can be read only one way"),
        ("year,brood_year,examined\n2000,1995,5", "give it together with"),
        ("year,brood_year,examined,clipped,checked,tagged\n2000,1995,5,6,0,0", "none can be more"),
    ],
)
def test_a_bad_file_is_named_and_stores_nothing(season, load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)
    assert not season.project.past_years.exists()


def test_a_leader_loads_a_file_in_the_browser(season, as_user):
    file = SimpleUploadedFile("old.csv", "year\tpeak_count\n1977\t974\n".encode("utf-16"))
    page = as_user("leader").post(YEARS, {"file": file}, follow=True)
    assert "old.csv added to 1 year." in words(page)
    assert (stored(season, 1977).peak_count, stored(season, 1977).author) == (974, "leader")


def test_the_leader_is_told_what_was_left_out(season, as_user):
    text = "Unuk River\nYear,Peak count,Total\n1977,974*,974\nMean,974,\n* Poor visibility.\n"
    file = SimpleUploadedFile("old.csv", text.encode())
    page = words(as_user("leader").post(YEARS, {"file": file}, follow=True))
    assert 'Left out, rows 1, 5: a title or note ("Unuk River" and so on).' in page
    assert 'Left out, row 4: totals or averages ("Mean | 974").' in page
    assert 'The column "Total" follows from other data, and is left out.' in page
    assert "A figure is read without its footnote mark. See row 3." in page


def test_a_year_is_entered_corrected_and_withdrawn_with_its_history_kept(season, as_user):
    leader, url = as_user("leader"), f"{YEARS}2019/"
    assert leader.get(YEARS, {"year": 2019}).url == url
    leader.post(url, {"inriver": 2082, "age_1.3": 1500, "examined_2014": 90, "clipped_2014": 9})
    first = stored(season, 2019)
    assert (first.ages, first.cwt["2014"]["clipped"]) == ({"1.3": 1500}, 9)
    leader.post(url, {"inriver": 2028, "replaces": first.pk})
    leader.post(url, {"withdraw": 1, "replaces": stored(season, 2019).pk})
    page = words(as_user("regional").get(url))
    assert "Withdrew the year." in page
    assert "inriver 2082 → 2028" in page
    assert "2,028" not in words(leader.get(season.project.get_absolute_url()))


def test_an_old_page_cannot_undo_a_later_change(season, as_user, load):
    load("year,inriver\n2019,2028")
    assert "Someone changed 2019" in words(as_user("leader").post(f"{YEARS}2019/", {"inriver": 1}))
    assert stored(season, 2019).inriver == 2028


def test_an_impossible_year_is_refused_at_its_field(season, as_user):
    page = as_user("leader").post(f"{YEARS}2019/", {"inriver": 10, "harvest": 11})
    assert list(page.context["form"].errors) == ["harvest"]
    assert not season.project.past_years.exists()


@pytest.mark.parametrize("role", ["crew", "regional"])
def test_only_a_leader_changes_past_years(season, as_user, role):
    assert as_user(role).post(f"{YEARS}2019/", {"inriver": 5}).status_code == 403
    assert as_user(role).post(YEARS).status_code == 403


@pytest.mark.parametrize("sent", [{"inriver": ""}, {"withdraw": 1}])
def test_a_blank_year_is_not_said_to_be_saved_or_withdrawn(season, as_user, sent):
    page = as_user("leader").post(YEARS + "2023/", sent, follow=True)
    assert "Nothing was changed." in words(page)
    assert not season.project.past_years.exists()


def test_figures_that_are_already_stored_are_not_said_to_be_saved(season, as_user, load):
    load("year,peak_count\n1977,974")
    same = {"peak_count": 974, "replaces": stored(season, 1977).pk}
    file = SimpleUploadedFile("old.csv", b"year,peak_count\n1977,974")
    for url, sent in (YEARS + "1977/", same), (YEARS, {"file": file}):
        assert "Nothing was changed." in words(as_user("leader").post(url, sent, follow=True))


def test_a_slip_in_a_figure_does_not_stop_a_withdrawal(season, as_user, load):
    load("year,peak_count\n1977,974")
    sent = {"withdraw": 1, "peak_count": "97q", "replaces": stored(season, 1977).pk}
    as_user("leader").post(YEARS + "1977/", sent)
    assert stored(season, 1977).withdrawn


def test_a_year_whose_figures_were_all_cleared_can_be_withdrawn(season, as_user, load):
    load("year,peak_count\n1977,974")
    for sent in {}, {"withdraw": 1}:
        as_user("leader").post(YEARS + "1977/", sent | {"replaces": stored(season, 1977).pk})
    assert stored(season, 1977).withdrawn
