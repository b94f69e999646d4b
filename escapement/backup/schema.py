"""The backup format's constants, and the historical models that a backup is read with."""

from collections.abc import Iterable

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

from fieldforms.errors import InputError

FORMAT, VERSION, MANIFEST = "escapement-backup", 1, "backup.json"
# A session is a key to the installation, and is signed with a secret that is not backed up.
NOT_BACKED_UP = ("sessions.session",)

Migration = tuple[str, str]


class Schema:
    """The models as they were after a given set of migrations, whatever the code is now."""

    def __init__(self, applied: Iterable[Migration], *, source: str) -> None:
        loader = MigrationLoader(None)
        graph, self.applied = loader.graph, sorted(applied)
        replaced = {key for migration in loader.replacements.values() for key in migration.replaces}
        known = {*graph.nodes, *replaced}
        for app, name in self.applied:
            if app in loader.migrated_apps and (app, name) not in known:
                raise InputError(
                    f"{source} comes from a newer Escapement (it has the migration {app}.{name}). "
                    "Upgrade this one first."
                )
        self.migrations = [key for key in self.applied if key in graph.nodes]
        self.is_current = len(self.migrations) == len(graph.nodes)
        # The leaf migrations. Given an earlier one as a target too, Django would roll back to it.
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
        """Return the schema of the migrations applied to the database."""
        return cls(MigrationLoader(connection).applied_migrations, source="The database")

    def holds_data(self) -> bool:
        """Return whether the database has any user or project."""
        ours = (self.models.get(f"fieldforms.{name}") for name in ("user", "project"))
        return any(model._base_manager.exists() for model in ours if model)
