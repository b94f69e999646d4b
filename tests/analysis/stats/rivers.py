"""A run with a known truth, as the arguments of `stats.joint_model`."""

from types import SimpleNamespace

import numpy as np
from scipy.special import expit

SMALL, LARGE = 0, 1


def river(
    run,
    *,
    seed=1,
    strata=(3, 3),
    per_100_mm=0,
    female=0,
    uneven=0,
    tag_loss=0,
    unmeasured=0,
    unsexed=0,
):
    """Lengths go unmeasured in event 2, and sexes unrecorded in event 1."""
    rng = np.random.default_rng(seed)
    length, sex, timing = rng.uniform(460, 940, run), rng.integers(2, size=run), rng.random(run)
    age = (length + rng.normal(0, 60, run) > 700).astype(int)
    place = np.where(rng.random(run) < 0.7 * uneven, timing, rng.random(run))
    counts = np.array(strata)[:, None]
    stratum = (np.array([timing, place]) * counts).astype(int)
    odds = -1.5 + per_100_mm * (length - 700) / 100 + female * sex
    odds = odds + uneven * (1 - 2 * (stratum + 0.5) / counts)
    marked, inspected = rng.random((2, run)) < expit(odds)
    lost = marked & inspected & (rng.random(run) < tag_loss)

    rows = np.append(np.flatnonzero(marked), np.flatnonzero((inspected & ~marked) | lost))
    first = np.arange(rows.size) < marked.sum()
    found = ~first | (inspected & ~lost)[rows]
    fish = {
        "marked": marked[rows],
        "inspected": found,
        "marking_stratum": np.where(first, stratum[0, rows], -1),
        "recovery_stratum": np.where(found, stratum[1, rows], -1),
        "length": np.where(~first & (rng.random(rows.size) < unmeasured), np.nan, length[rows]),
        "sex": np.where(first & (rng.random(rows.size) < unsexed), -1, sex[rows]),
        "size_class": (length[rows] >= 660).astype(int),
    }
    return SimpleNamespace(
        fish=fish, age=age[rows], large=(length >= 660).sum(), old=age.sum(), females=sex.sum()
    )


def without(fish, *names):
    return {name: values for name, values in fish.items() if name not in names}


def table(fish):
    """For three strata a side."""
    cells = np.zeros((4, 4))
    np.add.at(cells, (fish["marking_stratum"], fish["recovery_stratum"]), 1)
    untraced = fish["marked"] & (fish["marking_stratum"] < 0)
    lost = np.bincount(fish["recovery_stratum"][untraced], minlength=3)
    return {
        "released": cells[:3].sum(axis=1),
        "recaptured": cells[:3, :3],
        "unmarked": cells[3, :3] - lost,
        "untraced": lost,
    }
