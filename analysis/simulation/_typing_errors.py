"""Slips made in typing a form."""

import numpy as np
import pandas as pd

from analysis.simulation._sheet import text


def mistype(form: pd.DataFrame, rate: float, rng: np.random.Generator) -> None:
    """Give `rate` of the rows one slip: swapped digits in the length, the other sex, or a wrong
    last digit in the tag."""
    tagged = (form["tag_number"] != "").to_numpy()
    slip = np.where(rng.random(len(form)) < rate, rng.integers(2 + tagged), -1)

    length = form.loc[slip == 0, "length_mm"].to_numpy(dtype=int)
    hundreds, tens = length // 100 % 10, length // 10 % 10
    form.loc[slip == 0, "length_mm"] = text(length + 90 * (tens - hundreds))

    form.loc[slip == 1, "sex"] = text(np.where(form.loc[slip == 1, "sex"] == "M", "F", "M"))

    tag = form.loc[slip == 2, "tag_number"].to_numpy(dtype=int)
    wrong = (tag + rng.integers(1, 10, tag.size)) % 10
    form.loc[slip == 2, "tag_number"] = text(tag - tag % 10 + wrong)
