"""Marks that did not stay: fish that dropped back downstream or died, as radio tags show."""

import math
from dataclasses import replace

from analysis import stats
from analysis.season._protocol import random_stream
from analysis.season.experiment.abundance import Abundance
from analysis.season.result import Rate
from fieldforms.protocol import Protocol


class ShareThatStayed:
    """The share of marked fish that stayed, which scales every estimate from recaptures.

    It is 1 unless the protocol gives the counts of a tracking study.
    """

    def __init__(self, protocol: Protocol) -> None:
        self._protocol, self._counts = protocol, dict(protocol.marks_stayed or ())
        self.share = self.estimate(1, 0)

    def estimate(self, value: float, se: float) -> stats.Estimate:
        run = stats.Estimate(value, se)
        return stats.marks_stayed(abundance=run, **self._counts) if self._counts else run

    def abundance(self, run: Abundance) -> Abundance:
        if not self._counts:
            return run
        # Each class draws the same shares, since they have the one study in common.
        rng = random_stream(self._protocol, "marks stayed")
        scaled = self.estimate(run.value, run.se_analytic)
        return replace(
            run,
            value=scaled.value,
            se_analytic=scaled.se,
            se_shared=min(run.value * self.share.se, scaled.se),
            replicates=stats.marks_stayed_replicates(
                abundance=run.replicates, rng=rng, **self._counts
            ),
            interval=None,
        )

    def as_result(self) -> Rate | None:
        if not self._counts:
            return None
        count, of = self._counts["stayed"], self._counts["tracked"]
        return {"count": count, "of": of, "proportion": self.share.value, "se": self.share.se}

    def at_least(self, fish: float) -> int:
        """Scale a lower limit by the one-sided 95% lower confidence limit of the share."""
        return math.floor(fish * max(self.share.value - 1.645 * self.share.se, 0))
