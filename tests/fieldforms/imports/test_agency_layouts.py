"""Each layout holds one event of an invented season. The other event is in our own columns."""

import datetime as dt

import pytest

from fieldforms.folders.reading import read_folder
from fieldforms.protocol import read_protocol
from fieldforms.protocol.toml import to_toml
from fieldforms.services.seasons import start_season
from tests.fieldforms.imports.agency_layouts import LAYOUTS, Layout
from tests.fieldforms.reading.folders import counts
from tests.fieldforms.reading.sheets import bring, preview

PROTOCOL = {
    "slug": "alder-2024",
    "project": "Alder River Chinook",
    "year": 2024,
    "size_classes": [{"name": "medium", "min_mm": 440}, {"name": "large", "min_mm": 660}],
}
OURS = {
    "captures": Layout(
        "captures",
        "date,site,gear,length_mm,tag_number",
        "2024-{month:02}-{day},Eddy,weir,{mm},{tag}",
    ),
    "spawning_ground": Layout(
        "spawning_ground",
        "date,site,length_mm,tag_number,marked",
        "2024-{month:02}-{day},Creek,{mm},{tag},{marked}",
    ),
}


def sheet(layout, *, pit):
    """Fish 0 to 23 are marked, and 18 to 47 inspected. Every third is medium."""
    marking, lines = layout.table == "captures", [layout.header]
    for n in range(24) if marking else range(18, 48):
        date, mm = dt.date(2024, 6 if marking else 8, 13 + n % 9), (700 if n % 3 else 450) + 4 * n
        tag = f"3DD.0077E1A2{n:02X}" if pit else 2700 + n
        cells = {"month": date.month, "day": date.day, "excel": date.toordinal() - 693594}
        cells |= {"mm": mm, "cm": mm / 10, "sea": 3 if n % 3 else 2, "reach": 1 + n % 2}
        cells |= {"sex": "MF"[n % 2], "sex_code": 1 + n % 2, "sex_word": ("Male", "Female")[n % 2]}
        cells |= {"tag": tag if n < 24 else "", "marked": "Y" if n < 24 else "N"}
        lines.append(layout.line.format(card=1 + n // 10, place=1 + n % 10, serial=n + 5, **cells))
    return "\n".join([*lines, *layout.strangers])


def answer_all(season, content, layout):
    answers, asked = {"form": layout.table}, []
    while questions := (shown := preview(season, content, answers)).findings.open_questions:
        for question in questions:
            assert question.key not in answers, question
            answers[question.key] = layout.answers.get(question.key, question.suggestion)
            for value, suggestion in question.values.items():
                key = f"value:{question.key.partition(':')[2]}:{value}"
                answers[key] = layout.answers.get(key, suggestion)
            given = [
                answers[key] for key in answers if key.endswith((question.key, *question.values))
            ]
            assert any(given), question
        asked += [question.text for question in questions]
    return shown, answers, asked


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_takes_few_questions_and_its_saved_answers_serve_a_command(name, db, tmp_path):
    layout = LAYOUTS[name]
    (ours,) = (each for each in OURS.values() if each.table != layout.table)
    theirs, others = (sheet(each, pit=name == "PTAGIS") for each in (layout, ours))
    right = (
        {"all": [24, 30, 6]} if name == "PTAGIS" else {"medium": [8, 10, 2], "large": [16, 20, 4]}
    )
    if name == "ADF&G Yukon":
        right = {"medium": [8, 10, 0], "large": [16, 20, 0]}
    season = start_season(protocol=read_protocol(PROTOCOL | layout.protocol))
    bring(season, others, answer_all(season, others, ours)[1], "ours.csv")

    assert preview(season, theirs).form.table in OURS
    shown, answers, asked = answer_all(season, theirs, layout)
    assert len(asked) <= 5, asked
    after = {size: [n for _, n in pairs] for size, pairs in shown.count_changes(shown.plan)}
    assert after == right
    saved = bring(season, theirs, answers).account["answers"]

    (tmp_path / "season.toml").write_text(f"{to_toml(season.protocol)}\n{saved}")
    (tmp_path / f"{layout.table}.csv").write_text(theirs)
    (tmp_path / f"{ours.table}.csv").write_text(others)
    assert counts(read_folder(tmp_path)) == right
