from typing import Any

from django.apps import AppConfig

from fieldforms import hooks


class AnalysisConfig(AppConfig):
    name = "analysis"

    def ready(self) -> None:
        hooks.estimator_names.register(_estimator_names)
        hooks.headcounts.register(_headcounts)


# Both import late, or every command would wait half a second for pandas.


def _estimator_names() -> list[str]:
    from analysis.season.estimators import choosable_estimators

    return choosable_estimators()


def _headcounts(*arguments: Any) -> hooks.Headcounts:
    from analysis.dashboard.import_counts import headcounts

    return headcounts(*arguments)
