import datetime as dt
import io
import re
from itertools import pairwise

import docx
import pytest
from django.core.management import CommandError, call_command

from analysis.models import Estimate, PastYear
from analysis.recompute import refresh
from analysis.report import compose
from fieldforms.models import Season
from fieldforms.services.seasons import change_protocol, start_season
from tests.analysis.dashboard.page_text import words
from tests.analysis.dashboard.stages import season_at
from tests.analysis.report.reading import labels_cited, prose, section, table
from tests.cast import enter


def test_the_unuk_report_gives_the_published_figures_in_word_and_on_the_page(demo, as_user):
    unuk, regional = demo("unuk-2006"), as_user("regional")
    refresh(unuk.pk)
    download = regional.get("/seasons/unuk-2006/report.docx")
    assert download["Content-Disposition"] == 'attachment; filename="unuk-2006.docx"'
    document = docx.Document(io.BytesIO(download.content))
    paragraphs = [paragraph.text for paragraph in document.paragraphs]
    text = " ".join(paragraphs)
    assert re.search(r"large Chinook salmon is estimated at 5,645 \(SE = (4[6-9]|50)\d\)", text)
    assert "peak count was 940, or 16.7% of the escapement" in text
    assert "expansion factor of 6.01" in text
    assert "equal proportions passed (χ² = 2.048, df = 6, P = 0.915)" in text
    assert re.search(r"Those of mixing .* and complete mixing \(χ² = 13.663, .*\) failed", text)
    assert "Sex was misjudged for some fish at the set net." in text
    assert "PRELIMINARY" in document.sections[0].header.paragraphs[0].text

    rows = [
        [cell.text for cell in row.cells] for table in document.tables[:24] for row in table.rows
    ]
    assert ["Never seen", "1,412", "4,214", "N − M − C + R"] in rows  # its Table 1
    assert ["", "Fish", "221", "3,197", "1,209", "631", "5,258"] in rows  # males, Appendix A4
    figures = [
        paragraph for paragraph in paragraphs if re.fullmatch(r"Figure \d+\.—[^\t]*", paragraph)
    ]
    assert len(document.inline_shapes) == len(figures) >= 4

    page = words(regional.get("/seasons/unuk-2006/report/"))
    page = "".join(page.split())
    for paragraph in paragraphs[paragraphs.index("Abstract") :]:
        assert "".join(paragraph.split()).removesuffix(".") in page


@pytest.mark.parametrize(
    ("slug", "done", "not_done"),
    [
        (
            "unuk-2006",
            ["Chapman's form", "1/φ", "set gillnet"],
            ["Darroch", "egg", "harvest", "wire"],
        ),
        (
            "chena-1991",
            ["electrofishing", "egg production", "pointed to Darroch"],
            ["1/φ", "size class"],
        ),
        ("blossom-2005", ["rod and reel", "both events", "unreliable"], ["1/φ", "punch", "egg"]),
    ],
)
def test_the_report_describes_only_what_was_done(demo, slug, done, not_done):
    text = prose(demo(slug))
    assert [phrase for phrase in done if phrase not in text] == []
    assert [phrase for phrase in not_done if phrase in text] == []


def test_with_darroch_chosen_chapman_is_not_described(demo):
    chena = demo("chena-1991")
    change_protocol(season=chena, author="leader", decisions={}, replicates=100)
    text = prose(chena)
    assert "after Darroch (1961)" in text
    assert "Darroch, J. N. 1961." in text
    assert "estimated at 3,187 (SE" in text  # as SPAS gives
    assert "Chapman" not in text
    assert "Buckland" not in text


def test_a_season_with_no_marking_reports_composition_and_no_abundance(season):
    for sex in "MMF":
        enter(season, sex=sex, length_mm=800, age="1.3")
    text = prose(season)
    assert "Females made up 33.3%" in text
    assert "No abundance could be estimated" in text
    assert not re.search("Chapman|bootstrap|Kolmogorov|Goodman", text)


