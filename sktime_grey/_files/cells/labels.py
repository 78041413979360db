"""The times that one label can stand for, as people write them."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from typing import Any

from sktime_grey._files.cells.calendar_words import (
    MONTHS,
    QUARTERS,
    UNACCENTED,
    quarter_of,
)
from sktime_grey._files.cells.numbers import PLAIN
from sktime_grey._files.grid import tidy

SPLIT, DAY_FIRST, MONTH_FIRST = "split year", "day first", "month first"
HALF = "half-year"
YEARS = range(1800, 2101)  # in which bare digits are taken for a time
_WRITTEN_YEARS = range(1678, 2262)  # all that pandas can date
_DATES = [DAY_FIRST, MONTH_FIRST]
_Y, _ANY_Y, _GAP = r"(?P<y>\d{4})", r"'?(?P<y>\d{4}|\d\d)", r"[-/., ]*"
_NAMED, _M = r"(?P<m>[a-z]{3,10})", r"(?P<m>\d\d?)"
_D = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<d>\d\d?)(?:st|nd|rd|th)?"
_CLOCK = (
    r"(?:[ t,]+(?P<h>\d\d?):(?P<min>\d\d)(?::(?P<s>\d\d)(?:\.0+)?)? ?(?P<half>[ap]m)?"
    r"(?: ?(?:utc|gmt|[a-z]{1,2}[sd]t))?)?"
)
_PATTERNS = [
    (kinds, re.compile(pattern, re.ASCII))
    for kinds, pattern in [
        (["year"], rf"{_Y}(?:\.0+| ?年度?|년| \[yr\d{{4}}\]|jj00)?"),
        (["year"], rf"(?:[fc]y ?|yr){_ANY_Y}"),
        (["year"], rf"{_Y} ?(?:fy|财年)"),
        (["year"], rf"{_Y}(?:[- ]?m)?13"),  # US offices give the year as a 13th month
        ([SPLIT], rf"(?:fy ?)?{_Y} ?[-/] ?(?P<next>\d{{4}}|\d\d)(?:年度?)?"),
        ([SPLIT], r"fy ?(?P<y>\d\d)[-/](?P<next>\d\d)"),
        ([HALF], rf"{_Y}[- ]?[sh](?P<q>[12])"),
        ([HALF], rf"[sh](?P<q>[12])[- ]{_Y}"),
        (["quarter"], rf"(?:fy ?)?{_ANY_Y}年?{_GAP}q(?P<q>[1-4])"),
        (["quarter"], rf"q(?P<q>[1-4]){_GAP}(?:fy ?)?{_ANY_Y}"),
        (["quarter"], rf"(?P<q>[1-4])q{_GAP}{_ANY_Y}"),
        *((["quarter"], rf"{_Y}(?:年|{_GAP}){form}") for form in QUARTERS),
        *((["quarter"], rf"{form}{_GAP}{_Y}") for form in QUARTERS[:2]),
        (["month"], rf"{_Y}(?:[-/]|[- ]?mm?| ?[年년] ?|\. ){_M} ?(?:月份?|월)?"),
        (["month"], rf"{_Y}\.?(?P<m>\d\d)"),
        (["month"], rf"{_M}[-/.]{_Y}"),
        (["month"], rf"{_NAMED}{_GAP}{_ANY_Y}"),
        (["month"], rf"{_Y}{_GAP}{_NAMED}\.?"),
        (_DATES, rf"{_Y}[-/.年m]{_M}[-/.月d]{_D}日?{_CLOCK}"),
        (_DATES, rf"{_Y}(?P<m>\d\d)(?P<d>\d\d)"),
        (_DATES, rf"{_Y}{_GAP}{_NAMED}{_GAP}{_D}"),
        (_DATES, rf"{_D}{_GAP}{_NAMED}{_GAP}{_ANY_Y}{_CLOCK}"),
        (_DATES, rf"(?:[a-z]+, )?{_NAMED}{_GAP}{_D}[-/., ]+{_ANY_Y}{_CLOCK}"),
        (_DATES, rf"{_Y}[- ]?w(?P<week>\d\d?)"),
        ([DAY_FIRST], rf"{_D}[-/.]{_M}[-/.]{_ANY_Y}{_CLOCK}"),
        ([MONTH_FIRST], rf"{_M}[-/.]{_D}[-/.]{_ANY_Y}{_CLOCK}"),
    ]
]
_ISO = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_COUNT = re.compile(r"(-?\d{1,15})(\.0+)?", re.ASCII)
# Marks of a provisional or revised period, and references to footnotes
_MARKED = re.compile(
    r"(?: ?(?:[*¹²³]|[(\[](?:[pr\d]|provisional|revised|note \d+)[)\]])| [pr])+$"
)


def is_time(text: str) -> bool:
    """Whether a cell names a year, a quarter, a month or a date."""
    return bool(readings_of(text).keys() - {"count"})


def is_count(text: str) -> bool:
    """Whether a cell is a whole number, and so could number a step."""
    return "count" in readings_of(text)


@lru_cache(maxsize=1 << 14)
def readings_of(text: str) -> dict[str, Any]:
    """Each kind of time that a label can be, with its ordinal or its date."""
    text = tidy(text if text.isascii() else text.translate(PLAIN)).lower()
    found: dict[str, Any] = {}
    if len(text) > 40 or not any(map(str.isdigit, text)):
        return found
    if _ISO.match(text):
        with suppress(ValueError):
            moment = datetime.fromisoformat(
                text.replace(" -", "-").replace(" +", "+").upper()
            )
            return dict.fromkeys(_DATES * (moment.year in _WRITTEN_YEARS), moment)
    text = _MARKED.sub("", text).translate(UNACCENTED)
    if count := _COUNT.fullmatch(text):
        found["count"] = int(count[1])
    years = YEARS if text.replace(".", "", 1).isdigit() else _WRITTEN_YEARS
    for kinds, pattern in _PATTERNS:
        if parts := pattern.fullmatch(text):
            with suppress(ValueError):
                value = _value(kinds[0], parts.groupdict().get, years)
                found |= dict.fromkeys(kinds, value)
    return found


def _value(kind: str, part: Callable[[str], Any], years: range) -> int | datetime:
    """A period's ordinal, or a date. Raises ValueError if there is no such time."""
    year = int(part("y"))
    if len(part("y")) == 2:
        year += 2000 if year < 50 else 1900
    follows = kind != SPLIT or str(year + 1).endswith(part("next"))
    month = int(MONTHS.get(part("m"), part("m") or 1))
    if year not in years or not follows or not 1 <= month <= 12:
        raise ValueError
    if kind in ("quarter", HALF):  # a half-year goes by its first quarter
        return 4 * (year - 1970) + (quarter_of(part("q")) - 1) * (1 + (kind == HALF))
    if kind not in _DATES:
        return 12 * (year - 1970) + month - 1 if kind == "month" else year - 1970
    if part("week"):
        return datetime.fromisocalendar(year, int(part("week")), 1)
    hour, minute, second = (int(part(name) or 0) for name in ("h", "min", "s"))
    if part("half"):
        hour = hour % 12 + 12 * (part("half") == "pm")
    return datetime(year, month, int(part("d")), hour, minute, second)
