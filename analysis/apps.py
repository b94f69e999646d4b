from django.apps import AppConfig

from fieldforms.protocol import Decisions


class AnalysisConfig(AppConfig):
    name = "analysis"

    def ready(self) -> None:
        Decisions.estimators = _estimators


def _estimators() -> list[str]:
    from analysis.season import choosable_estimators  # pandas takes half a second to import

    return choosable_estimators()
