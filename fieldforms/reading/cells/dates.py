"""Dates and times as people and spreadsheets write them."""

import calendar
import datetime as dt
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from zoneinfo import ZoneInfo

from fieldforms.errors import InputError
from fieldforms.protocol import Protocol

DATE_ORDERS = MONTH_FIRST, DAY_FIRST = "month first", "day first"
EXCEL_EPOCH = dt.date(1899, 12, 30)
MONTHS = {name.lower(): n for n, name in enumerate(calendar.month_name) if name}
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
# Hours from Greenwich, of the zones in which Pacific salmon are counted.
ZONES = {"z": 0, "utc": 0, "gmt": 0, "akdt": -8, "akst": -9, "pdt": -7, "pst": -8}
ZONES |= {"mdt": -6, "mst": -7}
ZONE = rf"(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?|{'|'.join(ZONES)}"
CLOCK = re.compile(rf"[t ,]+(\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?)\s*(?P<zone>{ZONE})?$")


@dataclass(frozen=True)
class WrittenDate:
    """The parts of a date as written, before its year and order are settled.

    If it is `ambiguous`, day and month are both numbers, and `month` is merely the first of them.
    """

    year: int | None
    month: int
    day: int
    ambiguous: bool = False
    time: str = ""
    zone: dt.timezone | None = None

    def date(self, year: int, order: str) -> dt.date | None:
        """Return the date in this order of day and month, or None if there is no such day.

        `year` is used only if none was written.
        """
        swap = self.ambiguous and order == DAY_FIRST
        month, day = (self.day, self.month) if swap else (self.month, self.day)
        with suppress(ValueError, OverflowError):
            return dt.date(self.year or year, month, day)
        return None

    def to_local(self, day: dt.date, timezone: str) -> tuple[dt.date, str]:
        """Return the day and time in the river's time zone, converting if a zone was written."""
        if self.zone is None:
            return day, self.time
        try:
            hour, minute = map(int, self.time.split(":"))
            moment = dt.datetime.combine(day, dt.time(hour, minute), self.zone)
            local = moment.astimezone(ZoneInfo(timezone))
        except (ValueError, OverflowError):
            raise InputError(f'"{day} {self.time}" is not a time.') from None
        return local.date(), f"{local:%H:%M}"


@lru_cache(maxsize=4096)
def parse_written_date(text: str, year: int) -> WrittenDate | None:
    """Parse a text into the parts of a date, or return None if it is not one.

    `year` is the season's, and only settles the century of a two-digit year.
    """
    text = WEEKDAY.sub("", " ".join(text[:60].casefold().split()))
    if re.fullmatch(r"1\d{12}", text, re.ASCII):  # milliseconds since 1970, as ArcGIS keeps them
        text = f"{dt.datetime.fromtimestamp(int(text) / 1000, dt.UTC):%Y-%m-%d %H:%M}z"
    if not (clock := CLOCK.search(text)):
        return _parse_day(text, "", year)
    date = _parse_day(text[: clock.start()], normalize_time(clock[1]), year)
    return replace(date, zone=_parse_zone(clock["zone"])) if date and clock["zone"] else date


def _parse_zone(text: str) -> dt.timezone:
    offset = re.search(r"([-+])(\d\d?):?(\d\d)?$", text)
    if not offset:
        return dt.timezone(dt.timedelta(hours=ZONES[text]))
    minutes = (int(offset[2]) * 60 + int(offset[3] or 0)) % (24 * 60)
    return dt.timezone(dt.timedelta(minutes=minutes if offset[1] == "+" else -minutes))


def to_local_time(text: str, protocol: Protocol) -> str:
    """Convert a time with a zone to the river's time, and return any other text unchanged.

    A time with no date is taken to be in midseason.
    """
    if re.fullmatch(r"\d\d?:\d\d ?-.*", text):
        return text  # from and until, and no zone
    midseason = protocol.first_day + (protocol.last_day - protocol.first_day) / 2
    dated = parse_written_date(text, protocol.year)
    stamp = dated or parse_written_date(f"{midseason} {text}", protocol.year)
    day = stamp and stamp.date(protocol.year, MONTH_FIRST)
    if not (stamp and stamp.zone and day):
        return text
    local_day, time = stamp.to_local(day, protocol.timezone)
    if local_day != day and not dated:
        raise InputError(f'"{text}" is on another day at the river. Give it with its date.')
    return time


