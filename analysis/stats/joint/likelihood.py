"""The joint model's penalised likelihood.

For a fish of pattern k, marking stratum i and recovery stratum j:

    logit p1 = a0 + a_i + x_k·b1                 its probability of being marked
    logit p2 = g0 + g_j + x_k·b2                 its probability of being inspected
    psi      = softmax(l_ij + (r_i + c_j) z_k)   its probability of passing in i and spawning in j

The likelihood is that of each fish's cell, given that it was seen. The cells are, in order: traced
from i to j; marked in i and not seen again; unmarked in j; untraced in j; and never seen.

Every parameter is divided by its penalty's SD, so the penalty is half their sum of squares. The
data do not identify the mean of a set of effects, so the penalty fixes it, as a contrast would.
"""

from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from scipy.special import expit

from analysis.stats._results import Floats

_INTERCEPT_SD, _STRATUM_SD, _MOVEMENT_SD, _MOVEMENT_BY_LENGTH_SD = 10.0, 1.5, 2.0, 0.2


class CellLayout:
    """The position of each kind of cell, given the numbers of marking and recovery strata."""

    def __init__(self, rows: int, columns: int) -> None:
        ends = accumulate([rows * columns, rows, columns, columns], initial=0)
        self.traced, self.not_seen_again, self.unmarked, self.untraced = (
            slice(start, stop) for start, stop in pairwise(ends)
        )
        self.never_seen: int = self.untraced.stop


@dataclass(frozen=True)
class Probabilities:
    """The model's probabilities by pattern: p1 and p2 by stratum, psi by pair, and each cell's.

    `fates` splits psi into fish caught in neither event, the second only, the first only, and both.
    """

    marking: Floats
    inspection: Floats
    movement: Floats
    fates: tuple[Floats, ...]
    cells: Floats


