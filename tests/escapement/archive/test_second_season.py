"""Loading an archive of a year for which the project already has another season."""

import pytest

from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import start_season
from tests.cast import CHILKAT
from tests.escapement.archive.copies import ArchiveStore, empty_installation
from tests.escapement.archive.test_loading import offer


@pytest.mark.parametrize(("year", "warned"), [(2022, True), (2021, False)])
def test_the_preview_warns_of_a_second_season_of_one_year(season, as_user, tmp_path, year, warned):
    with empty_installation():
        camps = start_season(protocol=read_protocol(CHILKAT | {"slug": "camp", "year": year}))
        archive = ArchiveStore(tmp_path).archive(camps)
    assert ("starts a second season" in offer(as_user("leader"), archive).text) is warned
