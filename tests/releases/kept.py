import gzip
import json
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/stored.json.gz"))
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def unpacked(path):
    content = gzip.decompress(path.read_bytes())
    return json.loads(content) if path.name.endswith(".json.gz") else content
