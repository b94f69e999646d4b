"""The Django app's configuration."""

from collections.abc import Sequence

from django.apps import AppConfig
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class FieldformsConfig(AppConfig):
    name = "fieldforms"

    def ready(self) -> None:
        post_migrate.connect(_recheck_after_migration, sender=self)


def _recheck_after_migration(plan: Sequence[object] = (), **details: object) -> None:
    """Check every open season again, once a migration has brought the database up to date.

    Flags that an earlier release stored would otherwise stay until their rows changed. So a release
    that adds or changes a check needs a migration, even an empty one.
    """
    from fieldforms.services.seasons import check_open_seasons  # which needs the models

    if not plan:
        return
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(
        executor.loader.graph.leaf_nodes()
    ):  # no migration is left to run
        check_open_seasons()
