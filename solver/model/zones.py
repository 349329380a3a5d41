"""Time zones, as users name them."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator

from solver.model.base import Id

_OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", re.ASCII | re.IGNORECASE)


@cache
def _regions() -> dict[str, str]:
    # Not CST or IST, which each name several zones; nor Etc/GMT+8, which is eight hours *behind* UTC.
    names = (name for name in available_timezones() if "/" in name and not re.match(r"Etc/GMT[+-]", name))
    return {name.casefold(): name for name in names}


@lru_cache(maxsize=1024)
def find_zone(name: str) -> tzinfo | None:
    """The zone that a text such as Asia/Shanghai, UTC, UTC+8 or +08:00 names, if it names one."""
    if name.upper() in ("UTC", "GMT", "Z"):
        return UTC
    if match := _OFFSET.fullmatch(name):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(offset if match[1] == "+" else -offset)
    region = _regions().get(name.replace(" ", "_").casefold())
    return ZoneInfo(region) if region else None


def _known(name: str) -> str:
    if find_zone(name) is None:
        raise ValueError("which is not a known time zone. Write it like Asia/Shanghai, UTC or +08:00")
    return name


Zone = Annotated[Id, AfterValidator(_known)]
