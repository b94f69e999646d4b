import tomllib
from pathlib import Path

TABLE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
CASES, CELLS, TODAY = TABLE["cases"], TABLE["cells"], TABLE["today"]


def rows_of(case):
    """A case's rows with their usual cells. TOML has no null, so "" stands for a blank."""
    rows = [TABLE["usual"].get(row["table"], {}) | row for row in case["rows"]]
    return [{name: None if cell == "" else cell for name, cell in row.items()} for row in rows]
