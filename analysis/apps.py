from typing import TYPE_CHECKING

from django.apps import AppConfig

from fieldforms import hooks

if TYPE_CHECKING:
    from fieldforms.imports.preview import Preview


class AnalysisConfig(AppConfig):
    name = "analysis"

    def ready(self) -> None:
        hooks.estimator_names.register(_estimator_names)
        hooks.count_changes.register(_count_changes)


# Both import late, or every command would wait half a second for pandas.


def _estimator_names() -> list[str]:
    from analysis.season.estimators import choosable_estimators

    return choosable_estimators()


def _count_changes(preview: "Preview") -> hooks.CountChanges:
    from analysis.dashboard.import_counts import count_changes

    return count_changes(preview)
