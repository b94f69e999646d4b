"""Composition by age, sex, both, and length class, within each size class and over the run."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from analysis.formatting import class_phrase
from analysis.season._arrays import UNKNOWN, Ints
from analysis.season._protocol import random_stream
from analysis.season.biology.shares import Weights, unweighted_shares
from analysis.season.cautions import Caution, catalog
from analysis.season.counting.ages import age_label
from analysis.season.counting.census import Sample
from analysis.season.counting.fish import SEXES
from analysis.season.estimators.base import WholeRun
from analysis.season.estimators.choice import SizeClassEstimate, whole_run
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import AgeSexShare, CompositionCoverage, LengthShare, Share

Trait = Literal["sex", "age", "age_and_sex", "length"]
_LENGTH_CLASS_MM = 50
_MIN_FISH = 2  # for a share to have a variance
_FEW_FISH = 10


@dataclass(frozen=True)
class _ByTrait:
    """One trait's shares by category, and the smallest sample of each class that they cover."""

    shares: list[tuple[int, Share]]
    covered: dict[str, int]


class RunComposition:
    """The composition of each size class and of the whole run.

    Each class is weighted by its abundance, and a stratified class by that of its strata.
    """

    def __init__(self, season: CountedSeason, classes: list[SizeClassEstimate]) -> None:
        self._protocol, self._weights = season.protocol, Weights(classes)
        self._weighted = bool(self._weights.classes)
        self._samples = {
            each.name: [season.census.sample(p.experiment.group, p.source) for p in each.parts]
            for each in classes
        }
        fit = whole_run(classes) if self._weighted else None
        self._by: dict[Trait, _ByTrait] = {
            trait: self._from_one_fit(fit, trait) if fit else self._class_by_class(trait)
            for trait in get_args(Trait)
        }

    def by_age_and_sex(self) -> list[AgeSexShare]:
        rows: list[AgeSexShare] = []
        for sex, share in self._by["sex"].shares:
            rows.append({"sex": SEXES[sex], "age": None, **share})
        for age, share in self._by["age"].shares:
            rows.append({"sex": None, "age": age_label(age), **share})
        for category, share in self._by["age_and_sex"].shares:
            age, sex = divmod(category, len(SEXES))
            rows.append({"sex": SEXES[sex], "age": age_label(age), **share})
        order = [None, *self._protocol.class_names]
        return sorted(
            rows, key=lambda r: (order.index(r["size_class"]), r["sex"] or "", r["age"] or "")
        )

    def by_length(self) -> list[LengthShare]:
        return [
            {
                "min_mm": step * _LENGTH_CLASS_MM,
                "max_mm": (step + 1) * _LENGTH_CLASS_MM - 1,
                **share,
            }
            for step, share in self._by["length"].shares
        ]

    @property
    def coverage(self) -> dict[str, CompositionCoverage]:
        """Return the classes behind each trait's shares of the run."""
        return {
            trait: {"classes": [*by.covered], "lacks": self._lacks(by), "weighted": self._weighted}
            for trait, by in self._by.items()
        }

    @property
    def weighting_classes(self) -> list[str]:
        """Return the classes whose estimates weight the run's shares against one another."""
        covered = self._by["sex"].covered
        return [*covered] if self._weighted and len(covered) > 1 else []

    @property
    def cautions(self) -> list[Caution]:
        traits = (trait for trait in self._by if trait != "age_and_sex")
        return [caution for trait in traits for caution in self._cautions(trait)]

    def _class_by_class(self, trait: Trait) -> _ByTrait:
        present, counts = _tally(self._samples, trait)
        smallest = {name: int(table.sum(axis=1).min()) for name, table in counts.items()}
        expanded = {
            name: self._weights.expand(name, table, random_stream(self._protocol, name, trait))
            for name, table in counts.items()
            if name in self._weights.classes and smallest[name] >= _MIN_FISH
        }
        groups, covered = [], list(expanded)
        if expanded:
            first, *others = expanded.values()
            groups.append(self._weights.shares(None, sum(others, first)))
        elif not self._weighted:
            covered = [name for name, table in counts.items() if table.any()]
            all_fish = np.vstack(list(counts.values())).sum(axis=0)
            groups.append(self._unweighted(None, all_fish, trait))
        for name, table in counts.items():
            if name in expanded:
                groups.append(self._weights.shares(name, expanded[name]))
            elif len(table) == 1:  # the strata of a class must never be added unweighted
                groups.append(self._unweighted(name, table[0], trait))
        return _ByTrait(
            [(int(present[column]), share) for group in groups for column, share in group.items()],
            {name: smallest[name] for name in covered},
        )

    def _unweighted(self, name: str | None, counts: Ints, trait: Trait) -> dict[int, Share]:
        rng = random_stream(self._protocol, name or "", trait)
        return unweighted_shares(name, counts, self._protocol.replicates, rng)

    def _from_one_fit(self, fit: WholeRun, trait: Trait) -> _ByTrait:
        samples, covered = {}, {}
        for name in self._weights.classes:
            (sample,) = self._samples[name]  # such a fit splits no class
            codes = _categories(sample, trait)
            if (known := int((codes != UNKNOWN).sum())) >= _MIN_FISH:
                samples[name], covered[name] = (sample, codes), known
        return _ByTrait(fit.shares(samples, trait), covered)

    def _lacks(self, by: _ByTrait) -> list[str]:
        return [name for name in self._samples if name not in by.covered]

    def _cautions(self, trait: Trait) -> Iterator[Caution]:
        by = self._by[trait]
        if thin := [name for name, sampled in by.covered.items() if sampled < _FEW_FISH]:
            classes = class_phrase(thin)
            yield catalog.COMPOSITION_FEW_FISH(trait=trait, classes=classes, minimum=_FEW_FISH)
        if not by.covered:
            yield catalog.NO_COMPOSITION(trait=trait)
        elif not self._weighted:
            yield catalog.COMPOSITION_UNWEIGHTED()
        elif lacks := self._lacks(by):
            yield catalog.COMPOSITION_LACKS_CLASSES(trait=trait, classes=class_phrase(lacks))


def _categories(sample: Sample, trait: Trait) -> Ints:
    """Return each sampled fish's category of a trait as an integer code, or UNKNOWN."""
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
    """Return the categories seen in any class, and each class's counts with a row per part."""
    found = {name: [_categories(part, trait) for part in parts] for name, parts in samples.items()}
    width = max(codes.max(initial=0) for parts in found.values() for codes in parts) + 1
    counts = {
        name: np.array([np.bincount(codes[codes != UNKNOWN], minlength=width) for codes in parts])
        for name, parts in found.items()
    }
    present = np.flatnonzero(np.vstack(list(counts.values())).any(axis=0))
    return present, {name: table.take(present, axis=1) for name, table in counts.items()}
