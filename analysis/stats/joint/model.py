"""The fitted joint model, which expands each fish seen by its odds of going unseen."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve, solve_triangular

from analysis.stats._results import Floats, Ints, NotEstimableError
from analysis.stats.abundance.chapman import FEW_RECAPTURES
from analysis.stats.joint.fish import SeenFish
from analysis.stats.joint.likelihood import CellLayout, JointLikelihood
from analysis.stats.joint.patterns import find_patterns
from analysis.stats.joint.pooling import group_indexes, pool_strata
from analysis.stats.joint.solver import maximize


@dataclass(frozen=True)
class GroupTotals:
    """The seen and the estimated unseen fish of some groups, and the covariance of the unseen."""

    seen: Floats
    unseen: Floats
    covariance: Floats


class FittedModel:
    """The fit from which the estimates, replicates, curves and comparisons are all computed."""

    def __init__(self, fish: SeenFish) -> None:
        _require_recaptures(fish)
        self.fish, self.patterns = fish, find_patterns(fish)
        self.marking_groups = pool_strata(
            fish.marking_stratum[fish.released], fish.count[fish.released]
        )
        self.recovery_groups = pool_strata(
            fish.recovery_stratum[fish.inspected], fish.count[fish.inspected]
        )
        strata = len(self.marking_groups), len(self.recovery_groups)
        self._cell = self._cells(*strata)
        counts, self._release_shares = self._counts(*strata)
        self.likelihood = JointLikelihood(counts, self.patterns.z, self.patterns.covariates, strata)
        self.optimum = maximize(self.likelihood)

        probabilities = self.optimum.probabilities
        whitened = self.whiten(self.optimum.scores[:, -1])
        self._log_covariance = whitened @ whitened.T
        odds = probabilities.cells[:, -1] / self.likelihood.probability_seen(probabilities)
        #: The unseen fish for each one seen, by pattern. The exponential corrects its bias.
        self.odds: Floats = odds * np.exp(-np.minimum(self._log_covariance.diagonal() / 4, 50))
        self.odds_of_kind = self.patterns.shares @ self.odds
        self._sampling_variance_of_kind = self.patterns.shares @ (self.odds * (1 + self.odds))

    def whiten(self, gradients: Floats) -> Floats:
        """Transform gradients g into rows whose inner products are the covariances gᵀVg."""
        whitened: Floats = solve_triangular(self.optimum.cholesky_factor, gradients.T, lower=True).T
        return whitened

    def totals(
        self, weights: Floats, kind: Ints, count: Floats, weight_derivatives: Floats | None = None
    ) -> GroupTotals:
        """Return the Horvitz–Thompson totals of some groups of fish, with their covariance.

        `weights` has a row for each group, and a column for each `count` of fish of a `kind`. If
        the weights themselves depend on the odds, `weight_derivatives` is how far that moves each
        group for a unit of each column's odds.
        """
        shares = self.patterns.shares
        weighted = weights * count
        derivatives = weighted if weight_derivatives is None else weighted + weight_derivatives
        by_kind = np.array([np.bincount(kind, row, len(shares)) for row in derivatives])
        by_pattern = by_kind @ shares * self.odds
        covariance = by_pattern @ self._log_covariance @ by_pattern.T
        covariance += (weighted * self._sampling_variance_of_kind[kind]) @ weights.T
        if self.patterns.imputation_weight.any():
            covariance += self._imputation_covariance(by_pattern, weighted, kind)
        return GroupTotals(weighted.sum(axis=1), weighted @ self.odds_of_kind[kind], covariance)

    def influence(self, weights: Floats) -> Floats:
        """Return how far one more fish like each entry would move the estimate of a group."""
        fish, patterns = self.fish, self.patterns
        unseen = patterns.by_kind(weights * fish.distinct) @ patterns.shares * self.odds
        sensitivity = cho_solve(
            (self.optimum.cholesky_factor, True), unseen @ self.optimum.scores[:, -1]
        )
        by_cell = patterns.shares @ (self.optimum.scores @ sensitivity)
        layout = self.likelihood.layout
        by_cell[:, layout.untraced] -= by_cell[:, layout.not_seen_again] @ self._release_shares
        by_cell[:, layout.never_seen] = 0
        own = weights * (fish.distinct > 0) * (1 + self.odds_of_kind[patterns.kind])
        influence: Floats = own + by_cell[patterns.kind, self._cell]
        return influence

    def _imputation_covariance(self, by_pattern: Floats, weighted: Floats, kind: Ints) -> Floats:
        """Return the covariance that is added by imputing some fish's length or sex."""
        patterns = self.patterns
        imputed = np.flatnonzero(patterns.imputation_weight)
        fish = patterns.by_kind(self.fish.distinct)
        own = np.array([np.bincount(kind, row, fish.size) for row in weighted]) / fish.clip(1)
        # By group, kind and pattern: how far such a fish, given that pattern, moves the group.
        by_history = (self._log_odds_influence @ by_pattern.T).transpose(2, 0, 1)
        effects = by_history[:, patterns.history_of_kind[imputed]]
        effects += own[:, imputed, None] * self.odds
        shares = patterns.shares[imputed]
        effects -= (effects * shares).sum(axis=2, keepdims=True)
        deviations = (
            effects * np.sqrt(shares * patterns.imputation_weight[imputed, None])
        ).reshape(len(own), -1)
        covariance: Floats = deviations @ deviations.T
        return covariance

    @cached_property
    def _log_odds_influence(self) -> Floats:
        """Return how far a fish of each history and pattern moves each pattern's log odds."""
        fish = self.likelihood.counts.sum(axis=0) * self.likelihood.by_history
        scores = fish / fish.sum(axis=1, keepdims=True).clip(1) @ self.optimum.scores[:, :-1]
        to_log_odds = cho_solve((self.optimum.cholesky_factor, True), self.optimum.scores[:, -1].T)
        influence_by_history: Floats = scores.transpose(1, 0, 2) @ to_log_odds
        return influence_by_history

    def _cells(self, rows: int, columns: int) -> Ints:
        """Return each entry's cell, which is the last for one neither marked nor inspected."""
        fish, layout = self.fish, CellLayout(rows, columns)
        # Beyond the strata are a row for the unmarked, one for the untraced, and a column for the
        # fish that were not inspected.
        cell = np.full((rows + 2, columns + 1), layout.never_seen)
        numbers = np.arange(layout.never_seen)
        cell[:rows, :columns] = numbers[layout.traced].reshape(rows, columns)
        cell[:rows, columns] = numbers[layout.not_seen_again]
        cell[rows:, :columns] = numbers[layout.unmarked], numbers[layout.untraced]
        # An untraced recapture's position is -1, which is the last row.
        row = np.where(fish.marked, group_indexes(self.marking_groups, fish.marking_stratum), rows)
        column = np.where(
            fish.inspected, group_indexes(self.recovery_groups, fish.recovery_stratum), columns
        )
        return cell[row, column]

    def _counts(self, rows: int, columns: int) -> tuple[Floats, Floats]:
        """Return the fish by pattern and cell, and where untraced recaptures were marked.

        The second array gives each marking stratum's share, for each recovery stratum.
        """
        layout, shares = CellLayout(rows, columns), self.patterns.shares
        cells = layout.never_seen + 1
        by_kind = np.bincount(
            self.patterns.kind * cells + self._cell, self.fish.count, len(shares) * cells
        )
        counts = shares.T @ by_kind.reshape(-1, cells)[:, :-1]
        # Each untraced recapture is also one of the releases that seem never to have been seen
        # again. It is taken from them in the proportions of its recovery stratum's traced ones.
        not_seen_again_by_row = counts[:, layout.not_seen_again].sum(axis=0)
        traced = counts[:, layout.traced].sum(axis=0).reshape(rows, columns)
        origin_shares = traced * (not_seen_again_by_row > 0)[:, None]
        origin_shares += (not_seen_again_by_row / not_seen_again_by_row.sum())[:, None]
        origin_shares /= origin_shares.sum(axis=0)
        left = counts[:, layout.not_seen_again] - counts[:, layout.untraced] @ origin_shares.T
        counts[:, layout.not_seen_again] = _redistribute_negative_counts(
            left, self.patterns.covariates
        )
        return counts, origin_shares


