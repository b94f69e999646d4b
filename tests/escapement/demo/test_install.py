import json
import sqlite3
from contextlib import closing


def test_unuk_is_final_and_the_other_seasons_are_open_to_a_visitor(demo_home):
    [database] = demo_home.glob("*.sqlite3")
    with closing(sqlite3.connect(f"file:{database}?immutable=1", uri=True)) as connection:
        seasons = connection.execute("SELECT slug, settings FROM fieldforms_season").fetchall()
    locked = {slug: json.loads(settings)["finished"] for slug, settings in seasons}
    assert locked == {
        "blossom-2005": False,
        "chena-1991": False,
        "simulated-2025": False,
        "unuk-2006": True,
    }
