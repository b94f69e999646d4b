import shutil

import pytest

from tests.fieldforms.reading.alder import CAPTURES, GROUNDS
from tests.fieldforms.reading.folders import CASES


@pytest.fixture
def write(tmp_path):
    shutil.copy(CASES / "tag-heading" / "season.toml", tmp_path)

    def write(grounds=GROUNDS, captures=CAPTURES):
        for name, columns in ("captures", captures), ("spawning_ground", grounds):
            lines = [columns, *zip(*columns.values(), strict=True)]
            text = "".join("\t".join(map(str, line)) + "\n" for line in lines)
            (tmp_path / f"{name}.tsv").write_text(text, "utf-8")
        return tmp_path

    return write