def _redistribute_negative_counts(releases: Floats, covariates: Floats) -> Floats:
    """Raise negative counts to zero, taking the fish from the most similar releases.

    Those of the same stratum are taken first. A recapture may be measured or sexed differently from
    its release, and a negative count would leave the likelihood with no maximum.
    """
    left = releases.clip(0).ravel()
    for pattern, row in np.argwhere(releases < 0).tolist():
        dissimilarity = np.abs(covariates - covariates[pattern]).sum(axis=1)
        distance = dissimilarity[:, None] + 1000 * (np.arange(releases.shape[1]) != row)
        nearest = distance.ravel().argsort(kind="stable")
        left[nearest] = (left[nearest].cumsum() + releases[pattern, row]).clip(0, left[nearest])
    return left.reshape(releases.shape)


def _require_recaptures(fish: SeenFish) -> None:
    """Raise `NotEstimableError` unless the counts are enough to fit the model."""
    marked, recaptured = fish.count @ fish.released, fish.count @ fish.recaptured
    if recaptured <= FEW_RECAPTURES:
        raise NotEstimableError(
            f"The joint model needs more than {FEW_RECAPTURES} recaptures, and there "
            f"{'is' if recaptured == 1 else 'are'} {recaptured:.0f}."
        )
    if recaptured >= marked:
        raise NotEstimableError(
            f"There are {recaptured:,.0f} recaptures of {marked:,.0f} marked fish.",
            advice="Check that every release was entered.",
        )
    if not fish.unmarked.any():
        raise NotEstimableError(
            "No unmarked fish was inspected.", advice="Check that they were entered."
        )
