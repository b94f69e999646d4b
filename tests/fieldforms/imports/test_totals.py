"""The totals on the preview page, which a leader checks against the paper."""

import pytest

from fieldforms.models import FORMS
from fieldforms.services.seasons import change_protocol
from tests.fieldforms.imports.pages import confirm
from tests.fieldforms.reading.sheets import bring, preview

UPLOAD = "/seasons/chilkat-2022/data/import/"


def totals_on_page(client, sheet):
    page = client.post(UPLOAD, {"pasted": sheet}, follow=True)
    if "preview" not in page.context:
        page = confirm(client, page)
    preview = page.context["preview"]
    assert preview.findings.open_questions == []
    assert f"<strong>{preview.totals()}.</strong>" in page.text
    return preview.totals()


@pytest.mark.parametrize(
    ("declared", "text", "cell"),
    [
        ({"kind": "text"}, "a sow and two cubs", "a sow and two cubs"),
        ({"kind": "integer"}, "3", 3),
        ({"kind": "number"}, "2.5", 2.5),
        ({"kind": "choice", "choices": ["few", "many"]}, "few", "few"),
        ({"kind": "yes/no"}, "Y", "Y"),
    ],
    ids=["text", "integer", "number", "choice", "yes/no"],
)
def test_a_label_does_not_make_an_own_column_a_count(as_user, season, declared, text, cell):
    bears = {"table": "drifts", "name": "bears", "label": "Count of bears", **declared}
    change_protocol(season=season, author="leader", columns=[bears])
    sheet = (
        "date,site,drift_number,chinook,Count of bears\n"
        f"2022-06-20,Gillnet,1,4,{text}\n"
        "2022-06-20,Gillnet,2,3,\n"
    )
    leader = as_user("leader")
    assert totals_on_page(leader, sheet) == "7 Chinook"
    assert preview(season, sheet).plan.added[0].row.cells["bears"] == cell


def test_counts_are_totalled_under_the_name_of_the_projects_species(as_user, season):
    change_protocol(season=season, author="leader", species="coho")
    sheet = (
        "date,site,net_hours,large_catch,chum,Bycatch of coho\n"
        "2022-06-20,Gillnet,8,4,1,2\n"
        "2022-06-21,Gillnet,8,3,NE,\n"
    )
    assert totals_on_page(as_user("leader"), sheet) == "7 large coho, 1 chum"


def test_the_columns_that_are_declared_as_counts():
    counts = {t: [n for n, c in form.columns.items() if c.count_of] for t, form in FORMS.items()}
    assert {table: " ".join(names) for table, names in counts.items() if names} == {
        "drifts": "chinook",
        "set_net_shifts": "large_chinook medium_chinook small_chinook chum pink sockeye coho",
        "cwt_days": "chin_examined chin_clipped jack_examined jack_clipped",
        "harvest": "fish",
        "peak_surveys": "live dead",
    }


def test_the_preview_of_a_harvest_shows_the_marks_that_it_puts_back_in_m(as_user, season):
    """Harvested fish leave M only while no harvest is on record to take off the run instead."""
    tags = range(1001, 1201)
    releases = "".join(f"2022-06-20,Gillnet,drift gillnet,{tag},800\n" for tag in tags)
    bring(season, "date,site,gear,tag_number,length_mm\n" + releases, {"form": "captures"})
    harvested = "".join(f"{tag},harvested,Creel survey\n" for tag in tags[:20])
    bring(season, "tag_number,cause,reason\n" + harvested, {"form": "exclusions"})
    sheet = {"form": "harvest", "pasted": "fishery,size_class,fish\nSport,large,100\n"}
    page = as_user("leader").post(UPLOAD, sheet, follow=True)
    assert dict(page.context["count_changes"])["large"] == [(180, 200), (0, 0), (0, 0)]
    assert "180 → <strong>200</strong>" in page.text
