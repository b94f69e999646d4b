"""A season's fish as the joint model takes them: one entry a fish, over both events."""

import numpy as np

from analysis import stats
from analysis.season._arrays import UNKNOWN, Ints
from analysis.season.counting.census import Group, Sample
from analysis.season.experiment.season import CountedSeason


class JointFish:
    """The joint model's input, with one entry for each fish over both events.

    `of_first` and `of_second` give each row's entry, or UNKNOWN for a row that has none.
    """

    def __init__(self, season: CountedSeason) -> None:
        self._season, census = season, season.census
        self.first = np.flatnonzero(census.new_in_first & (census.first.size_class != UNKNOWN))
        self.of_first = np.full(len(census.first) + 1, UNKNOWN)  # UNKNOWN indexes the last slot
        self.of_first[self.first] = np.arange(self.first.size)
        self.of_second = self.of_first[self._releases()]
        in_a_class = census.new_in_second & (census.second_class != UNKNOWN)
        self.second = np.flatnonzero(in_a_class & (self.of_second == UNKNOWN))
        self.of_second[self.second] = self.first.size + np.arange(self.second.size)
        self.size = self.first.size + self.second.size

    def fit(self) -> stats.JointFit:
        census, strata = self._season.census, self._season.strata
        first, second, found = self.first, self.second, np.flatnonzero(census.inspected)
        recovery = np.full(self.size, UNKNOWN)
        recovery[self.of_second[found]] = strata.recovery.codes[found]
        return stats.joint_model(
            marked=np.append(census.marked[first], census.recaptured[second]),
            inspected=recovery != UNKNOWN,
            marking_stratum=np.append(strata.marking.codes[first], np.full(second.size, UNKNOWN)),
            recovery_stratum=recovery,
            length=np.append(census.first.length[first], census.second.length[second]),
            sex=np.append(census.first.sex[first], census.second.sex[second]),
            size_class=np.append(census.first.size_class[first], census.second_class[second]),
        )

    def entries(self, sample: Sample) -> Ints:
        """Return the entry of each fish in a sample, in the sample's order."""
        return np.append(self.of_first[sample.rows.first], self.of_second[sample.rows.second])

    def group_codes(self, groups: list[Group]) -> Ints:
        """Return, for each entry, the position of the group that holds its fish, or UNKNOWN."""
        numbers = np.full(self.size, UNKNOWN)
        for number, group in enumerate(groups):
            numbers[self.of_second[group.second]] = number
            numbers[self.of_first[group.first]] = number
        return numbers

    def _releases(self) -> Ints:
        """Return the event-1 row matched to each recapture, using each release at most once."""
        census = self._season.census
        traced = np.flatnonzero(census.traced)
        releases, once = np.unique(census.release[traced], return_index=True)
        found = np.full(len(census.second), UNKNOWN)
        found[traced[once]] = releases
        if len(self._season.strata.marking.labels) > 1:
            self._pair_by_origin(found)
        return found

    def _pair_by_origin(self, found: Ints) -> None:
        """Match each tagless recapture to the most similar release from its clip's stratum.

        The matches are written into `found`. Without them, a study that marks by fin clip alone
        would lose its marking strata.
        """
        census, strata = self._season.census, self._season.strata
        first, second = census.first, census.second
        at_large = census.marked & ~np.isin(np.arange(len(first)), found)
        untraced = census.recaptured & (found == UNKNOWN) & (strata.origin != UNKNOWN)
        of_releases = np.array([strata.marking.codes, first.size_class, first.sex])
        of_recaptures = np.array([strata.origin, census.second_class, second.sex])
        for kind in np.unique(of_recaptures[:, untraced], axis=1).T:
            rows = np.flatnonzero(untraced & (kind == of_recaptures.T).all(axis=1))
            pool = np.flatnonzero(at_large & (kind == of_releases.T).all(axis=1))
            rows = rows[np.argsort(second.length[rows], kind="stable")][: pool.size]
            pool = pool[np.argsort(first.length[pool], kind="stable")]
            # Both are in order of length, and no two may take the same release.
            nearest = first.length[pool].searchsorted(second.length[rows])
            step = np.arange(rows.size)
            start = np.minimum(np.maximum.accumulate(nearest - step), pool.size - rows.size)
            found[rows] = pool[start + step]
