"""A season once its tables have been read, and its fish counted."""

import datetime
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from analysis.season._arrays import Floats, Ints
from analysis.season._protocol import ProtocolLike, as_protocol
from analysis.season._table import SeasonTables
from analysis.season.counting.census import Census
from analysis.season.experiment.length_shift import length_shift
from analysis.season.experiment.marks_stayed import ShareThatStayed
from analysis.season.experiment.stage import SeasonStage, season_stage
from analysis.season.experiment.strata import Stratification
from analysis.season.result import LengthShift
from fieldforms.protocol import Decisions

T = TypeVar("T")


class CountedSeason:
    """A season's tables, protocol, census and strata, which all its size classes share."""

    def __init__(
        self,
        frames: Mapping[str, pd.DataFrame],
        protocol: ProtocolLike,
        as_of: datetime.date | None,
    ) -> None:
        self.tables, self.protocol = SeasonTables(frames, as_of), as_protocol(protocol)
        self.census = Census(self.tables, self.protocol)
        self.strata = Stratification(self.census, self.protocol)
        self.marks_stayed = ShareThatStayed(self.protocol)
        self._cache: dict[object, Any] = {}

    def cached(self, make: Callable[["CountedSeason"], T]) -> T:
        """Return `make(self)`, cached so that the size classes share one computation."""
        if make not in self._cache:
            self._cache[make] = make(self)
        made: T = self._cache[make]
        return made

    @cached_property
    def stage(self) -> SeasonStage:
        return season_stage(self.tables, self.protocol, self.census)

    @cached_property
    def length_shift(self) -> LengthShift | None:
        def recount(correction: dict[str, int]) -> Census:
            decisions = Decisions.model_construct(length_shift_mm=correction)
            return Census(self.tables, self.protocol.model_copy(update={"decisions": decisions}))

        return length_shift(self.census, self.protocol, recount)

    @cached_property
    def length_at_marking(self) -> Floats:
        return self.census.at_marking(self.census.first.length, self.census.second.length)

    @cached_property
    def sex_at_marking(self) -> Ints:
        return self.census.at_marking(self.census.first.sex, self.census.second.sex)
