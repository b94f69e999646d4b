"""Mean length by age, sex and event."""

import numpy as np

from analysis.season._arrays import UNKNOWN
from analysis.season._summaries import summarize
from analysis.season.counting.ages import age_label
from analysis.season.counting.census import Census
from analysis.season.counting.fish import SEXES
from analysis.season.result import LengthAtAge


def length_at_age(census: Census) -> list[LengthAtAge]:
    """Summarize lengths by event, sex and age, counting each fish once in each event.

    A row whose sex or age is None pools all fish over that trait, whether or not it is known.
    """
    rows: list[LengthAtAge] = []
    events = (1, census.first, census.new_in_first), (2, census.second, census.new_in_second)
    for event, fish, new in events:
        measured = new & ~np.isnan(fish.length)
        for sex in (None, *SEXES):
            chosen = measured if sex is None else measured & (fish.sex == SEXES.index(sex))
            lengths, ages = fish.length[chosen], fish.age[chosen]
            seen = np.flatnonzero(np.bincount(ages[ages != UNKNOWN])).tolist()
            for age in (None, *seen) if lengths.size else ():
                of_age = lengths if age is None else lengths[ages == age]
                n, mean, sd, se = summarize(of_age)
                rows.append(
                    {
                        "event": event,
                        "sex": sex,
                        "age": None if age is None else age_label(age),
                        "n": n,
                        "mean": round(mean, 4),
                        "sd": sd,
                        "se": se,
                        "min": int(of_age.min()),
                        "max": int(of_age.max()),
                    }
                )
    return rows
