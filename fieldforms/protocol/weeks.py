"""Statistical weeks, by which fisheries data are reported."""

import datetime as dt


def statistical_week(day: dt.date) -> int:
    """Return the number of the statistical week that a day is in.

    Weeks run Sunday to Saturday, and week 1 begins on 1 January, however short that makes it.
    """
    new_year = dt.date(day.year, 1, 1)
    return ((day - new_year).days + new_year.isoweekday() % 7) // 7 + 1
