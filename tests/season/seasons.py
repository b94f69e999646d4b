"""Seasons for tests: the three published ones, and small ones written out in a test."""

import tomllib
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[2]
HISTORY = ROOT / "tests" / "data" / "history"


def published(slug):
    folder = ROOT / "escapement" / "demo" / "seasons" / slug
    tables = {
        path.stem: pd.read_csv(path, dtype=str, keep_default_na=False)
        for path in folder.glob("*.csv")
    }
    return tables, tomllib.loads((folder / "season.toml").read_text(encoding="utf-8"))
