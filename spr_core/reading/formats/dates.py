"""Write the numbers behind the dates and durations of SPSS and Stata as people read them.

pyreadstat can do so too, but it gives up on the whole file for one date that is out of range, takes
whole days off a duration, and knows no months.
"""

import math
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from spr_core.reading.formats.native_reader import cell_text

_SPSS_START, _STATA_START = datetime(1582, 10, 14), datetime(1960, 1, 1)
_DAY = 86_400  # seconds
_MAX_STATA_DURATION = 366 * _DAY * 1_000  # later times lie past 1960, and so belong to real days


class Calendar(NamedTuple):
    """How to write a number, and whether the answers are then put in the order of their numbers."""

    write: Callable[[float], str]
    is_ordered: bool = False


def _moment(start: datetime, seconds: float, number: float) -> str:
    return cell_text(start + timedelta(seconds=seconds * number))


def _day(start: datetime, in_a_day: int, number: float) -> str:
    return cell_text(start + timedelta(days=number // in_a_day))


def _duration(seconds: float) -> str:
    whole, micro = divmod(round(abs(seconds) * 1e6), 10**6)
    text = f"{'-' * (seconds < 0)}{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}"
    return f"{text}.{micro:06}" if micro else text


def _stata_clock(number: float) -> str:
    is_duration = abs(number) < _MAX_STATA_DURATION
    return _duration(number / 1_000) if is_duration else _moment(_STATA_START, 1e-3, number)


def _stata_period(in_a_year: int, form: str, number: float) -> str:
    years, part = divmod(math.floor(number), in_a_year)
    return form.format(_STATA_START.replace(_STATA_START.year + years).year, part + 1)


def _spss_period(form: str, number: float) -> str:
    day = _SPSS_START + timedelta(seconds=number)
    week = (day.timetuple().tm_yday + 6) // 7
    return form.format(year=day.year, month=day.month, quarter=(day.month + 2) // 3, week=week)


# By display format. Those of SPSS are in capitals, and those of Stata begin with a per cent sign.
_CALENDARS = {
    r"(?:DATETIME|YMDHMS)[\d.]*": Calendar(partial(_moment, _SPSS_START, 1)),
    r"[AEJS]?DATE[\d.]*": Calendar(partial(_day, _SPSS_START, _DAY)),
    r"[DM]?TIME[\d.]*": Calendar(_duration),
    r"MOYR[\d.]*": Calendar(partial(_spss_period, "{year}-{month:02}"), True),
    r"QYR[\d.]*": Calendar(partial(_spss_period, "{year}Q{quarter}"), True),
    r"WKYR[\d.]*": Calendar(partial(_spss_period, "{year}w{week:02}"), True),
    r"%-?t[cC][Hh]{2}:MM(?::SS(?:\.s+)?)?": Calendar(_stata_clock),
    r"%-?t[cC].*": Calendar(partial(_moment, _STATA_START, 1e-3)),
    r"%-?t?d.*": Calendar(partial(_day, _STATA_START, 1)),
    r"%-?tw.*": Calendar(partial(_stata_period, 52, "{}w{:02}"), True),
    r"%-?tm.*": Calendar(partial(_stata_period, 12, "{}-{:02}"), True),
    r"%-?tq.*": Calendar(partial(_stata_period, 4, "{}Q{}"), True),
    r"%-?th.*": Calendar(partial(_stata_period, 2, "{}H{}"), True),
}


def calendar_of(display: str) -> Calendar | None:
    """Return how to write a column with this display format, unless it holds plain numbers.

    >>> calendar_of("%tm").write(721), calendar_of("TIME8").write(90_000), calendar_of("F8.2")
    ('2020-02', '25:00:00', None)
    """
    return next((found for form, found in _CALENDARS.items() if re.fullmatch(form, display)), None)
