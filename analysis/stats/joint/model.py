"""Fits the likelihood to the fish, and expands each fish seen into the fish that it stands for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve, solve_triangular

from analysis.stats._results import Floats, Ints, NotEstimableError
from analysis.stats.abundance.chapman import FEW_RECAPTURES
from analysis.stats.joint.fish import SeenFish
from analysis.stats.joint.likelihood import CellLayout, JointLikelihood
from analysis.stats.joint.patterns import find_patterns
from analysis.stats.joint.pooling import pool, positions
from analysis.stats.joint.solver import climb


@dataclass(frozen=True)
class GroupTotals:
    """For some groups of fish: those that are certain, the rest, and the covariance of the rest."""

    seen: Floats
    unseen: Floats
    covariance: Floats


class FittedModel:
    """What the estimates, replicates, curves and comparisons are all worked out from."""

    def __init__(self, fish: SeenFish) -> None:
        _require_recaptures(fish)
        self.fish, self.patterns = fish, find_patterns(fish)
        self.marking_groups = pool(fish.marking_stratum[fish.released], fish.count[fish.released])
        self.recovery_groups = pool(
            fish.recovery_stratum[fish.inspected], fish.count[fish.inspected]
        )
        strata = len(self.marking_groups), len(self.recovery_groups)
        self._cell = self._cells(*strata)
        counts, self._release_shares = self._counts(*strata)
        self.likelihood = JointLikelihood(counts, self.patterns.z, self.patterns.covariates, strata)
        self.peak = climb(self.likelihood)

        chances = self.peak.chances
        whitened = self.whiten(self.peak.scores[:, -1])
        self._log_covariance = whitened @ whitened.T
        odds = chances.cells[:, -1] / self.likelihood.seen_chance(chances)
        #: The unseen fish for each one seen, by pattern. The exponential corrects its bias.
        self.odds: Floats = odds * np.exp(-np.minimum(self._log_covariance.diagonal() / 4, 50))
        self.odds_of_kind = self.patterns.shares @ self.odds
        self._noise_of_kind = self.patterns.shares @ (self.odds * (1 + self.odds))

    def whiten(self, gradients: Floats) -> Floats:
        """Rows whose inner products are gᵀVg."""
        whitened: Floats = solve_triangular(self.peak.root, gradients.T, lower=True).T
        return whitened

    def totals(
        self, weights: Floats, kind: Ints, count: Floats, leaning: Floats | None = None
    ) -> GroupTotals:
        """`weights` has a row for each group, and a column for each `count` of fish of a `kind`.

        If the weights themselves depend on the odds, `leaning` is how far that moves each group for
        a unit of each column's odds.
        """
        shares = self.patterns.shares
        weighted = weights * count
        slopes = weighted if leaning is None else weighted + leaning
        by_kind = np.array([np.bincount(kind, row, len(shares)) for row in slopes])
        by_pattern = by_kind @ shares * self.odds
        covariance = by_pattern @ self._log_covariance @ by_pattern.T
        covariance += (weighted * self._noise_of_kind[kind]) @ weights.T
        if self.patterns.guessed.any():
            covariance += self._from_guessing(by_pattern, weighted, kind)
        return GroupTotals(weighted.sum(axis=1), weighted @ self.odds_of_kind[kind], covariance)

    def influence(self, weights: Floats) -> Floats:
        """How far one more fish like each entry would move the estimate of a group."""
        fish, patterns = self.fish, self.patterns
        unseen = patterns.by_kind(weights * fish.distinct) @ patterns.shares * self.odds
        pull = cho_solve((self.peak.root, True), unseen @ self.peak.scores[:, -1])
        by_cell = patterns.shares @ (self.peak.scores @ pull)
        layout = self.likelihood.layout
        by_cell[:, layout.untraced] -= by_cell[:, layout.not_seen_again] @ self._release_shares
        by_cell[:, layout.never_seen] = 0
        own = weights * (fish.distinct > 0) * (1 + self.odds_of_kind[patterns.kind])
        influence: Floats = own + by_cell[patterns.kind, self._cell]
        return influence

    def _from_guessing(self, by_pattern: Floats, weighted: Floats, kind: Ints) -> Floats:
        """The covariance that comes of not knowing some fish's length or sex."""
        patterns = self.patterns
        guessed = np.flatnonzero(patterns.guessed)
        fish = patterns.by_kind(self.fish.distinct)
        own = np.array([np.bincount(kind, row, fish.size) for row in weighted]) / fish.clip(1)
        # By group, kind and pattern: how far such a fish would move the group, were it of that one.
        by_history = (self._pulls @ by_pattern.T).transpose(2, 0, 1)
        moves = by_history[:, patterns.history_of_kind[guessed]]
        moves += own[:, guessed, None] * self.odds
        shares = patterns.shares[guessed]
        moves -= (moves * shares).sum(axis=2, keepdims=True)
        spread = (moves * np.sqrt(shares * patterns.guessed[guessed, None])).reshape(len(own), -1)
        covariance: Floats = spread @ spread.T
        return covariance

    @cached_property
    def _pulls(self) -> Floats:
        """How far a fish of each history and pattern moves the log odds of each pattern."""
        fish = self.likelihood.counts.sum(axis=0) * self.likelihood.by_history
        scores = fish / fish.sum(axis=1, keepdims=True).clip(1) @ self.peak.scores[:, :-1]
        to_log_odds = cho_solve((self.peak.root, True), self.peak.scores[:, -1].T)
        pulls: Floats = scores.transpose(1, 0, 2) @ to_log_odds
        return pulls

    def _cells(self, rows: int, columns: int) -> Ints:
        """Each entry's cell. One that was neither marked nor inspected is in the last."""
        fish, layout = self.fish, CellLayout(rows, columns)
        # Beyond the strata are a row for the unmarked, one for the untraced, and a column for the
        # fish that were not inspected.
        cell = np.full((rows + 2, columns + 1), layout.never_seen)
        numbers = np.arange(layout.never_seen)
        cell[:rows, :columns] = numbers[layout.traced].reshape(rows, columns)
        cell[:rows, columns] = numbers[layout.not_seen_again]
        cell[rows:, :columns] = numbers[layout.unmarked], numbers[layout.untraced]
        # An untraced recapture's position is -1, which is the last row.
        row = np.where(fish.marked, positions(self.marking_groups, fish.marking_stratum), rows)
        column = np.where(
            fish.inspected, positions(self.recovery_groups, fish.recovery_stratum), columns
        )
        return cell[row, column]

    def _counts(self, rows: int, columns: int) -> tuple[Floats, Floats]:
        """Fish by pattern and cell, and the marking strata of each column's untraced recaptures."""
        layout, shares = CellLayout(rows, columns), self.patterns.shares
        cells = layout.never_seen + 1
        by_kind = np.bincount(
            self.patterns.kind * cells + self._cell, self.fish.count, len(shares) * cells
        )
        counts = shares.T @ by_kind.reshape(-1, cells)[:, :-1]
        # Each untraced recapture is also one of the releases that seem never to have been seen
        # again. It is taken from them as the traced ones of its recovery stratum fall.
        waiting = counts[:, layout.not_seen_again].sum(axis=0)
        traced = counts[:, layout.traced].sum(axis=0).reshape(rows, columns)
        likely = traced * (waiting > 0)[:, None]
        likely += (waiting / waiting.sum())[:, None]
        likely /= likely.sum(axis=0)
        left = counts[:, layout.not_seen_again] - counts[:, layout.untraced] @ likely.T
        counts[:, layout.not_seen_again] = _without_debts(left, self.patterns.covariates)
        return counts, likely


