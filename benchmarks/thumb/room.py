"""The room that is left on each passage, in each call's work, and on charters."""

import math
from collections.abc import Mapping, Sequence

from solver.rules.cargo import Cargo
from solver.rules.case import Case
from solver.rules.legs import Itinerary, VesselLeg, new_charters, own_legs
from solver.rules.schedule import Visit
from solver.rules.tolerances import TEU_TOLERANCE
from solver.rules.work import workload


class Room:
    def __init__(self, case: Case, voyages: Mapping[str, Sequence[Visit]]) -> None:
        self._places = {
            visit.call: place for visits in voyages.values() for place, visit in enumerate(visits)
        }
        self._on_passage_teu = {  # by vessel, on the way to each of its calls
            name: [case.vessels[name].record.capacity_teu] * len(visits) for name, visits in voyages.items()
        }
        self._at_call_teu = {
            visit.call: _handling_teu(case, visit) for visits in voyages.values() for visit in visits
        }
        available_teu = case.charter.available_teu if case.charter else 0.0
        self._charter_teu = math.inf if available_teu is None else available_teu

    def _passages(self, leg: VesselLeg) -> slice:
        return slice(0 if leg.load is None else self._places[leg.load] + 1, self._places[leg.discharge] + 1)

    def takes(self, cargo: Cargo, legs: Itinerary) -> bool:
        """Their calls are made."""
        teu = cargo.teu - TEU_TOLERANCE
        for leg in own_legs(legs):
            if any(self._at_call_teu[call] < teu for call in leg.calls):
                return False
            if min(self._on_passage_teu[leg.vessel][self._passages(leg)]) < teu:
                return False
        return teu * new_charters(legs, cargo.booking) <= self._charter_teu

    def take(self, cargo: Cargo, legs: Itinerary) -> None:
        self._change(cargo, legs, -cargo.teu)

    def give_back(self, cargo: Cargo, legs: Itinerary) -> None:
        self._change(cargo, legs, cargo.teu)

    def _change(self, cargo: Cargo, legs: Itinerary, by_teu: float) -> None:
        for leg in own_legs(legs):
            left_teu, passages = self._on_passage_teu[leg.vessel], self._passages(leg)
            left_teu[passages] = [teu + by_teu for teu in left_teu[passages]]
            for call in leg.calls:
                self._at_call_teu[call] += by_teu
        self._charter_teu += by_teu * new_charters(legs, cargo.booking)


def _handling_teu(case: Case, visit: Visit) -> float:
    """What the stay has time to load and land."""
    call = case.calls[visit.call]
    load = workload(case, case.booked, call)
    if load is None:
        return math.inf
    return load.room_teu + (visit.work_at(call) - load.published_h) * load.teu_per_hour
