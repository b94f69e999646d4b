"""Past years as people type them. The figures are Unuk's (Weller and Evans 2009) or made up."""

import io

import pytest
import xlsxwriter

from analysis.years.forms import SummaryForm
from analysis.years.reading.figures import read_years
from analysis.years.summaries import figures_as_text
from fieldforms.errors import InputError

UNUK = {
    2001: {"peak_count": "2019", "inriver": "10541", "se": "1181"},
    2006: {"peak_count": "940", "inriver": "5645", "se": "476"},
}
HEADER, FIRST, SECOND = "Year;Peak Count;Estimate;SE", "2001;2019;10541;1181", "2006;940;5645;476"
TABLE = f"{HEADER}\n{FIRST}\n{SECOND}"
SURVEYS = "year;kelsall_days;kelsall_fish;tahini_survey_days;tahini_fish"


def read(text):
    years = read_years(text if isinstance(text, bytes) else text.encode(), "years.csv")
    if years.problems:
        raise InputError.from_problems(years.problems)
    return {year: figures_as_text(figures) for year, figures in years.figures.items()}


@pytest.mark.parametrize(
    "text",
    [
        f"YEAR;peak-count;In-river estimate;Std. Error\n{FIRST}\n{SECOND}",
        f"Table 4. Unuk River\nSource:;Weller\n\n{TABLE}",
        f"Estimate;Source\n\n{TABLE}",
        f"Marked;Harvest;Escapement;Escapement\n{TABLE}",
        f";Peak;Inriver;Standard\nYear;count;estimate;error\n{FIRST}\n{SECOND}",
        f"{HEADER}\n;(fish);(fish);(fish)\n{FIRST}\n{SECOND}",
        f"{HEADER}\n;fish;fish;fish\n{FIRST}\n{SECOND}",
        f"{HEADER}\n;-;-;-\n{FIRST}\n{SECOND}",
        f"{HEADER}\n{FIRST}\n-continued-\nSE;Year;Estimate;Peak count\n476;2006;5645;940",
        f"{TABLE}\n{SECOND}",
        f"{TABLE}\nTotal;2959;16186;\n2001-2006 avg.;1479.5;8093;\nMin;940;5645;476",
        f"{TABLE}\nSource: Weller and Evans; 2009\n1 Counted by air.\nChecked; and sent",
        f"```\n{TABLE}\n```",
        f"{HEADER}\n2001 a;2019*;10541²;1181ᵇ\n{SECOND}\na A year of floods.",
        f"{HEADER}\n2001;2,019;10,541;1,181\n2006;940;5,645;476",
        f"{HEADER}\n2001;2 019;10\xa0541;1'181\n2006;940;5 645;476",
        f"{HEADER}\n2001;2.019;10.541;1.181\n2006;940;5.645;476",
        f"{HEADER}\n2001;2019;10.541;1.181\n2006;940;5.645;476,0",
        f"{HEADER}\n2001.0;2019.0;1.0541E+04;11.81e+02\n2006;\uff19\uff14\uff10;5645 fish;476",
    ],
)
def test_one_table_however_it_is_typed(text):
    assert read(text) == UNUK


@pytest.mark.parametrize(
    ("headings", "cells", "figures"),
    [
        ("M;C;R", "853;680;102", {"marked": "853", "inspected": "680", "recaptured": "102"}),
        ("Marked fish;Inspected fish", "853;680", {"marked": "853", "inspected": "680"}),
        (
            "Age 1.2;age-1.3;1,4",
            "3255;2147;0",
            {"age 1.2": "3255", "age 1.3": "2147", "age 1.4": "0"},
        ),
        ("Age;\n;1.2;1.3", "3255;2147", {"age 1.2": "3255", "age 1.3": "2147"}),
        ("Marked;;\n;Net;Wheel;Inspected", "73;70;820", {"marked": "143", "inspected": "820"}),
        (
            "Kelsall;;Tahini;\n;Days;Fish;Days;Fish",
            "33;304;22;257",
            {"survey_days": "55", "survey_fish": "561"},
        ),
        ("b_fish;c_fish", "304;257", {"survey_fish": "561"}),
        ("se;harvest;peak;m;c;r", "n/a;—;NaN;ND;NE;--", {}),
        ("se;marking_sd_days", "476.123;11.1", {"se": "476.123", "marking_sd_days": "11.1"}),
        ("se;marking_sd_days", "476,123;11,1", {"se": "476.123", "marking_sd_days": "11.1"}),
        ("marking_sd_days", "11.125", {"marking_sd_days": "11.125"}),
        ("se", "1,181", {"se": "1181"}),
        ("set_aside", "1", {"set_aside": "True"}),
        ("set_aside", "✓", {"set_aside": "True"}),
        ("set_aside", "FALSE", {}),
        ("Source;Remarks", "Table 4*;nil", {"source": "Table 4*; nil"}),
        ("Mean marking date", "9-Jul", {"mean_marking_date": "2006-07-09"}),
        (
            "Brood;Examined;Clipped;Checked;Tagged",
            "2001;90;9;8;7\n;2002;50;5;4;3",
            {"brood 2001": "90/9/8/7", "brood 2002": "50/5/4/3"},
        ),
    ],
)
def test_headings_and_cells(headings, cells, figures):
    assert read(f"Year;{headings}\n2006;{cells}") == {2006: figures}


