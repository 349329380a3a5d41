"""What each vessel has on board."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from solver.rules.fleet import Vessel
from solver.rules.legs import Itinerary
from solver.rules.tolerances import TEU_TOLERANCE


class Stowage:
    """TEU loaded and discharged at each call, and on board each vessel at the start."""

    def __init__(self) -> None:
        self.at_start_teu: dict[str, float] = defaultdict(float)
        self.loaded_teu: dict[str, float] = defaultdict(float)
        self.discharged_teu: dict[str, float] = defaultdict(float)

    def add(self, legs: Itinerary, teu: float) -> None:
        for leg in legs:
            if leg.vessel is None:
                continue
            if leg.load is None:
                self.at_start_teu[leg.vessel] += teu
            else:
                self.loaded_teu[leg.load] += teu
            self.discharged_teu[leg.discharge] += teu

    def handled_teu(self, call: str) -> float:
        return self.loaded_teu.get(call, 0.0) + self.discharged_teu.get(call, 0.0)

    def aboard_teu(self, vessel: Vessel, calls: Iterable[str]) -> Iterator[tuple[str | None, float]]:
        """What is on board at the start (None), then on leaving each call."""
        teu = self.at_start_teu[vessel.id]
        yield None, teu
        for call in calls:
            teu += self.loaded_teu[call] - self.discharged_teu[call]
            yield call, teu

    def overloads(self, vessel: Vessel, calls: Iterable[str]) -> list[tuple[str | None, float]]:
        return [(call, teu) for call, teu in self.aboard_teu(vessel, calls) if not fits(vessel, teu)]


def fits(vessel: Vessel, teu: float) -> bool:
    return teu <= vessel.record.capacity_teu + TEU_TOLERANCE
