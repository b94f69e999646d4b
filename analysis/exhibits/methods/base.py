"""The base class of an estimator's description."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from analysis.exhibits.drawing.table import Table
from analysis.exhibits.methods.references import Citation
from analysis.season.estimators.base import Estimator
from analysis.season.result import ClassResult, Result


class Passage:
    """A paragraph of the report's methods, and any formula that follows it.

    Its parts are joined in order. A `Table` among them is cited at that place.
    """

    def __init__(self, *parts: str | Citation | Table, formula: str = "") -> None:
        self.parts, self.formula = parts, formula


@dataclass(frozen=True)
class Alternative:
    """An estimate to show beside the one that is used."""

    label: str
    estimate: float | None
    se: float | None
    ci: list[float] | None = None
    note: str = ""


class Description(ABC):
    """The words for one estimator, made from a stored result. A subclass needs only `methods`."""

    estimator: ClassVar[type[Estimator]]
    #: If the estimator is not bootstrapped, what its SE and interval come from.
    interval_note: ClassVar[str] = ""

    @abstractmethod
    def methods(self, result: Result) -> list[Passage]:
        """Return how the estimator was used in this season, or nothing if it was not."""

    def alternatives(self, size: ClassResult) -> list[Alternative]:
        """Return its estimates of a class, other than the one that is used."""
        return []

    def basis(self, size: ClassResult, name: str) -> str:
        """Return a sentence that gives the counts behind a class's estimate."""
        return (
            f"It rests on {size['marked']:,} fish marked, {size['inspected']:,} inspected and "
            f"{size['recaptured']:,} recaptured."
        )

    def classes_estimated(self, result: Result) -> dict[str, ClassResult]:
        """Return the size classes whose estimates this estimator made."""
        return {
            name: size
            for name, size in result["classes"].items()
            if size["method"] == self.estimator.name and size["estimate"] is not None
        }


def used_in_a_stratum(estimator: type[Estimator], result: Result) -> bool:
    """Return whether an estimator was used within any length or sex stratum."""
    splits = (size["stratified"] for size in result["classes"].values())
    return any(part["method"] == estimator.name for s in splits if s for part in s["strata"])
