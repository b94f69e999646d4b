"""A forecast of the run under way, from past years and the catch so far.

`queries` loads the inputs, `fished_days` works out which days were fished, `by_day` finds how much
of the season's catch is in, `from_catch` makes the forecast, and `text` describes it.
"""