def test_the_report_is_final_only_when_locked_and_cites_each_exhibit_in_order(people):
    season = season_at("finished")
    report = compose(refresh(season.pk))
    text = " ".join(block.text for block in report.blocks if block.kind == "paragraph")
    assert report.status == ""
    assert "less the harvest" in text
    assert "coded wire tag marked fraction" in text
    cited = [label for block in report.blocks for label in labels_cited(block)]
    for series in "Table", "Figure", "Appendix":
        placed = [b.label for b in report.blocks if b.label and b.label.series == series]
        assert [label.position for label in placed] == list(range(1, len(placed) + 1))
        assert [label for label in dict.fromkeys(cited) if label.series == series] == placed
    change_protocol(season=season, author="leader", finished=False)
    assert "not locked" in compose(refresh(season.pk)).status


def test_the_command_computes_a_stale_estimate_and_writes_the_file(
    transactional_db, season, tmp_path
):
    enter(season, "captures", tag_number="1", length_mm=800)
    said = call_command("report", season.slug, tmp_path / "report.docx", stdout=io.StringIO())
    assert "marked preliminary" in said
    text = " ".join(p.text for p in docx.Document(str(tmp_path / "report.docx")).paragraphs)
    assert "crews caught fish by drift gillnet on 20 June" in text

    for slug, file, message in (
        ("nile-2022", "report.docx", 'There is no season "nile-2022"'),
        (season.slug, "report.pdf", "end its name with .docx"),
        (season.slug, "missing/report.docx", "There is no folder"),
    ):
        with pytest.raises(CommandError, match=message):
            call_command("report", slug, tmp_path / file)


def test_the_catch_rate_fallback_is_named_and_no_bootstrap_is_claimed(season, as_user):
    for _ in range(10):
        enter(season, length_mm=800)
    past = [(2019, 5, 1600), (2020, 10, 2800), (2021, 15, 4600)]  # a slope of 300
    history = [dict(zip(("year", "fish_per_day", "estimate"), each, strict=True)) for each in past]
    fallback = {"sites": ["Kelsall River"], "history": history}
    change_protocol(season=season, author="leader", catch_rate=fallback, escapement_goal=[1, 5000])
    change_protocol(season=season, author="leader", finished=True)
    for text in prose(season), words(as_user("crew").get(season.get_absolute_url())):
        assert "3,000" in text
        assert "the survey catch rate" in text
        assert "bootstrap" not in text
    fitted = table(compose(refresh(season.pk)), "against the catch rate")
    assert [row["From the catch rate"] for row in fitted] == ["1,500", "3,000", "4,500", "3,000"]


def test_stored_years_are_set_side_by_side(season):
    earlier = start_season(protocol=season.protocol.changed(slug="chilkat-2021", year=2021))
    for each, counts in (earlier, (30, 10)), (season, (20, 60)):
        for tag, length in enumerate((800, 900), 1):
            marked = {"date": f"{each.year}-06-2{2 * tag}", "sex": "F", "tag_number": str(tag)}
            enter(each, "captures", length_mm=length, **marked)
        day = f"{each.year}-08-10"
        enter(each, date=day, length_mm=820, sex="F", age="1.3", tag_number="1")
        enter(each, date=day, length_mm=700, sex="F", age="1.3")
        for site, live in zip(("Kelsall River", "Tahini River"), counts, strict=True):
            enter(each, "peak_surveys", date=day, site=site, live=live)
        report = compose(refresh(each.pk))
    assert [row["cells"] for row in table(report, "share of the peak count")] == [
        ["2021", "30 (75%)", "10 (25%)", "40"],
        ["2022", "20 (25%)", "60 (75%)", "80"],
    ]
    dates = table(report, "by year and place of recapture")
    assert [row["cells"] for row in dates if row["Year"]] == [
        [year, "Date", "23 Jun", "22 Jun"] for year in ("2021", "2022")
    ]
    # The recapture once, at the 800 mm of its release, and the unmarked fish of 700 mm.
    assert table(report, "in both events together")[0]["cells"][:4] == [
        "Females",
        "1.3",
        "2",
        "750",
    ]


