"""The rules count time in hours after the snapshot's as_of."""

import math
from datetime import datetime, timedelta


class Clock:
    def __init__(self, as_of: datetime) -> None:
        self.as_of = as_of
        self._whole_second = as_of.replace(microsecond=0)

    def hours(self, time: datetime) -> float:
        return (time - self.as_of).total_seconds() / 3600

    def time(self, hours: float) -> datetime:
        """To the nearest whole second, in as_of's offset."""
        seconds = round(hours * 3600 + self.as_of.microsecond / 1e6)
        return self._whole_second + timedelta(seconds=seconds)

    def time_from(self, hours: float) -> datetime:
        """The first whole second that is no earlier."""
        seconds = math.ceil(round(hours * 3600 + self.as_of.microsecond / 1e6, 6))
        return self._whole_second + timedelta(seconds=seconds)
