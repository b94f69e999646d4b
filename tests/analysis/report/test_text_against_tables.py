"""Every number in the abstract and the results must stand in a table, and the tables must agree."""

import re
import uuid

import pytest

from analysis.recompute import refresh
from analysis.report import compose
from analysis.simulation import simulate
from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import start_season
from fieldforms.sync import Sender, Submission, record
from tests.analysis.report.reading import number, section, table, unsupported_numbers

UNTIDY = {"typing_errors": 0.08, "tag_loss": 0.1, "unmeasured_carcasses": 0.1, "flood_days": 4}
SCENARIOS = {
    "slips": ({"seed": 2, "capture_rate": 0.3, "inspection_rate": 0.35}, {}),
    "thin": (
        {"seed": 5, "capture_rate": 0.12, "inspection_rate": 0.12},
        {"marks_stayed": {"stayed": 18, "tracked": 20}},
    ),
    "coho": (
        {"seed": 7, "capture_rate": 0.3, "inspection_rate": 0.3, "uneven_mixing": 1},
        {
            "project": "Simulated River",
            "species": "coho",
            "length_type": "fork",
            "size_classes": [{"name": "adult", "min_mm": 550}],
            "fecundity": {"intercept": -2000, "slope": 8.5},
            "decisions": {"estimator": "joint", "reason": "Uneven mixing."},
        },
    ),
}


def untidy(name):
    options, settings = SCENARIOS[name]
    made = simulate(run=700, **UNTIDY, **options)
    season = start_season(protocol=read_protocol(made.protocol | {"replicates": 200} | settings))
    submissions = [
        Submission(table=form, id=uuid.uuid4(), fields={k: v for k, v in row.items() if v})
        for form in made.tables.keys() - {"drifts", "drift_days", "cwt_days", "cwt_heads"}
        for row in made.tables[form].drop(columns="size_class", errors="ignore").to_dict("records")
    ]
    record(season=season, submissions=submissions, sender=Sender(leads=True))
    return season, made.tables


def total(rows, column):
    return sum(number(row[column]) for row in rows if row["cells"][0] == "Total")


def said(text, pattern):
    """Return the count at the # of the pattern, or 0 if the text does not match."""
    found = re.search(pattern.replace("#", r"(\d+(?:,\d{3})*)"), text)
    return number(found[1]) if found else 0


def check_counts(report):
    """Assert that each count in the text matches its cell, and that the tables agree."""
    text = section(report, "Results")
    counts = table(report, "Fish marked, inspected and recaptured")[-1]
    caught = table(report, "Catch in event 1 by site")[-1]
    days = table(report, "Daily catch")
    sites = table(report, "Fish inspected and recaptured in event 2")[-1]
    surveys = table(report, "Fish inspected each day in event 2, by site")
    each_fish = table(report, "Each fish caught in event 1")
    assert {
        said(text, "Crews caught #"),
        number(caught["Caught"]),
        total(days, "Caught"),
        sum(number(row["Catch"]) for row in table(report, "at each site of event 1")),
        len(each_fish),
    } == {len(each_fish)}
    assert {
        said(text, "marked and released #"),
        number(caught["Marked"]),
        total(days, "Marked"),
        sum(row["Fate"] == "Marked" for row in each_fish),
    } == {number(counts["Marked (M)"])}
    assert {
        said(text, "Crews inspected #"),
        number(sites["Inspected"]),
        total(surveys, "Inspected"),
    } == {number(counts["Inspected (C)"])}
    assert {
        said(text, "found marks on #"),
        number(sites["Recaptured"]),
        total(surveys, "Recaptured"),
        total(table(report, "Marked fish that were and were not"), "Recaptured"),
        len(table(report, "Each recapture")),
    } == {number(counts["Recaptured (R)"])}

    left_out = {row["Reason"]: number(row["Fish"]) for row in table(report, "Captures that were")}
    marking, recovery = (
        section(report, f"Event {e}") for e in ("1: marking", "2: spawning grounds")
    )
    for words, pattern, reason in (
        (marking, "Another # ", "Caught in event 1, but not released alive with a mark"),
        (marking, "# fitted no size class", "Marked, but in no size class"),
        (marking, "# w\\w+ known to have left", "Marked, but excluded by the leader"),
        (marking, "include # record", "Marked with a tag that an earlier fish already carries"),
        (recovery, "# fitted no size class", "Inspected, but in no size class"),
        (recovery, "# had been inspected before", "Already inspected, as its lower punch shows"),
        (
            recovery,
            "# carried a tag that had been rec",
            "Carrying a tag that was already recovered",
        ),
    ):
        assert said(words, pattern) == left_out.get(reason, 0), reason
    assert len(re.findall("fit(ted)? no size class", text)) == sum(
        "no size class" in each for each in left_out
    )
    untagged = sum(row["Tag"] == "No tag" for row in table(report, "Each recapture"))
    assert said(text, r"recaptured, # \(") == untagged


@pytest.mark.parametrize("slug", ["blossom-2005", "chena-1991", "unuk-2006"])
def test_a_published_season(demo, slug):
    report = compose(refresh(demo(slug).pk))
    assert unsupported_numbers(report) == []
    check_counts(report)


@pytest.mark.parametrize("name", SCENARIOS)
def test_an_untidy_simulated_season(db, name):
    season, tables = untidy(name)
    report = compose(refresh(season.pk))
    assert unsupported_numbers(report) == []
    check_counts(report)

    # Every row that a crew wrote is counted once, or is left out for a stated reason.
    counts = table(report, "Fish marked, inspected and recaptured")[-1]
    accounted = [counts["Marked (M)"], counts["Inspected (C)"]]
    accounted.append(table(report, "Captures that were")[-1]["Fish"])
    assert sum(map(number, accounted)) == len(tables["captures"]) + len(tables["spawning_ground"])
    codes = tables["head_results"]["tag_code"]
    decoded = table(report, "Coded wire tag recoveries")
    assert {row["Tag code"]: number(row["Total"]) for row in decoded if row["Stock"]} == dict(
        codes[codes.astype(bool)].value_counts()
    )

    everything = repr(report.blocks) + report.title
    assert ("Chinook" in everything, "mid-eye" in everything) == (name != "coho",) * 2
    if name == "coho":
        assert "coho salmon Oncorhynchus kisutch" in section(report, "Abstract")
        assert "length from snout to fork" in section(report, "Sampling")