def date_from_parts(year: str, month: str, day: str, season: int) -> str:
    """Join a year, month and day from separate columns into the text of one date.

    With no month, the day is the day of the year.

    >>> date_from_parts("2024", "6.0", "14", 2024), date_from_parts("", "", "166", 2024)
    ('14 Jun 2024', '2024-06-14')
    """
    year, month, day = (part.removesuffix(".0") for part in (year, month, day))
    with suppress(ValueError, IndexError, OverflowError):
        if not month:
            return str(dt.date(int(year or season), 1, 1) + dt.timedelta(int(day) - 1))
        month = calendar.month_abbr[int(month)]
    return f"{day} {month} {year or season}"


def _parse_day(text: str, time: str, year: int) -> WrittenDate | None:
    if re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text, re.ASCII):
        serial = float(text.replace(",", "."))
        day = EXCEL_EPOCH + dt.timedelta(int(serial))
        return WrittenDate(day.year, day.month, day.day, time=_time_from_day_fraction(serial % 1))
    if re.fullmatch(r"(19|20)\d{6}", text, re.ASCII):
        return WrittenDate(int(text[:4]), int(text[4:6]), int(text[6:]), time=time)
    if not re.fullmatch(r"[a-z0-9 ,./'–-]+", text):
        return None
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    figures = [part for part in parts if part.isdigit()]
    words = [part for part in parts if not part.isdigit()]
    if not (len(parts) == 3 or (len(parts) == 2 and max(map(len, figures), default=4) < 4)):
        return None
    if len(words) > 1 or any(len(f) not in (1, 2, 4) for f in figures):
        return None
    stated, year_first = None, False
    if len(parts) == 3:
        year_first = len(figures[0]) == 4
        stated = int(figures.pop(0 if year_first else -1))
        if stated < 100:
            stated += 100 * round((year - stated) / 100)
    if not words:
        return WrittenDate(stated, int(figures[0]), int(figures[1]), not year_first, time)
    named = [n for name, n in MONTHS.items() if len(words[0]) > 2 and name.startswith(words[0])]
    return WrittenDate(stated, named[0], int(figures[0]), time=time) if named else None


def infer_date_order(dates: Iterable[WrittenDate], year: int, protocol: Protocol) -> str | None:
    """Return the order of day and month, if the calendar or the season's dates leave only one."""
    doubtful = [date for date in dates if date.ambiguous]
    fits = {}
    for order in DATE_ORDERS:
        days = [day for date in doubtful if (day := date.date(year, order))]
        fits[order] = len(days), sum(protocol.first_day <= d <= protocol.last_day for d in days)
    other, best = sorted(DATE_ORDERS, key=fits.__getitem__)
    (real, in_season), (others_real, others_in_season) = fits[best], fits[other]
    if real > others_real:
        return best if in_season >= others_in_season else None
    return best if real == in_season > others_in_season else None


def only_valid_date_order(dates: Iterable[WrittenDate], year: int) -> str | None:
    """Return the order of day and month, if only one makes every date valid.

    Unlike `infer_date_order`, it needs no season.
    """
    doubtful = [date for date in dates if date.ambiguous]
    fits = [order for order in DATE_ORDERS if all(date.date(year, order) for date in doubtful)]
    return fits[0] if len(fits) == 1 else None


def normalize_time(text: str) -> str:
    """Return a time in 24-hour form, or the text unchanged if it is not a time.

    >>> [normalize_time(text) for text in ("2:05 PM", "12:10 am", "7h25", "0.30903", "725.0")]
    ['14:05', '00:10', '7:25', '07:25', '725']
    """
    plain = re.sub(r"^\d{4}-\d\d-\d\d[t ]|\s*(hrs?|h)$", "", " ".join(text.casefold().split()))
    if twelve := re.fullmatch(r"(1[0-2]|0?[1-9])[:.]?(\d\d)?(:\d\d)? ?([ap])\.?m?\.?", plain):
        return f"{int(twelve[1]) % 12 + 12 * (twelve[4] == 'p'):02}:{twelve[2] or '00'}"
    if re.fullmatch(r"0?[.,](\d{3,}|5|25|75)", plain, re.ASCII):
        return _time_from_day_fraction(float(plain.replace(",", ".")))
    if parted := re.fullmatch(r"(\d\d?)[:.h](\d\d)(:\d\d([.,]\d+)?)?", plain):
        return f"{parted[1]}:{parted[2]}"
    if whole := re.fullmatch(r"(\d{3,4}|\d,\d{3})([.,]0+)?", plain):
        return whole[1].replace(",", "")
    return text


def _time_from_day_fraction(share: float) -> str:
    """Format a spreadsheet's fraction of a day as a time, or as "" for midnight."""
    minutes = min(round(share * 24 * 60), 24 * 60 - 1)
    return f"{minutes // 60:02}:{minutes % 60:02}" if minutes else ""
