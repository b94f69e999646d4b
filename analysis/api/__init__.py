"""The REST API of the results."""

from analysis.api.estimate import EstimateView

__all__ = ["EstimateView"]
