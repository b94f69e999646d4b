"""The models as they were after some migrations, whatever the code has become."""

from collections.abc import Iterable

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

from fieldforms.errors import InputError

FORMAT, VERSION, MANIFEST = "escapement-backup", 1, "backup.json"
# A session is a key to the installation, and is signed with a secret that stays behind.
NOT_BACKED_UP = ("sessions.session",)

Migration = tuple[str, str]


class Schema:
    def __init__(self, applied: Iterable[Migration], *, whose: str) -> None:
        loader = MigrationLoader(None)
        graph, self.applied = loader.graph, sorted(applied)
        replaced = {key for migration in loader.replacements.values() for key in migration.replaces}
        known = {*graph.nodes, *replaced}
        for app, name in self.applied:
            if app in loader.migrated_apps and (app, name) not in known:
                raise InputError(
                    f"{whose} comes from a newer Escapement (it has the migration {app}.{name}). "
                    "Upgrade this one first."
                )
        self.migrations = [key for key in self.applied if key in graph.nodes]
        self.is_current = len(self.migrations) == len(graph.nodes)
        # Those that no other needs. Told of an earlier one too, Django would turn back to it.
        earlier = {parent.key for key in self.migrations for parent in graph.node_map[key].parents}
        self.latest = [key for key in self.migrations if key not in earlier]
        apps = graph.make_state(self.migrations, real_apps=loader.unmigrated_apps).apps
        self.models: dict[str, type[models.Model]] = {
            model._meta.label_lower: model
            for model in apps.get_models(include_auto_created=True)
            if model._meta.managed and not model._meta.proxy
        }

    @classmethod
    def of_database(cls) -> "Schema":
        return cls(MigrationLoader(connection).applied_migrations, whose="The database")

    def holds_data(self) -> bool:
        """Whether anyone has begun to use the installation."""
        ours = (self.models.get(f"fieldforms.{name}") for name in ("user", "project"))
        return any(model._base_manager.exists() for model in ours if model)
