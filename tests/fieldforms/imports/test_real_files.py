"""The five printed tables, as they are. The totals are those that their reports print."""

from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import start_season
from tests.cast import CHILKAT, stored
from tests.fieldforms.reading.sheets import REAL_FILES, bring, preview


def real(name):
    return (REAL_FILES / f"{name}.tsv").read_bytes()


def river(year):
    blank = {"slug": f"river-{year}", "year": year, "starts": None, "ends": None, "sites": []}
    return start_season(protocol=read_protocol(CHILKAT | blank))


def test_blossom_gives_261_fish_215_tagged_and_170_of_those_large(db):
    season, content = river(2005), real("blossom-2005-captures")
    asked = [question.key for question in preview(season, content).findings.open_questions]
    assert asked == ["lacks:captures:site"]
    bring(season, content, {"lacks:captures:site": "Lower river"})
    fish = stored(season, "captures")
    tagged = [each for each in fish if each["tag_number"]]
    large = [each for each in tagged if each["size_class"] == "large" or each["length_mm"] >= 660]
    assert (len(fish), len(tagged), len(large)) == (261, 215, 170)


def test_chickamin_gives_163_large_and_40_medium_and_reports_the_shift_printed_twice(db):
    season, content = river(2001), real("chickamin-2001-setnet-effort")
    done = bring(season, content, {"site:humpy slough": "(new)", "site:above camp site": "(new)"})
    shifts = stored(season, "set_net_shifts")
    assert [sum(s[f"{size}_chinook"] for s in shifts) for size in ("large", "medium")] == [163, 40]
    (twice,) = [each for each in done.account["reasons"] if "twice" in each["reason"]]
    assert twice["texts"][0][1].startswith("23-Jul | Above camp site | 6:05")


def test_the_three_chilkat_forms_import_into_one_season(season):
    bring(season, real("chilkat-fish-wheel-capture"), {"lacks:captures:site": "Fish wheels"}, "a")
    answers = {
        "lacks:captures:site": "Gillnet",
        "lacks:captures:gear": "drift gillnet",
        "year": "2022",
    }
    bring(season, real("chilkat-gillnet-capture"), answers, "b")
    bring(season, real("chilkat-spawning-ground"), {"year": "2022"}, "c")
    captures, grounds = stored(season, "captures"), stored(season)
    assert [fish["gear"] for fish in captures] == ["fish wheel"] * 23 + ["drift gillnet"] * 25
    assert [f["cinch_strap"] for f in captures + grounds if f["cinch_strap"]] == [
        "265012",
        "265013",
        "265014",
        "264123",
        "264124",
        "626456",
        "626457",
    ]
    assert (len(grounds), grounds[2]["date"], grounds[13]["flesh"]) == (26, "2022-08-11", "firm")
    assert {(fish["site"], fish["crew"]) for fish in grounds} == {("Kelsall River", "RB, LC")}