class JointLikelihood:
    """The penalised conditional log-likelihood, with its gradient and information.

    `counts` is by pattern and cell, without the last cell, since fish never seen cannot be counted.
    `theta` is the parameter vector.
    """

    def __init__(
        self, counts: Floats, z: Floats, covariates: Floats, strata: tuple[int, int]
    ) -> None:
        rows, columns = strata
        self.layout = CellLayout(rows, columns)
        self.counts, self.seen = counts, counts.sum(axis=1)
        self.in_row = np.repeat(np.eye(rows), columns, axis=0)
        self.in_column = np.tile(np.eye(columns), (rows, 1))
        pairs = np.eye(rows * columns)
        self.designs = (
            _event_design(rows, covariates),
            _event_design(columns, covariates),
            _movement_design(z, np.hstack([self.in_row, self.in_column])),
        )
        self._flat_designs = [design.reshape(-1, design.shape[2]) for design in self.designs]
        ends = accumulate((design.shape[2] for design in self.designs), initial=0)
        #: Where the parameters of each design lie: of marking, of inspection, and of movement.
        self.blocks = [slice(start, stop) for start, stop in pairwise(ends)]
        self.size: int = self.blocks[-1].stop

        # For each cell, the pairs of strata that it covers, and whether each event caught it.
        covered = pairs, self.in_row.T, self.in_column.T, self.in_column.T, np.ones((1, len(pairs)))
        sizes = [len(each) for each in covered]
        self._covers = np.vstack(covered)
        self._marked = np.repeat([1, 1, 0, 1, 0], sizes)
        self._inspected = np.repeat([1, 0, 1, 1, 0], sizes)
        self._fate = 2 * self._marked + self._inspected
        self._covers_by_fate = [self._covers[:-1] * (self._fate[:-1, None] == f) for f in (1, 2, 3)]
        #: The cells of fish that were not seen again, recaptured, and unmarked.
        self.by_history = self._fate[:-1] == np.array([[2], [3], [1]])
        # Tag loss is a factor of its own in the likelihood, so its estimate is the plain share.
        traced, untraced = (
            counts[:, self.layout.traced].sum(),
            counts[:, self.layout.untraced].sum(),
        )
        lost = untraced / (traced + untraced)
        self._tag_factor = np.repeat([1 - lost, 1, 1, lost], sizes[:-1])

    def initial_parameters(self) -> Floats:
        """Return starting values: Petersen's capture probabilities, with strata mixing freely."""
        by_cell = self.counts.sum(axis=0)
        _, unmarked, marked, both = np.bincount(self._fate[:-1], by_cell) + 0.5
        theta = np.zeros(self.size)
        for block, design, missed in zip(
            self.blocks, self.designs, (unmarked, marked), strict=False
        ):
            theta[block.start] = np.log(both / missed) / design[0, 0, 0]
        layout = self.layout
        by_row, by_column = by_cell[layout.not_seen_again] + 1, by_cell[layout.unmarked] + 1
        free = np.outer(by_row / by_row.sum(), by_column / by_column.sum()).ravel()
        movement = np.log(by_cell[layout.traced] + 0.3 * both * free + 0.1)
        theta[self.blocks[2]][: movement.size] = (movement - movement.mean()) / _MOVEMENT_SD
        return theta

    def probabilities(self, theta: Floats) -> Probabilities:
        """Return the capture, movement and cell probabilities at `theta`."""
        first, second, movement = (
            (design @ theta[block]).reshape(len(self.seen), -1)
            for design, block in zip(self._flat_designs, self.blocks, strict=True)
        )
        # The limits keep every cell above zero, far beyond any chance that a river could give.
        p1, p2 = expit(first.clip(-30, 30)), expit(second.clip(-30, 30))
        psi = np.exp(np.maximum(movement - movement.max(axis=1, keepdims=True), -100))
        psi /= psi.sum(axis=1, keepdims=True)
        caught, found = psi * (p1 @ self.in_row.T), p2 @ self.in_column.T
        missed = psi * ((1 - p1) @ self.in_row.T)
        fates = missed * (1 - found), missed * found, caught * (1 - found), caught * found
        never, unmarked, marked, both = fates
        cells = [
            both,
            marked @ self.in_row,
            unmarked @ self.in_column,
            both @ self.in_column,
            never.sum(axis=1, keepdims=True),
        ]
        return Probabilities(p1, p2, psi, fates, np.concatenate(cells, axis=1))

    def probability_seen(self, probabilities: Probabilities) -> Floats:
        """Return P, the probability of being seen at least once, for each pattern."""
        seen: Floats = probabilities.cells[:, :-1] @ self._tag_factor
        return seen

    def log_likelihood(self, theta: Floats, probabilities: Probabilities) -> float:
        """Return the penalised log-likelihood at `theta`, up to a constant."""
        fit = (self.counts * np.log(probabilities.cells[:, :-1])).sum()
        return float(
            fit - self.seen @ np.log(self.probability_seen(probabilities)) - theta @ theta / 2
        )

    def scores(self, probabilities: Probabilities) -> Floats:
        """Return the gradient of log(cell ÷ P), by pattern, cell and parameter."""
        p1, p2 = probabilities.marking, probabilities.inspection
        fates = np.stack(probabilities.fates, axis=1)
        origin = fates[:, self._fate]  # the share of each cell that each pair of strata supplies
        origin *= self._covers
        origin /= probabilities.cells[:, :, None]
        by_predictor = (
            origin @ self.in_row * (self._marked[:, None] - p1[:, None]),
            origin @ self.in_column * (self._inspected[:, None] - p2[:, None]),
            origin,
        )
        given_seen = self._conditional_probabilities(probabilities)[:, None]
        scores = np.empty((*origin.shape[:2], self.size))
        for derivatives, design, block in zip(by_predictor, self.designs, self.blocks, strict=True):
            derivatives -= given_seen @ derivatives[:, :-1]
            np.matmul(derivatives, design, out=scores[:, :, block])
        return scores

    def gradient(self, theta: Floats, probabilities: Probabilities) -> Floats:
        """Return the gradient of the penalised log-likelihood.

        It equals the sum of the counts' scores, less `theta`, but is far cheaper to compute.
        """
        p1, p2 = probabilities.marking, probabilities.inspection
        expected = np.outer(self.seen / self.probability_seen(probabilities), self._tag_factor)
        residual = self.counts / probabilities.cells[:, :-1] - expected
        unmarked, marked, both = (
            fate * (residual @ covers)
            for fate, covers in zip(probabilities.fates[1:], self._covers_by_fate, strict=True)
        )
        seen = unmarked + marked + both
        by_predictor = (
            (marked + both) @ self.in_row - p1 * (seen @ self.in_row),
            (unmarked + both) @ self.in_column - p2 * (seen @ self.in_column),
            seen,
        )
        by_block = [
            each.ravel() @ design
            for each, design in zip(by_predictor, self._flat_designs, strict=True)
        ]
        gradient: Floats = np.concatenate(by_block) - theta
        return gradient

    def information(self, probabilities: Probabilities, scores: Floats) -> Floats:
        """Return the expected (Fisher) information, plus the penalty."""
        expected = self.seen[:, None] * self._conditional_probabilities(probabilities)
        weighted = (scores[:, :-1] * np.sqrt(expected)[:, :, None]).reshape(-1, self.size)
        information: Floats = weighted.T @ weighted + np.eye(self.size)
        return information

    def _conditional_probabilities(self, probabilities: Probabilities) -> Floats:
        """Return each observable cell's probability, conditional on the fish being seen."""
        cells = probabilities.cells[:, :-1] * self._tag_factor
        shares: Floats = cells / cells.sum(axis=1, keepdims=True)
        return shares


def _event_design(strata: int, covariates: Floats) -> Floats:
    """Return the design array of one event's log odds, by pattern, stratum and parameter."""
    design = np.empty((len(covariates), strata, 1 + strata + covariates.shape[1]))
    design[:, :, 0] = _INTERCEPT_SD
    design[:, :, 1 : 1 + strata] = _STRATUM_SD * (np.eye(strata) - 1 / strata)
    design[:, :, 1 + strata :] = covariates[:, None]
    return design


def _movement_design(z: Floats, strata_of_pair: Floats) -> Floats:
    """Return the design array of log psi, up to a constant, by pattern, pair and parameter."""
    pairs = len(strata_of_pair)
    by_pair = np.broadcast_to(_MOVEMENT_SD * np.eye(pairs), (z.size, pairs, pairs))
    by_length = _MOVEMENT_BY_LENGTH_SD * z[:, None, None] * strata_of_pair
    return np.concatenate([by_pair, by_length], axis=2)
