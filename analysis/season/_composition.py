"""Composition by age, sex, both, and length class, within each size class and over the run."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis import stats
from analysis.formatting import listed
from analysis.season._ages import age_label
from analysis.season._arrays import UNKNOWN, Floats, Ints
from analysis.season._census import Sample
from analysis.season._choice import SizeClassEstimate, whole_run
from analysis.season._fish import SEXES
from analysis.season._season import CountedSeason
from analysis.season.estimators.base import WholeRun
from analysis.season.result import AgeSexShare, CompositionCoverage, LengthShare, Share

Trait = Literal["age", "sex", "age_and_sex", "length"]
_LENGTH_CLASS_MM = 50
_FEW_FISH = 10


def _categories(sample: Sample, trait: Trait) -> Ints:
    """Each fish's category, or UNKNOWN."""
    match trait:
        case "age":
            return sample.age
        case "sex":
            return sample.sex
        case "age_and_sex":
            known = (sample.age != UNKNOWN) & (sample.sex_with_age != UNKNOWN)
            return np.where(known, sample.age * len(SEXES) + sample.sex_with_age, UNKNOWN)
        case "length":
            return np.nan_to_num(sample.length // _LENGTH_CLASS_MM, nan=UNKNOWN).astype(np.int64)


def _tally(samples: dict[str, list[Sample]], trait: Trait) -> tuple[Ints, dict[str, Ints]]:
    """The categories seen in any class, and each class's counts of them, with a row per part."""
    found = {name: [_categories(part, trait) for part in parts] for name, parts in samples.items()}
    width = max(codes.max(initial=0) for parts in found.values() for codes in parts) + 1
    counts = {
        name: np.array([np.bincount(codes[codes != UNKNOWN], minlength=width) for codes in parts])
        for name, parts in found.items()
    }
    present = np.flatnonzero(np.vstack(list(counts.values())).any(axis=0))
    return present, {name: table.take(present, axis=1) for name, table in counts.items()}


@dataclass(frozen=True)
class _Expansion:
    """Sample counts with a row per part, those parts' positions, and the fish in each replicate."""

    counts: Ints
    parts: list[int]
    replicates: Floats


class RunComposition:
    """Each class is weighted by its abundance, and a stratified class by that of its strata."""

    def __init__(self, season: CountedSeason, classes: list[SizeClassEstimate]) -> None:
        self._season, self._classes = season, classes
        self.samples = {
            each.name: [
                season.census.sample(part.experiment.group, part.source) for part in each.parts
            ]
            for each in classes
        }
        weighted = [(each.name, p.abundance) for each in classes for p in each.parts if p.abundance]
        self._owners = [name for name, _ in weighted]
        self._abundances = [abundance for _, abundance in weighted]
        draws = [abundance.replicates for abundance in self._abundances]
        self._covariance = np.atleast_2d(np.cov(draws)) if draws else np.zeros((0, 0))
        self.covers: dict[str, CompositionCoverage] = {}
        self.cautions: list[str] = []

    def by_age_and_sex(self) -> list[AgeSexShare]:
        rows: list[AgeSexShare] = []
        for sex, share in self._shares("sex"):
            rows.append({"sex": SEXES[sex], "age": None, **share})
        for age, share in self._shares("age"):
            rows.append({"sex": None, "age": age_label(age), **share})
        for category, share in self._shares("age_and_sex"):
            age, sex = divmod(category, len(SEXES))
            rows.append({"sex": SEXES[sex], "age": age_label(age), **share})
        order = [None, *self._season.protocol.class_names]
        return sorted(
            rows, key=lambda r: (order.index(r["size_class"]), r["sex"] or "", r["age"] or "")
        )

    def by_length(self) -> list[LengthShare]:
        width = _LENGTH_CLASS_MM
        return [
            {"min_mm": step * width, "max_mm": (step + 1) * width - 1, **share}
            for step, share in self._shares("length")
        ]

    def _shares(self, trait: Trait) -> list[tuple[int, Share]]:
        if (fit := whole_run(self._classes)) and self._owners:
            return self._from_one_fit(fit, trait)
        present, counts = _tally(self.samples, trait)
        expansions = {
            name: self._expand(name, table, trait)
            for name, table in counts.items()
            if name in self._owners and (table.sum(axis=1) >= 2).all()
        }
        shares = []
        for name, table in counts.items():
            if name in expansions:
                shares += self._weighted(name, expansions[name])
            elif len(table) == 1:  # the strata of a class must never be added unweighted
                shares += self._unweighted(name, table[0], trait)

        if self._owners:
            covered = list(expansions)
            if expansions:
                shares = self._weighted(None, _join(list(expansions.values()))) + shares
        else:
            covered = [name for name, table in counts.items() if table.any()]
            all_fish = np.vstack(list(counts.values())).sum(axis=0)
            shares = self._unweighted(None, all_fish, trait) + shares
        thin = [name for name in covered if counts[name].sum(axis=1).min() < _FEW_FISH]
        self._record_coverage(trait, covered, thin)
        return [(int(present[column]), share) for column, share in shares]

    def _from_one_fit(self, fit: WholeRun, trait: Trait) -> list[tuple[int, Share]]:
        samples = {
            name: (s, _categories(s, trait)) for name in self._owners for s in self.samples[name]
        }
        known = {name: int((codes != UNKNOWN).sum()) for name, (_, codes) in samples.items()}
        covered = [name for name in samples if known[name] >= 2]
        self._record_coverage(trait, covered, [name for name in covered if known[name] < _FEW_FISH])
        return fit.shares({name: samples[name] for name in covered}, trait)

    def _expand(self, name: str, counts: Ints, trait: Trait) -> _Expansion:
        rng = self._season.protocol.rng(name, trait)
        parts = [i for i, owner in enumerate(self._owners) if owner == name]
        first, *others = (
            stats.composition_replicates(
                counts=row, abundance=self._abundances[i].replicates, rng=rng
            )
            for row, i in zip(counts, parts, strict=True)
        )
        return _Expansion(counts, parts, sum(others, first))

    def _weighted(self, name: str | None, expansion: _Expansion) -> list[tuple[int, Share]]:
        counts, parts = expansion.counts, expansion.parts
        abundance = [self._abundances[i].value for i in parts]
        covariance = self._covariance[np.ix_(parts, parts)]
        joint, independent = (
            stats.composition(counts=counts, abundance=abundance, covariance=spread)
            for spread in (covariance, covariance.diagonal())
        )
        columns = np.flatnonzero(counts.any(axis=0))
        # Single precision is ample for a percentile, and sorts twice as fast.
        fish = expansion.replicates[columns].astype(np.float32)
        run = fish.sum(axis=0)
        run[run == 0] = np.inf  # a replicate in which a rare class drew no fish
        intervals = np.maximum(stats.percentile_interval(fish), 0).round(2).tolist()
        proportions = stats.percentile_interval(fish / run).clip(0, 1).round(6).tolist()
        sampled = counts.sum(axis=0).tolist()
        return [
            (
                column,
                {
                    "size_class": name,
                    "n": sampled[column],
                    "sampled": sum(sampled),
                    "proportion": float(joint.proportion[column]),
                    "proportion_se": round(float(joint.proportion_se[column]), 6),
                    "proportion_ci": proportions[row],
                    "estimate": float(joint.abundance[column]),
                    "se": round(float(joint.abundance_se[column]), 2),
                    "se_independent": round(float(independent.abundance_se[column]), 2),
                    "ci": intervals[row],
                },
            )
            for row, column in enumerate(columns.tolist())
        ]

    def _unweighted(self, name: str | None, counts: Ints, trait: Trait) -> list[tuple[int, Share]]:
        sampled, columns = int(counts.sum()), np.flatnonzero(counts)
        if not sampled:
            return []
        protocol = self._season.protocol
        draws = stats.composition_replicates(
            counts=counts[columns],
            abundance=np.ones(protocol.replicates),
            rng=protocol.rng(name or "", trait),
        )
        intervals = stats.percentile_interval(draws).round(6).tolist()
        return [
            (
                column,
                {
                    "size_class": name,
                    "n": n,
                    "sampled": sampled,
                    "proportion": n / sampled,
                    "proportion_se": stats.proportion(n, of=sampled).se if sampled > 1 else None,
                    "proportion_ci": interval if sampled > 1 else None,
                    "estimate": None,
                    "se": None,
                    "se_independent": None,
                    "ci": None,
                },
            )
            for column, n, interval in zip(
                columns.tolist(), counts[columns].tolist(), intervals, strict=True
            )
        ]

    def _record_coverage(self, trait: Trait, covered: list[str], thin: list[str]) -> None:
        lacks = [each.name for each in self._classes if each.name not in covered]
        self.covers[trait] = {"classes": covered, "lacks": lacks, "weighted": bool(self._owners)}
        if trait == "age_and_sex":
            return
        if thin:
            self.cautions.append(
                f"The {trait} composition of {listed(thin)} fish rests on fewer than {_FEW_FISH} "
                "fish, so its intervals are too narrow."
            )
        if not covered:
            self.cautions.append(
                f"There is no {trait} composition for the run: too few fish in the chosen events "
                f"have a known {trait}."
            )
        elif lacks and self._owners:
            self.cautions.append(f"The run's {trait} composition lacks {listed(lacks)} fish.")
        elif not self._owners:
            self.cautions.append(
                "With no abundance to weight it, composition is that of the sampled fish, and "
                "holds for the run only if all sizes were sampled alike."
            )


def _join(expansions: list[_Expansion]) -> _Expansion:
    first, *others = (each.replicates for each in expansions)
    return _Expansion(
        np.vstack([each.counts for each in expansions]),
        [part for each in expansions for part in each.parts],
        sum(others, first),
    )
