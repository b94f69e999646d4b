from collections.abc import Sequence

from django.apps import AppConfig
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class FieldformsConfig(AppConfig):
    name = "fieldforms"

    def ready(self) -> None:
        post_migrate.connect(_after_migrating, sender=self)


def _after_migrating(plan: Sequence[object] = (), **details: object) -> None:
    """Flags that an earlier release stored would otherwise stand until their rows changed."""
    from fieldforms.services.seasons import check_open_seasons  # which needs the models

    if not plan:
        return
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):  # the models fit the tables
        check_open_seasons()
