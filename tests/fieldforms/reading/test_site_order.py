"""The reader and the analysis may not import each other, and each puts unlisted sites in order."""

import pandas as pd

from analysis.season import analyse
from fieldforms.protocol import read_protocol
from fieldforms.reading.cells.sites import Sites

IN_ORDER = ["2 Mile", "10 Mile", "alder Creek", "Birch Creek", "km 9", "KM 10", "km 10b", "km 100"]
AS_MET = sorted(IN_ORDER)
PROTOCOL = {
    "slug": "alder-2024",
    "project": "Alder River Chinook",
    "year": 2024,
    "replicates": 100,
    "size_classes": [{"name": "all", "min_mm": 0}],
}


def test_the_reader_lists_new_sites_by_name_and_number():
    sites = Sites(read_protocol(PROTOCOL))
    for name in AS_MET:
        sites.add(name)
    assert [site.name for site in sites.with_new_sites().sites] == IN_ORDER


def test_the_analysis_gives_its_strata_the_same_order():
    tags = [str(tag) for tag in range(1, len(AS_MET) + 1)]
    tables = {
        "captures": pd.DataFrame({"date": "2024-06-14", "site": "Eddy", "tag_number": tags}),
        "spawning_ground": pd.DataFrame({"date": "2024-08-14", "site": AS_MET, "tag_number": tags}),
    }
    assert analyse(tables, PROTOCOL)["classes"]["all"]["strata"]["recovery"] == IN_ORDER
