from django.apps import apps
from django.db import transaction

from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from fieldforms.models import Season
from tests.cast import DEMO_SEASONS, enter
from tests.reuse import reused


def everything():
    """Every row of every table, but for what a copy is given anew."""
    renewed = ("id", "project_id", "season_id", "edition")
    return {
        model: [
            {name: cell for name, cell in row.items() if name not in renewed}
            for row in model._base_manager.order_by("pk").values()
        ]
        for model in apps.get_models()
    }


def test_a_reused_season_is_the_one_that_the_write_path_stored(db):
    def store():
        season = load_season(read_folder(DEMO_SEASONS / "blossom-2005"))[0]
        enter(season, site="km 10+", date="2005-08-20", length_mm=1500)
        assert season.flags.exists()
        return season

    key = object()
    with transaction.atomic():
        reused(key, store)
        stored = everything()
        transaction.set_rollback(True)
    assert not Season.objects.exists()
    reused(key, store=None)
    assert everything() == stored
