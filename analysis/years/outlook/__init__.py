"""A forecast of the run under way, from past years and the catch so far.

`queries` is the way in, and `text` the way out. Between them, `by_day` finds how much of the
season's catch is in, on its `fished_days`, and `from_catch` makes the forecast.
"""
