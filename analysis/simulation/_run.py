"""The true run: every fish, and what happens to it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from analysis.simulation import _river as river
from analysis.simulation._scenario import Scenario

Flags = NDArray[np.bool_]
Ints = NDArray[np.int64]

# For ages 1.1 to 1.4. The figures are invented, to resemble Southeast Alaska Chinook.
_AGE_SHARE = (0.05, 0.33, 0.40, 0.22)
_FEMALE_SHARE = np.array([0, 0.03, 0.45, 0.70])
_MEAN_MM, _SD_MM = np.array([400, 615, 780, 885]), np.array([40, 55, 55, 55])
_MIN_FEMALE_MM = 550


@dataclass(frozen=True)
class Truth:
    """The run as it reached the marking site, and the fish of each class that lived to spawn."""

    total: int
    classes: dict[str, int]
    ages: dict[str, int]
    sexes: dict[str, int]
    escapement: dict[str, int]
    cwt_fraction: float


class Run:
    """Every fish in the run, seen or not, as arrays with one entry for each fish."""

    def __init__(self, scenario: Scenario, rng: np.random.Generator) -> None:
        self.scenario, self._rng, size = scenario, rng, scenario.run
        age = rng.choice(len(_AGE_SHARE), size, p=_AGE_SHARE)
        self.ocean_age: Ints = age + 1
        length = _MEAN_MM[age] + _SD_MM[age] * rng.standard_normal(size).clip(-3, 3)
        self.length: Ints = (length / 5).round().astype(np.int64) * 5
        self.female = self._bernoulli(_FEMALE_SHARE[age] * (self.length >= _MIN_FEMALE_MM))
        self.size_class = np.searchsorted([*river.SIZE_CLASSES.values()], self.length, "right") - 1
        self.clipped = self._bernoulli(0.1)
        self.wired = self.clipped & self._bernoulli(0.9)

        self.passage_day: Ints = (rng.beta(2, 2, size) * river.MARKING_DAYS).astype(np.int64)
        period = self.passage_day // river.PERIOD_DAYS
        anywhere = rng.integers(len(river.TRIBUTARIES), size=size)
        self.tributary: Ints = np.where(
            self._bernoulli(0.8 * scenario.uneven_mixing), period, anywhere
        )

        self.caught = self._draw_sample(
            scenario.capture_rate, scenario.capture_selectivity, period, scenario.capture_dome
        )
        self.caught &= ~river.flooded(self.passage_day, 1, scenario)
        small = self.length < river.TAKE_HEAD_UNDER_MM
        self.sacrificed = self.caught & self.clipped & (small | ~self.wired)
        self.injured = self.caught & ~self.sacrificed & self._bernoulli(0.004)
        self.marked = self.caught & ~self.sacrificed & ~self.injured
        self.left_the_river = self.marked & self._bernoulli(0.004)
        self.lost_tag = self.marked & self._bernoulli(scenario.tag_loss)

        upriver = ~self.sacrificed & ~self.left_the_river
        self.harvested = upriver & self._bernoulli(scenario.harvest_rate)
        self.spawned = upriver & ~self.harvested
        self.inspected = self.spawned & self._draw_sample(
            scenario.inspection_rate, scenario.inspection_selectivity, self.tributary
        )

    def truth(self) -> Truth:
        """Return the true totals that an analysis should recover."""

        def tally(labels: list[str], codes: Ints) -> dict[str, int]:
            counts = np.bincount(codes, minlength=len(labels)).tolist()
            return dict(zip(labels, counts, strict=True))

        return Truth(
            total=self.scenario.run,
            classes=tally([*river.SIZE_CLASSES], self.size_class),
            ages=tally(["1.1", "1.2", "1.3", "1.4"], self.ocean_age - 1),
            sexes=tally(["M", "F"], self.female.astype(np.int64)),
            escapement=tally([*river.SIZE_CLASSES], self.size_class[self.spawned]),
            cwt_fraction=float(self.wired.sum() / max(self.scenario.run, 1)),
        )

    def _draw_sample(
        self, rate: float, selectivity: float, stratum: Ints, dome: float = 0
    ) -> Flags:
        """Draw which fish an event catches, by a logistic model of length and stratum.

        `rate` holds for a 730 mm fish, the run's mean, in the middle stratum.
        """
        by_length = (
            selectivity * (self.length - 730) / 100 - dome * ((self.length - 730) / 100) ** 2
        )
        by_stratum = self.scenario.uneven_mixing * (1 - stratum)
        return self._bernoulli(expit(logit(rate) + by_length + by_stratum))

    def _bernoulli(self, probability: float | NDArray[np.float64]) -> Flags:
        """Draw a Bernoulli trial for each fish."""
        return self._rng.random(self.scenario.run) < probability
