"""How often the Kolmogorov–Smirnov test rejects at 0.1 when no event is selective.

    python benchmarks/tied_lengths.py [--trials 2000]

Sample sizes are those of the reference seasons. Each cell gives the rate when ties are ignored, as
scipy ignores them, and then the rate of `analysis.stats.kolmogorov_smirnov`. Prints Markdown.
"""

import argparse
from bisect import bisect_left

import numpy as np
from scipy.stats import ks_2samp

from analysis import stats

ALPHA = 0.1
MEAN_MM, SD_MM = 800, 80
ROUNDINGS_MM = 1, 5, 10
# The two sample sizes, and how many fish are in both.
SAMPLES = {
    "Unuk large, 853 and 680, no fish shared": (853, 680, 0),
    "Blossom medium, 45 and 41, no fish shared": (45, 41, 0),
    "Unuk large, 853 and 102, no fish shared": (853, 102, 0),
    "Unuk large, M against R (102 of 853)": (853, 102, 102),
    "Chena, C against R (78 of 389)": (389, 78, 78),
    "Blossom large, M against R (49 of 170)": (170, 49, 49),
}


def rejection_rates(
    first: int, second: int, shared: int, *, rounding: int, trials: int
) -> tuple[float, float]:
    """Return the test's type I error rate when ties are ignored, and when they are allowed for."""
    rng = np.random.default_rng(1)
    fish = rng.normal(MEAN_MM, SD_MM, (trials, first + second - shared))
    pairs = [(row[:first], row[-second:]) for row in (fish / rounding).round() * rounding]
    tests = [test for pair in pairs if (test := stats.kolmogorov_smirnov(*pair))]
    # scipy's p is slow, but falls as D rises, so it is enough to find the least D that it rejects.
    by_distance = np.argsort([test.statistic for test in tests]).tolist()
    accepted = bisect_left(
        by_distance, True, key=lambda i: ks_2samp(*pairs[i], method="exact").pvalue < ALPHA
    )
    return 1 - accepted / trials, sum(test.p < ALPHA for test in tests) / trials


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=2000)
    trials = parser.parse_args().trials
    print("| Samples |", " | ".join(f"To {mm} mm" for mm in ROUNDINGS_MM), "|")
    print("|---" * (len(ROUNDINGS_MM) + 1) + "|")
    for name, sizes in SAMPLES.items():
        rates = (rejection_rates(*sizes, rounding=mm, trials=trials) for mm in ROUNDINGS_MM)
        print(f"| {name} |", " | ".join(f"{old:.1%} → {new:.1%}" for old, new in rates), "|")


if __name__ == "__main__":
    main()
