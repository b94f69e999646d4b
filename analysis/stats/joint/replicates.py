"""Parametric bootstrap replicates of the joint model, and composition within them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import PROBABILITY, generator_from
from analysis.stats._bootstrap import percentile_interval
from analysis.stats._results import Flags, Floats, Seed
from analysis.stats.joint.age_length_key import KeyedGroups, apply_key
from analysis.stats.joint.estimate import JointEstimate, clipped_exp, log_normal_estimate
from analysis.stats.joint.fish import validate_codes, validate_weights
from analysis.stats.joint.model import FittedModel, GroupTotals


@dataclass(frozen=True)
class JointShare:
    """One category's fish and share, in a size class or in all the classes that were sampled.

    `size_class` is None for the latter.

    `sampled` counts the fish that are known to be of it. `abundance` and its `replicates` are in
    fish, and `proportion` is of that class, or of all those classes.
    """

    size_class: int | None
    category: int
    sampled: int
    abundance: JointEstimate
    replicates: Floats
    proportion: float
    proportion_se: float
    proportion_ci: tuple[float, float]


class JointReplicates:
    """Parametric bootstrap replicates of a season, from `JointFit.replicates`.

    `classes` has a row for each size class and a column for each replicate, and `total` is their
    sum. Replicate i of these, and of every group, belongs to one season.

    The logs of the classes' unseen fish are drawn from a multivariate normal, so each class's
    percentiles are its interval's. Other groups are drawn given the classes, from
    the fit's own random stream unless a method is given an `rng`.
    """

    def __init__(
        self, model: FittedModel, classes: GroupTotals, replicates: int, rng: Seed, level: float
    ) -> None:
        self._model, self._level = model, level
        self._rng = generator_from(rng)
        self._logs = _draw_multivariate_normal(_log_covariance(classes), replicates, self._rng)
        self.classes: Floats = classes.seen[:, None] + classes.unseen[:, None] * clipped_exp(
            self._logs
        )
        self.total: Floats = self.classes.sum(axis=0)

    def groups(self, weights: ArrayLike, *, rng: Seed = None) -> Floats:
        """Draw replicates of any groups of fish, with a row for each group.

        `weights` also has a row for each group, like the one that `JointFit.estimate` takes.
        """
        fish = self._model.fish
        rows = [
            validate_weights(row, fish)
            for row in np.atleast_2d(PROBABILITY.array("weights", weights))
        ]
        in_class = fish.size_class == np.arange(fish.classes)[:, None]
        totals = self._model.totals(
            np.vstack([*rows, in_class]), self._model.patterns.kind, fish.distinct
        )
        return totals.seen[: len(rows), None] + self._draw_unseen(totals, rng)

    def composition(self, category: ArrayLike, *, rng: Seed = None) -> list[JointShare]:
        """Estimate each category's fish and share, over the run and then in each size class.

        `category` codes each fish's age, sex, both, or length class, with -1 for unknown. Such a
        fish takes the shares of its size class, sex and 50 mm class, widened until five known fish
        are in it, and the sampling error of that key is included. A class with no known fish is
        left out. In each replicate, a class's categories sum to the class.
        """
        coded = validate_codes("category", category, self._model.fish.count.size)
        if (coded < 0).all():
            return []
        keyed = apply_key(self._model, coded)
        fish = self._draw_unseen(keyed.totals, rng)
        seen = keyed.totals.seen[: len(fish), None]
        by_class = []
        for size_class in np.unique(keyed.size_class).tolist():
            rows = keyed.size_class == size_class
            part = slice(rows.argmax(), rows.argmax() + rows.sum())
            rest = self.classes[size_class] - seen[part].sum()
            fish[part] *= rest / np.maximum(fish[part].sum(axis=0), 1e-300)
            fish[part] += seen[part]
            by_class += self._shares(keyed, fish, rows, size_class)
        return self._shares(keyed, fish, np.ones(len(fish), dtype=bool), None) + by_class

    def _draw_unseen(self, totals: GroupTotals, rng: Seed) -> Floats:
        """Draw the unseen fish of some groups, conditional on the classes' replicates.

        `totals` holds those groups first, and then the classes.
        """
        groups = totals.seen.size - len(self.classes)
        covariance = _log_covariance(totals)
        shared, class_phrase = covariance[:groups, groups:], covariance[groups:, groups:]
        slopes = shared @ np.linalg.pinv(class_phrase, hermitian=True)
        generator = self._rng if rng is None else generator_from(rng)
        logs = _draw_multivariate_normal(
            covariance[:groups, :groups] - slopes @ shared.T, self.total.size, generator
        )
        return totals.unseen[:groups, None] * clipped_exp(logs + slopes @ self._logs)

    def _shares(
        self, keyed: KeyedGroups, fish: Floats, rows: Flags, size_class: int | None
    ) -> list[JointShare]:
        """Summarise the selected `rows` of the keyed groups by category."""
        categories, totals, groups = np.unique(keyed.category[rows]), keyed.totals, len(fish)
        membership = ((keyed.category == categories[:, None]) & rows).astype(float)
        seen, unseen = membership @ totals.seen[:groups], membership @ totals.unseen[:groups]
        covariance = membership @ totals.covariance[:groups, :groups] @ membership.T
        run = (seen + unseen).sum()
        if run <= 0:
            return []
        proportion = (seen + unseen) / run
        jacobian = (np.eye(categories.size) - proportion[:, None]) / run
        proportion_se = np.sqrt(((jacobian @ covariance) * jacobian).sum(axis=1).clip(0))
        drawn = membership @ fish if size_class is None else fish[rows]
        # Single precision is ample for a percentile, and sorts twice as fast.
        shares = (drawn / drawn.sum(axis=0)).astype(np.float32)
        intervals = percentile_interval(shares, confidence_level=self._level).tolist()
        return [
            JointShare(
                size_class=size_class,
                category=category,
                sampled=round(membership[i] @ keyed.sampled),
                abundance=log_normal_estimate(seen[i], unseen[i], covariance[i, i], self._level),
                replicates=drawn[i],
                proportion=float(proportion[i]),
                proportion_se=float(proportion_se[i]),
                proportion_ci=(intervals[i][0], intervals[i][1]),
            )
            for i, category in enumerate(categories.tolist())
        ]


def _log_covariance(totals: GroupTotals) -> Floats:
    """Return the covariance of the logs of the unseen fish, by the delta method."""
    scale = np.divide(1, totals.unseen, where=totals.unseen > 0, out=np.zeros(totals.unseen.size))
    relative: Floats = totals.covariance * np.outer(scale, scale)
    return relative


def _draw_multivariate_normal(
    covariance: Floats, replicates: int, rng: np.random.Generator
) -> Floats:
    """Draw from a multivariate normal with mean 0, with a column for each replicate."""
    variances, axes = np.linalg.eigh(covariance)
    # The symmetric root does not depend on the signs that a machine gives to the axes.
    root = axes * np.sqrt(variances.clip(0)) @ axes.T
    draws: Floats = root @ rng.standard_normal((len(root), replicates))
    return draws
