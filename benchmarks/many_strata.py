"""The time and memory to analyse 20,000 fish, with 3 × 3 strata and with far more.

    python benchmarks/many_strata.py

Prints Markdown. The memory is the peak that Python and NumPy allocate.
"""

import time
import tracemalloc

import numpy as np
import pandas as pd

from analysis.season import analyse

FISH, RUN = 20_000, 57_000


def simulate_tables(rows: int, columns: int) -> dict[str, pd.DataFrame]:
    """Simulate a season's tables with the given numbers of marking and recovery strata.

    Each net's fish keep to a few creeks, so that every stratum is informative.
    """
    rng = np.random.default_rng(1)
    net = rng.integers(rows, size=RUN)
    creek = (
        (net * columns / rows + rng.normal(0, columns / 6, RUN)).clip(0, columns - 1).astype(int)
    )
    marked, inspected = rng.random((2, RUN)) < FISH / 2 / RUN
    fish = pd.DataFrame(
        {
            "length_mm": rng.normal(750, 110, RUN).clip(300, 1200).round(-1),
            "sex": rng.choice(["M", "F"], RUN),
            "tag_number": np.where(marked, np.arange(RUN).astype(str), ""),
            "marked": np.where(marked, "Y", "N"),
        }
    )
    return {
        "captures": fish.assign(date="2022-07-01", site=net.astype(str))[marked],
        "spawning_ground": fish.assign(date="2022-08-15", site=creek.astype(str))[inspected],
    }


def main() -> None:
    classes = [{"name": "medium", "min_mm": 0}, {"name": "large", "min_mm": 660}]
    protocol = {"size_classes": classes, "strata": {"marking": "site"}, "finished": True}
    print("| Strata | Adopted | CPU seconds | Against 3 × 3 | MiB |\n" + "|---" * 5 + "|")
    for estimator in "darroch", "joint":
        adopted, smallest = protocol | {"decisions": {"estimator": estimator}}, None
        for rows, columns in (3, 3), (40, 12), (60, 30):
            tables = simulate_tables(rows, columns)
            tracemalloc.start()
            result = analyse(tables, adopted)
            peak = tracemalloc.get_traced_memory()[1] / 2**20
            tracemalloc.stop()
            started = time.process_time()
            analyse(tables, adopted)
            seconds = time.process_time() - started
            smallest = smallest or seconds
            used = result["classes"]["large"]["method"]
            print(
                f"| {rows} × {columns} | {used} | {seconds:.2f} | {seconds / smallest:.1f} | "
                f"{peak:.0f} |"
            )


if __name__ == "__main__":
    main()