def _without_debts(releases: Floats, covariates: Floats) -> Floats:
    """Make up each count below zero from the most similar releases, in its stratum if possible.

    A recapture may be measured or sexed otherwise than its release was, and a negative count would
    leave the likelihood with no peak.
    """
    left = releases.clip(0).ravel()
    for pattern, row in np.argwhere(releases < 0).tolist():
        unlike = np.abs(covariates - covariates[pattern]).sum(axis=1)
        distance = unlike[:, None] + 1000 * (np.arange(releases.shape[1]) != row)
        nearest = distance.ravel().argsort(kind="stable")
        left[nearest] = (left[nearest].cumsum() + releases[pattern, row]).clip(0, left[nearest])
    return left.reshape(releases.shape)


def _require_recaptures(fish: SeenFish) -> None:
    marked, recaptured = fish.count @ fish.released, fish.count @ fish.recaptured
    if recaptured <= FEW_RECAPTURES:
        raise NotEstimableError(
            f"The joint model needs more than {FEW_RECAPTURES} recaptures, and there "
            f"{'is' if recaptured == 1 else 'are'} {recaptured:.0f}."
        )
    if recaptured >= marked:
        raise NotEstimableError(
            f"There are {recaptured:,.0f} recaptures of {marked:,.0f} marked fish. "
            "Check that every release was entered."
        )
    if not fish.unmarked.any():
        raise NotEstimableError("No unmarked fish was inspected. Check that they were entered.")
