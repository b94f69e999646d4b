"""A project's names for its own columns never collide with the names that pages use."""

import json
import re

import pytest

from fieldforms.services.seasons import change_protocol
from tests.cast import ROOT, edit, enter, stored


def fish_with(season, name):
    column = {"table": "spawning_ground", "name": name}
    change_protocol(season=season, author="leader", columns=[column])
    fish = enter(season, length_mm=700, **{name: "1"})
    return fish, f"/seasons/{season.slug}/rows/spawning_ground/{fish.row_id}/"


@pytest.mark.parametrize("name", ["seen", "void", "items", "csrfmiddlewaretoken", "visible_fields"])
def test_the_row_page_saves_only_what_was_typed(as_user, season, name):
    fish, url = fish_with(season, name)
    leader = as_user("leader")
    page = leader.get(url)
    assert f'name="own-{name}"' in page.text
    form = page.context["form"]
    shown = {field.html_name: "" if field.value() is None else field.value() for field in form}
    edit(fish, by="crew", length_mm=710)
    assert leader.post(url, shown | {"comment": "Scarred"}, follow=True).status_code == 200
    (saved,) = stored(season)
    assert (saved["length_mm"], saved["comment"], saved[name]) == (710, "Scarred", "1")
    assert not saved["voided"]

    leader.post(url, shown | {f"own-{name}": "2"})
    assert stored(season)[0][name] == "2"


def test_an_own_column_may_still_be_posted_under_its_bare_name(as_user, season):
    fish, url = fish_with(season, "vial")
    cells = {name: cell for name, cell in fish.cells().items() if cell is not None}
    as_user("leader").post(url, cells | {"seen": json.dumps(cells), "vial": "2"})
    assert stored(season)[0]["vial"] == "2"


def test_no_template_looks_up_items_as_a_key():
    templates = [path for path in (ROOT / "templates").rglob("*") if path.is_file()]
    assert templates
    assert [p.name for p in templates if re.search(r"\.items\b", p.read_text("utf-8"))] == []