def test_every_label_of_the_past_year_form_is_a_heading():
    fields = SummaryForm(None, year=2006, summary=None).fields
    words = {"mean_marking_date": "2006-07-09", "set_aside": "True", "source": "Table 4"}
    names = [name for name in fields if name != "replaces"]
    typed = {name: words.get(name, str(n)) for n, name in enumerate(names, start=1)}
    header = "\t".join(str(fields[name].label) for name in names)
    figures = read(f"Year\t{header}\n2006\t" + "\t".join(typed.values()))[2006]
    for brood in range(1998, 2005):
        counts = (typed.pop(f"{c}_{brood}") for c in ("examined", "clipped", "checked", "tagged"))
        assert figures.pop(f"brood {brood}") == "/".join(counts)
    assert figures == {name.replace("age_", "age "): text for name, text in typed.items()}


@pytest.mark.parametrize(
    ("first", "second"),
    [("7/15/2001", "7/9/2006"), ("15.07.01", "09.07.06"), ("15/7", "9/7"), ("15/7/01", "38907")],
)
def test_one_date_shows_the_order_of_the_others(first, second):
    years = read(f"year;mean_marking_date\n2001;{first}\n2006;{second}")
    assert [year["mean_marking_date"] for year in years.values()] == ["2001-07-15", "2006-07-09"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year;se\n2006;5.645", r'row 2, se: "5.645" .* may be 5645 or a decimal. Write 5645, or'),
        ("year;se;harvest;1.3\n2006;1,181;7.5;7,5", 'se: "1,181" .* may be 1181'),
        ("year;peak_count;se\n2001;2.019;7.5", 'peak_count: "2.019" .* may be 2019'),
        ("year;peak_count\n2001;2.000", "may be 2000"),
        ("year;inriver;se\n2006;5 645;476,123", "may be 476123"),
        ("year;inriver;se\n2006;5,645;47,6", "may be 5645"),
        ("year;inriver\n2006;5645 476", "is not a plain number"),
        ("year;inriver\n2006;5645b", "is not a plain number"),
        ("year;inriver\n2006;-5", "is not a plain number"),
        ("year;inriver\n2006;#DIV/0!", "is not a plain number"),
        ("year;1.3\n2006;38%", "is not a plain number"),
        ("year;Age 1.3 (%)\n2006;38", "there is no column"),
        ("year;inriver\n;(thousands)\n2006;5.6", "there is no column"),
        ("year;inriver\n;thousands\n2006;5.6", "row 2, year: each row needs a year"),
        ("year;Escapement (SE)\n2006;476", "there is no column"),
        ("Unuk River\nyear;weight\n2006;5", 'row 2: there is no column "weight"'),
        ("year;marked_net;marked_total\n2006;5;5", "gives marked a second time"),
        (f"{SURVEYS}\n2006;;304;22;257", "row 2, kelsall days: it is blank, though the fish are"),
        (f"{SURVEYS}\n2005;1;1;1;1\n2006;;304;22;", "row 3, kelsall days: it is blank"),
        (f"{SURVEYS}\n2006;33;304;22;n/a", "row 2, tahini fish: it is blank, though the days"),
        ("year;set_aside\n2006;maybe", '"maybe" is not Y or N'),
        ("year;se;harvest\n;1.2;1.3\n2006;5;6", "row 2, year: each row needs a year"),
        (f"{TABLE}\n;;5645", "row 4, year: each row needs a year"),
        (f"{TABLE}\n2OO7;940;5645", 'row 4, year: .* This one has "2OO7"'),
        (f"{TABLE}\nYear;Males;Females\n2007;5;6", "row 4, year: each row needs a year"),
        (
            "year;mean_marking_date\n2001;7/15/2001\n2002;14/7/2002\n2006;7/9/2006",
            '^years.csv, row 4, mean_marking_date: "7/9/2006" .* Write it as 2006-07-31',
        ),
    ],
)
def test_what_is_in_doubt_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_blank_among_columns_that_are_added_is_told():
    text = f"{SURVEYS}\n2005;33;304;22;257\n2006;;;22;257\n2007;;;;"
    assert read(text)[2006] == {"survey_days": "22", "survey_fish": "257"}
    assert read_years(text.encode(), "years.csv").messages() == [
        "Where columns are added up, a blank one adds nothing. See row 3."
    ]


def test_a_workbook_is_read_from_its_first_sheet_of_years():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet("About").write(0, 0, "Unuk River")
        sheet = book.add_worksheet("Years")
        for number, line in enumerate(TABLE.splitlines()):
            sheet.write_row(number, 0, [int(c) if c.isdigit() else c for c in line.split(";")])
    assert read(file.getvalue()) == UNUK
    assert read_years(file.getvalue(), "years.xlsx").messages() == [
        'Only the sheet "Years" is read.'
    ]