def test_the_pace_of_marking_is_drawn_against_past_years(season):
    timed = {"mean_marking_date": dt.date(2021, 6, 20), "marking_sd_days": 5, "marked": 100}
    PastYear.objects.create(project=season.project, year=2021, **timed)
    enter(season, "captures", tag_number="1", length_mm=800)
    blocks = compose(refresh(season.pk)).blocks
    (pace,) = (block.chart for block in blocks if "Cumulative marks" in block.caption)
    # Half a day past the mean is 0.1 SD, below which lies 54% of a normal curve.
    assert [cell.text for cell in pace.table.rows[0].cells] == ["20 Jun", "1", "1", "54"]


def test_chenas_abstract_carries_its_doubts_and_its_eggs(demo):
    report = compose(refresh(demo("chena-1991").pk))
    abstract = section(report, "Abstract")
    assert "Chinook salmon Oncorhynchus tshawytscha" in abstract
    assert re.search(r"3,025 .* All three consistency tests fail.* 8,\d{3},\d{3} eggs", abstract)
    assert "all fish" not in " ".join(block.text + block.caption for block in report.blocks)
    sexes = table(report, "Marked fish that were and were not")
    assert [row["cells"][:4] for row in sexes[:2]] == [  # its Table 3
        ["Males", "417", "51", "366"],
        ["Females", "195", "27", "168"],
    ]
    pooled = table(report, "in both events together")  # its Table 6 has 339 fish
    assert sum(int(row["Measured"]) for row in pooled) == 2 * 339  # by sex, and both sexes
    by_sex = [b.chart for b in report.blocks if b.chart and b.caption.endswith("by sex")]
    males = [bars.shade for chart in by_sex for bars in chart.layers if bars.label == "Males"]
    assert males == [males[0]] * 2  # though only event 2 has unsexed fish
    mixing = next(row for row in table(report, "Assumptions") if "mixed" in row["Assumption"])
    assert mixing["What was found"].startswith("In doubt.")
    assert "far less precise" in section(report, "Abundance")
    assert "far less precise" not in section(report, "Age, sex and length")
    prompts = [b for a, b in pairwise(report.blocks) if b.kind == "prompt" and a.kind == "heading"]
    assert len(prompts) == 4


def test_a_general_reason_stands_by_its_decision_only_if_there_is_one(demo):
    unuk, note = demo("unuk-2006"), "Sex was misjudged"
    report = compose(refresh(unuk.pk))
    assert note in section(report, "Age, sex and length")
    assert note not in section(report, "Abundance")

    decided = unuk.protocol.decisions.model_dump() | {"estimator": "chapman"}
    objectives = {"relative_precision": 0.1, "marks": 800}
    change_protocol(
        season=unuk, author="x", decisions=decided, objectives=objectives, replicates=300
    )
    report = compose(refresh(unuk.pk))
    assert note in section(report, "Decisions")
    assert note not in section(report, "Abundance") + section(report, "Age, sex and length")
    # An SE of 490 in 5,645 is 14% at 90% confidence, and 853 large fish were marked.
    assert [row["Met"] for row in table(report, "Objectives")][1:3] == ["Not yet", "Yes"]


def test_the_methods_use_a_projects_own_gear_marks_and_columns(season):
    vial = {"table": "captures", "name": "vial", "label": "Genetic vial"}
    own = {"gears": {"marking": ["tangle net"]}, "tag_types": ["disc"], "columns": [vial]}
    change_protocol(season=season, author="leader", second_mark="anal fin clip", **own)
    marks = {"tag_type": "disc", "tag_number": "1", "upper_punch": "Y"}
    enter(season, "captures", gear="tangle net", length_mm=800, vial="A1", **marks)
    text = prose(season)
    assert "caught fish by tangle net" in text
    assert "a numbered disc tag and an anal fin clip" in text
    assert "also asked for “Genetic vial”" in text
    assert "punch" not in text


def test_rows_newer_than_the_estimate_are_kept_out_of_its_report(season):
    enter(season, "captures", tag_number="1", length_mm=800)
    refresh(season.pk)
    enter(season, "captures", tag_number="2", length_mm=800)
    report = compose(Estimate.of(Season.objects.get(pk=season.pk)))
    assert "has changed since" in report.status
    assert "Crews caught 1 " in section(report, "Results")
    assert table(report, "Catch in event 1 by site") == []
    assert table(compose(refresh(season.pk)), "Catch in event 1 by site")[-1]["Caught"] == "2"
