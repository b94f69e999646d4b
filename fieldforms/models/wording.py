"""Short descriptions of rows, for messages and pages."""

import datetime as dt

from fieldforms.columns import Cells, known
from fieldforms.models import FORMS


def describe_row(cells: Cells) -> str:
    """Describe a row as a crew would: "Spawning ground, 20 Aug, km 10+, fish 14, F, 815 mm"."""
    parts = [FORMS[cells["table"]].title]
    if known(cells.get("date")):
        day = dt.date.fromisoformat(cells["date"])
        parts.append(f"{day.day} {day:%b}")
    wording = {
        "site": "{}",
        "fish_number": "fish {}",
        "sex": "{}",
        "length_mm": "{} mm",
        "tag_number": "tag {}",
    }
    parts += [
        words.format(cells[name]) for name, words in wording.items() if known(cells.get(name))
    ]
    return ", ".join(parts)
