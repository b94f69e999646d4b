"""The categories of a composition, each coded as a whole number."""

from typing import Literal

import numpy as np

from analysis.season._arrays import UNKNOWN, Ints
from analysis.season.counting.census import Sample
from analysis.season.counting.fish import SEXES

Trait = Literal["sex", "age", "age_and_sex", "length"]
LENGTH_CLASS_MM = 50


def categories(sample: Sample, trait: Trait) -> Ints:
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
            return np.nan_to_num(sample.length // LENGTH_CLASS_MM, nan=UNKNOWN).astype(np.int64)


def tally(samples: dict[str, list[Sample]], trait: Trait) -> tuple[Ints, dict[str, Ints]]:
    """The categories seen in any class, and each class's counts of them, with a row per part."""
    found = {name: [categories(part, trait) for part in parts] for name, parts in samples.items()}
    width = max(codes.max(initial=0) for parts in found.values() for codes in parts) + 1
    counts = {
        name: np.array([np.bincount(codes[codes != UNKNOWN], minlength=width) for codes in parts])
        for name, parts in found.items()
    }
    present = np.flatnonzero(np.vstack(list(counts.values())).any(axis=0))
    return present, {name: table.take(present, axis=1) for name, table in counts.items()}
