"""The kinds of fault that public files met. Expected values are in each case's expected.json."""

import json
import re
import shutil
from collections import Counter

import pytest

from analysis.recompute import analyse_rows
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from tests.fieldforms.reading.folders import CASES, counts, read_pasting
from tests.fieldforms.reading.sheets import preview

CAUSES = {
    "gilbert-rich-ages": "age notation",
    "other-years": "other years (2022)",
    "clip-only-in-comment": 'rows 3, 8: The column "comment"',
    "death-comment-about-other-fish": 'row 8: The column "comment" has "mort"',
    "other-studies-pit-tags": "3DD.00560F1173",
    "rounded-tags-written-out": "982126000000000",
}
# What the biologist fills in, where a refusal leaves a choice blank.
CHOICES = {
    "adipose-offered-as-second-mark": ["(comment)"],
    "batch-code-as-tag": ["different fish"],
    "clip-only-in-comment": ["given_mark: Y"],
    "count-per-row": ["fish_count"],
    "dead-in-a-status-column": ["fate: died"],
    "death-comment-about-other-fish": ["fate: died", "keep"],
    "downstream-passage": ["(leave out)"],
    "existing-mark-offered-as-given": ["(comment)", "given_mark", "Y"],
    "fin-clip-as-second-mark": ["upper_punch"] * 2,
    "fork-length-only": ["length_mm"] * 2,
    "gilbert-rich-ages": ["Gilbert-Rich"] * 2,
    "negative-count": ["(leave out)"],
    "other-studies-pit-tags": ["theirs"],
    "other-years": ["(leave out)"] * 2,
    "released-alive-or-not": ["fate: died"],
    "rounded-tags-written-out": ["different fish"] * 2,
    "tag-colour-in-its-own-column": ["tag_prefix"] * 2,
    "year-column-no-date": ["2024"],
}


@pytest.mark.parametrize("case", sorted(path.name for path in CASES.iterdir() if path.is_dir()))
def test_a_case_gives_the_right_counts_or_a_refusal_whose_lines_give_them(case, tmp_path):
    expected = json.loads((CASES / case / "expected.json").read_text())
    path = shutil.copytree(CASES / case, tmp_path / case)
    folder, cause = read_pasting(path, *CHOICES.get(case, ()))
    if cause:
        assert (CAUSES.get(case) or re.search('".+?"', expected["or_refuse"])[0]) in cause
    assert counts(folder) == expected["counts"]

    captures, grounds = folder.tables["captures"], folder.tables.get("spawning_ground", [])
    found = {
        "adipose_clipped": {"spawning_ground": sum(f.get("adipose_clip") == "Y" for f in grounds)},
        "event_2_fish_by_sex": Counter(f["sex"] for f in grounds if f.get("sex") in ("M", "F")),
        "first_capture_date": captures[0]["date"],
        "aged_in_event_2": sum(bool(fish.get("age")) for fish in grounds),
        "capture_sites": sorted({fish["site"] for fish in captures}),
        "rows": {"captures": len(captures), "spawning_ground": len(grounds)},
    }
    if expected.keys() & {"ages_in_composition", "tag_loss", "left_out"}:
        result = analyse_rows(folder.tables, folder.protocol)
        found |= {
            "ages_in_composition": sorted({c["age"] for c in result["composition"]} - {None}),
            "sexes_in_composition": sorted({c["sex"] for c in result["composition"]} - {None}),
            "tag_loss": {name: result["tag_loss"][name] for name in ("count", "of")},
            "left_out": {"not_marked": result["left_out"].get("not_marked", 0)},
        }
    elsewhere = {
        "why",
        "counts",
        "or_counts_net",
        "or_refuse",
        "if_refused",
        "flags",
        "browser_form",
    }
    for name in expected.keys() - elsewhere:
        assert found[name] == expected[name]


def test_fish_of_one_length_on_one_day_are_not_flagged_as_entered_twice(db):
    season, added = load_season(read_folder(CASES / "entered-twice-flood"))
    assert (added, season.flags.filter(code="entered_twice").count()) == (20, 0)


def test_a_sheet_with_a_sex_and_a_length_is_taken_for_a_form_of_fish(season):
    content = (CASES / "wrong-form-guessed" / "captures.csv").read_bytes()
    assert preview(season, content, name="export.csv").form.table in ("captures", "spawning_ground")


def test_a_gear_that_the_forms_lack_becomes_one_of_the_projects_own(db):
    season, _ = load_season(read_folder(CASES / "unlisted-gear"))
    assert season.protocol.gears.model_dump() == {"marking": ["dip net"], "recovery": ["weir"]}
