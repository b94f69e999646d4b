"""The joint model's one fit to a whole season, from which each class then takes its part."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from analysis import stats
from analysis.season._arrays import UNKNOWN, Floats, Ints
from analysis.season._protocol import random_stream
from analysis.season.cautions import Caution, Cautions, catalog
from analysis.season.counting.census import Sample
from analysis.season.estimators.joint_fish import JointFish
from analysis.season.experiment.abundance import Abundance, figure
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import CatchChance, JointFigure, JointModel, Share

NAME = "joint"


class JointRun:
    """The joint model fitted to a whole season.

    `fit` is None if the model could not be fitted, and `failure` then says why.
    """

    def __init__(self, season: CountedSeason) -> None:
        self._season, self.fish = season, JointFish(season)
        self.fit: stats.JointFit | None = None
        self.failure: Caution | None = None
        try:
            self.fit = self.fish.fit()
        except stats.NotEstimableError as error:
            self.failure = catalog.JOINT_MODEL_FAILED(problem=error.problem, advice=error.advice)

    @property
    def cautions(self) -> Cautions:
        if self.fit is None:
            return Cautions()
        cautions = Cautions(
            catalog.JOINT_MODEL_SIMPLIFIED(finding=str(each), cause=each.code)
            for each in self.fit.cautions
        )
        census = self._season.census
        if np.isnan(census.first.length).all() and np.isnan(census.second.length).all():
            cautions.append(catalog.JOINT_MODEL_WITHOUT_LENGTHS())
        return cautions

    def estimate(self, name: str) -> stats.JointEstimate | None:
        """Return a class's estimate, or None with no fit or no fish of that class in M or C."""
        position = self._season.protocol.class_names.index(name)
        if self.fit is None or position >= len(self.fit.classes):
            return None
        return self.fit.classes[position] if self.fit.classes[position].at_least else None

    def abundance(self, name: str) -> Abundance | None:
        position = self._season.protocol.class_names.index(name)
        if (estimate := self.estimate(name)) is None:
            return None
        return self._abundance(estimate, self._replicates.classes[position])

    def at_least(self, name: str) -> int | None:
        estimate = self.estimate(name)
        return self._season.marks_stayed.at_least(estimate.at_least) if estimate else None

    def figure(self, name: str) -> JointFigure | None:
        if (estimate := self.estimate(name)) is None:
            return None
        if self._season.protocol.marks_stayed:
            found = figure(self.abundance(name))
        else:  # avoid drawing replicates in a season that does not use them
            interval = [*estimate.ci] if estimate.ci else None
            found = {"estimate": estimate.value, "se": estimate.se, "ci": interval}
        at_least = self.at_least(name) if estimate.value is None else None
        return {**found, "at_least": at_least, "difference_p": None}

    def total(self) -> tuple[Abundance, list[str]] | None:
        """Return the run's abundance and the classes in it, or None if there is no estimate.

        The run may have an estimate even though a small class does not.
        """
        run = self.fit and self._abundance(self.fit.total, self._replicates.total)
        names = [name for name in self._season.protocol.class_names if self.estimate(name)]
        return (run, names) if run else None

    def shares(
        self, samples: Mapping[str, tuple[Sample, Ints]], purpose: str
    ) -> list[tuple[int, Share]]:
        """Return each category's share, given each class's sample and its fish's categories."""
        category = np.full(self.fish.size, UNKNOWN)
        for sample, categories in samples.values():
            known = categories != UNKNOWN
            category[self.fish.entries(sample)[known]] = categories[known]
        present, coded = np.unique(np.append(category, UNKNOWN), return_inverse=True)
        protocol = self._season.protocol
        found = self._replicates.composition(
            coded[:-1] - 1, rng=random_stream(protocol, NAME, purpose)
        )
        return [(int(present[share.category + 1]), self._share(share, found)) for share in found]

    def _share(self, share: stats.JointShare, among: list[stats.JointShare]) -> Share:
        fish = figure(self._abundance(share.abundance, share.replicates))
        names = self._season.protocol.class_names
        return {
            "size_class": None if share.size_class is None else names[share.size_class],
            "n": share.sampled,
            "sampled": sum(each.sampled for each in among if each.size_class == share.size_class),
            "proportion": share.proportion,
            "proportion_se": round(share.proportion_se, 6),
            "proportion_ci": [round(limit, 6) for limit in share.proportion_ci],
            **fish,
            "se_independent": None,
        }

    def as_result(self) -> JointModel:
        fit, strata = self.fit, self._season.strata
        if fit is None:
            problem = self.failure.message if self.failure else None
            return {"problem": problem, "by_sex": False, "chances": [], "cautions": []}
        chances = []
        for event, groups, labels in (
            (1, fit.marking_groups, strata.marking.labels),
            (2, fit.recovery_groups, strata.recovery.labels),
        ):
            chances.append(_catch_chance(fit.catch_curve(event=event), event, None))
            for group in groups if len(groups) > 1 else ():
                name = " + ".join(labels[position] for position in group)
                chances.append(
                    _catch_chance(fit.catch_curve(event=event, stratum=group[0]), event, name)
                )
        return {
            "problem": None,
            "by_sex": fit.by_sex,
            "chances": chances,
            "cautions": self.cautions.messages,
        }

    @cached_property
    def _replicates(self) -> stats.JointReplicates:
        assert self.fit
        protocol = self._season.protocol
        return self.fit.replicates(protocol.replicates, rng=random_stream(protocol, NAME))

    def _abundance(self, estimate: stats.JointEstimate, replicates: Floats) -> Abundance | None:
        if estimate.value is None or estimate.se is None:
            return None
        run = Abundance(NAME, estimate.value, estimate.se, replicates, interval=estimate.ci)
        return self._season.marks_stayed.abundance(run)


def _catch_chance(curve: stats.CatchCurve, event: int, stratum: str | None) -> CatchChance:
    # A stratum's curve has the shape of the whole run's, so fewer points draw it.
    step = 3 if stratum else 1
    kept = slice(len(curve.chance) // 2 % step, None, step)
    lengths = [] if curve.length is None else curve.length[kept].round().astype(int).tolist()
    chance, low, high = (c[kept].round(4).tolist() for c in (curve.chance, curve.low, curve.high))
    return {
        "event": event,
        "stratum": stratum,
        "length_mm": lengths,
        "chance": chance,
        "low": low,
        "high": high,
    }
