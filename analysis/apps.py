from django.apps import AppConfig

from fieldforms.protocol import Decisions


class AnalysisConfig(AppConfig):
    name = "analysis"

    def ready(self) -> None:
        Decisions.estimators = _estimators


def _estimators() -> list[str]:
    # Imported late, since pandas takes half a second.
    from analysis.season.estimators import choosable_estimators

    return choosable_estimators()
