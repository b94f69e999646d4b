"""The joint model's public interface: the functions that fit it, and the fit that they return."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import SHARE, WHOLE_NUMBER, NumberKind
from analysis.stats._results import CautionText, Comparison, Flags, NotEstimableError, Seed
from analysis.stats.abundance.darroch_pooled import PooledDarroch
from analysis.stats.joint.comparisons import against_chapman, against_darroch
from analysis.stats.joint.curves import CatchCurve, catch_curve
from analysis.stats.joint.estimate import JointEstimate, log_normal_estimate
from analysis.stats.joint.fish import (
    SeenFish,
    codes_or_default,
    from_entries,
    from_table,
    validate_weights,
)
from analysis.stats.joint.model import FittedModel
from analysis.stats.joint.replicates import JointReplicates

_REPLICATES = NumberKind("a whole number, 1 or more", low=1, whole=True)
_EVENT = NumberKind("1 or 2", 1, 2, whole=True)
_SEX = NumberKind("0 or 1", 0, 1, whole=True)


class JointFit:
    """A fitted joint model, from `joint_model` or `joint_model_from_table`.

    `classes` has an estimate for each size class, and `total` is for all. `marking_groups` and
    `recovery_groups` list the strata in each row and column of the model, after any pooling.
    `by_sex` says whether sex is a term, and `without_length` lists the size classes that had too
    few lengths to use any. `cautions` are for whoever reads the estimates.
    """

    def __init__(self, fish: SeenFish, confidence_level: float) -> None:
        SHARE.require(confidence_level=confidence_level)
        self._model = model = FittedModel(fish)
        self._level, patterns = confidence_level, model.patterns
        in_class = (patterns.class_of_kind == np.arange(fish.classes)[:, None]).astype(float)
        self._classes = totals = model.totals(
            in_class, np.arange(len(patterns.shares)), patterns.by_kind(fish.distinct)
        )
        self.classes = tuple(
            log_normal_estimate(seen, unseen, variance, confidence_level)
            for seen, unseen, variance in zip(
                totals.seen, totals.unseen, totals.covariance.diagonal(), strict=True
            )
        )
        self.total = log_normal_estimate(
            totals.seen.sum(), totals.unseen.sum(), totals.covariance.sum(), confidence_level
        )
        self.marking_groups, self.recovery_groups = model.marking_groups, model.recovery_groups
        self.by_sex = bool((patterns.sex >= 0).any())
        self.without_length = patterns.without_length
        self.cautions: tuple[CautionText, ...] = tuple(self._cautions())

    def estimate(self, weights: ArrayLike) -> JointEstimate:
        """Estimate the abundance of any group of fish, such as the females.

        `weights` has an entry for each fish given to `joint_model`. That is its share in the group:
        true, false or a fraction.
        """
        model = self._model
        group = validate_weights(weights, model.fish)[None]
        totals = model.totals(group, model.patterns.kind, model.fish.distinct)
        return log_normal_estimate(
            totals.seen[0], totals.unseen[0], totals.covariance[0, 0], self._level
        )

    def replicates(self, replicates: int = 10_000, *, rng: Seed = None) -> JointReplicates:
        """Draw parametric bootstrap replicates of the classes, their total and composition."""
        _REPLICATES.require(replicates=replicates)
        return JointReplicates(self._model, self._classes, int(replicates), rng, self._level)

    def catch_curve(
        self, *, event: int, stratum: int | None = None, sex: int | None = None
    ) -> CatchCurve:
        """Return the chance of being marked (event 1) or inspected (event 2), against length.

        It is for the whole run, unless a `stratum` of that event or a `sex` is named.
        """
        _EVENT.require(event=event)
        if stratum is not None:
            WHOLE_NUMBER.require(stratum=stratum)
        if sex is not None:
            _SEX.require(sex=sex)
        return catch_curve(self._model, event, stratum, sex, self._level)

    def against_chapman(
        self, *, size_class: int | None = None, parts: ArrayLike | None = None
    ) -> Comparison | None:
        """Test whether a class, or all fish, differs from Chapman's estimate by more than chance.

        With `parts`, which numbers each fish's stratum of length or sex, it is compared with the
        sum of their Chapman estimates. The statistic is z, positive if the joint estimate is
        higher. Gives None if none of those fish was recaptured.
        """
        part = codes_or_default("parts", parts, self._model.fish.count.size, default=0)
        return against_chapman(self._model, self._members(size_class), part)

    def against_darroch(
        self, darroch: PooledDarroch, *, size_class: int | None = None
    ) -> Comparison | None:
        """Test whether a class, or all fish, differs from Darroch's estimate by more than chance.

        `darroch` is `darroch_pooled` of the same fish, with the strata numbered in the same way.
        """
        if not isinstance(darroch, PooledDarroch):
            raise NotEstimableError(f"darroch must be a PooledDarroch, not {darroch}.")
        return against_darroch(self._model, self._members(size_class), darroch)

    def _cautions(self) -> Iterator[CautionText]:
        for event, groups in ("marking", self.marking_groups), ("recovery", self.recovery_groups):
            if (strata := sum(map(len, groups))) > len(groups):
                yield CautionText(
                    "strata_pooled",
                    f"The joint model takes at most {len(groups)} {event} strata, so it pooled "
                    f"neighbours among the {strata}.",
                )
        if self.without_length and not np.isnan(self._model.fish.length).all():
            yield CautionText(
                "few_lengths",
                "Too few fish of a size class were measured for the joint model to allow for "
                "selectivity within it. If both events favour the same sizes, the estimate is low.",
            )

    def _members(self, size_class: int | None) -> Flags:
        """Return which entries are in a size class, or all of them for None."""
        classes = self._model.fish.size_class
        if size_class is None:
            return classes >= 0
        WHOLE_NUMBER.require(size_class=size_class)
        return np.asarray(classes == size_class)


def joint_model(
    *,
    marked: ArrayLike,
    inspected: ArrayLike,
    marking_stratum: ArrayLike | None = None,
    recovery_stratum: ArrayLike | None = None,
    length: ArrayLike | None = None,
    sex: ArrayLike | None = None,
    size_class: ArrayLike | None = None,
    confidence_level: float = 0.95,
) -> JointFit:
    """Estimate abundance when capture probability varies with length, sex and stratum at once.

    It joins the conditional likelihood of Huggins (1989) to the strata of Darroch (1961), with mild
    penalties in place of tests. Each argument has an entry for each fish. Strata and size classes
    are numbered from 0, with neighbours in order, and `sex` is 0 or 1. Unknown is -1, or NaN for
    `length`, which is in mm.

    - A traced recapture is one entry, with the length, sex and size class of its release.
    - An untraced recapture is marked and inspected, with a `marking_stratum` of -1. Its release,
      whichever that was, stays in as a fish that was marked and not inspected.
    - A fish that was caught but not released with a mark is neither marked nor inspected. It is not
      counted, since event 2 may meet it again, but its age serves in `composition`.
    - Leave out any fish that is in no size class, whatever its mark.

    Raises `NotEstimableError` with 7 recaptures or fewer, or if the fit does not converge.

    A run of 3,000, whose big fish are much easier to catch:

    >>> rng = np.random.default_rng(1)
    >>> length = rng.uniform(450, 950, 3000)
    >>> marked, inspected = rng.random((2, 3000)) < (length - 400) / 1200
    >>> seen = marked | inspected
    >>> fit = joint_model(marked=marked[seen], inspected=inspected[seen], length=length[seen])
    >>> fit.total.ci[0] < 3000 < fit.total.ci[1]
    True
    """
    fish = from_entries(
        marked, inspected, marking_stratum, recovery_stratum, length, sex, size_class
    )
    return JointFit(fish, confidence_level)


def joint_model_from_table(
    *,
    released: ArrayLike,
    recaptured: ArrayLike,
    unmarked: ArrayLike,
    untraced: ArrayLike | None = None,
    confidence_level: float = 0.95,
) -> JointFit:
    """Fit `joint_model` with strata alone, from the table that `darroch_pooled` takes.

    >>> chena = joint_model_from_table(
    ...     released=[260, 279, 73],
    ...     recaptured=[[19, 22, 1], [0, 28, 4], [0, 0, 4]],
    ...     unmarked=[121, 130, 60],
    ... ).total
    >>> round(chena.value), round(chena.se)
    (3194, 445)
    """
    return JointFit(from_table(released, recaptured, unmarked, untraced), confidence_level)
