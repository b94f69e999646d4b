"""The choice of an estimator for each size class."""

from collections.abc import Mapping

from analysis.season._errors import require
from analysis.season.estimators import ESTIMATORS, choosable_estimators
from analysis.season.estimators.base import Estimator, Part, WholeRun
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.season import CountedSeason
from fieldforms.protocol import SizeClass


class SizeClassEstimate:
    """One size class's estimate, and the choice of estimator behind it.

    `recommended` follows from the tests, and `requested` from the leader's decisions. `wanted` is
    the request if there is one, and otherwise the recommendation. `used` differs from `wanted` only
    if that could not be fitted.
    """

    def __init__(
        self, season: CountedSeason, definition: SizeClass, others: Mapping[str, Estimator]
    ) -> None:
        self.name, protocol = definition.name, season.protocol
        group = season.census.size_class(protocol.class_names.index(self.name))
        self.experiment = Experiment(season, group, self.name)
        self.candidates = [
            kind(definition, self.experiment, others) for kind in ESTIMATORS.values()
        ]

        self.recommended = next(
            each for each in self.candidates[::-1] if each.recommended_because()
        )
        # An estimator that the leader names outranks one that other decisions only imply.
        named_first = sorted(self.candidates, key=lambda e: e.name != protocol.decisions.estimator)
        self.requested = next((each for each in named_first if each.is_requested()), None)
        self.used = self.wanted = self.requested or self.recommended
        if self.wanted.choosable and not (
            self.wanted.fitted.abundance or self.wanted.fitted.whole_run
        ):
            pooled = next(each for each in self.candidates if each.pooled)
            self.used = pooled if self.recommended.choosable else self.recommended
        self.fit = self.used.fitted
        self.abundance = self.fit.abundance
        source = self.fit.source or self.experiment.source
        #: Its strata, or else the whole class.
        self.parts = self.fit.strata or [Part(self.name, self.experiment, self.abundance, source)]

    @property
    def rests_on_few_recaptures(self) -> bool:
        return self.experiment.few_recaptures and self.used.from_recaptures


def whole_run(classes: list[SizeClassEstimate]) -> WholeRun | None:
    """Return the single fit behind every class, or None if they were fitted separately."""
    return classes[0].fit.whole_run


def estimate_classes(season: CountedSeason) -> list[SizeClassEstimate]:
    """Estimate every size class, and return them in the protocol's order.

    A class that is scaled from others is fitted after them.
    """
    require("estimator", season.protocol.decisions.estimator, choosable_estimators())
    done: dict[str, SizeClassEstimate] = {}
    waiting = {each.name: each for each in season.protocol.size_classes}
    while waiting:
        ready = [name for name, each in waiting.items() if not waiting.keys() & each.fraction_of]
        others = {name: each.used for name, each in done.items()}
        # Classes that refer to one another are never ready; each then says what it lacks.
        for name in ready or list(waiting):
            done[name] = SizeClassEstimate(season, waiting.pop(name), others)
    return [done[name] for name in season.protocol.class_names]
