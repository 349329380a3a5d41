"""What a planner would try first for a vessel that an event cuts off from some of its calls.

Small edits can't get there. Nearly anything beats waiting for months, so they would keep whatever came first.
"""

import math
from collections.abc import Iterator
from itertools import accumulate, product

from solver.model.ways import Haulage
from solver.rules.reach import OUT_OF_REACH_H
from solver.search.kernels import openings, routes
from solver.search.moves.interface import Aim
from solver.search.moves.repair import WEIGH_CONNECTIONS, always_routing, repair_hastily
from solver.search.moves.rotations import START, Rotations, inserted
from solver.search.workspace.space import Rotation

# Of the price of not delivering, what an omitted call's cargo is taken to cost. Each share gives one thought.
_LOST_SHARES = (0.6, 0.2)
_LOST_H = 1000.0  # of lateness, as that price where the snapshot has none
_OVERRUN_WEIGHT = 0.3  # low, since a substitute must take a whole call's cargo


def is_cut_off(rotations: Rotations) -> bool:
    space = rotations.space
    return any(
        space.put_back_h[stop] > OUT_OF_REACH_H or (space.struck[stop] and space.is_behind_gate(stop))
        for stop in rotations.published
    )


def first_thoughts(rotations: Rotations) -> list[Rotation]:
    """Omit the calls that are not worth their detour or their wait, and land their cargo next door."""
    thoughts = [_Estimate(rotations, share).best_rotation() for share in _LOST_SHARES]
    return [stops for stops in dict.fromkeys(thoughts) if rotations.allows(stops)]


def substituted(rotations: Rotations) -> Rotation | None:
    """For a vessel that is not cut off: extra calls in place of its troubled ones. None if there are none."""
    dropped = {stop for stop in rotations.troubled if rotations.space.struck[stop]} - rotations.needed
    core = tuple(stop for stop in rotations.plainest if stop not in dropped)
    if not dropped or not rotations.allows(core):
        return None
    stops = _Estimate(rotations, max(_LOST_SHARES)).with_substitutes(core)
    return None if stops == core else stops


def act_on(aim: Aim, stops: Rotation, _ceiling: float) -> bool:
    """Give a vessel this rotation with fresh routes, and route its cargo afresh."""
    space = aim.space
    vessel = space.vessel_of[stops[0]]
    space.state.move.overrun_weight = _OVERRUN_WEIGHT
    if not space.rotate(stops, routes.AFRESH):
        return False
    openings.rebook(space.state, vessel, share=1.0)
    openings.release_moved(space.state, vessel)
    with always_routing(space):
        return repair_hastily(space, first_weight=WEIGH_CONNECTIONS)


class _Estimate:
    """Prices one vessel's rotations roughly, from its effective miles and its bookings."""

    def __init__(self, rotations: Rotations, lost_share: float) -> None:
        self.rotations = rotations
        self.case = rotations.space.case
        costs = self.case.costs
        vessel = rotations.space.state.fleet.vessels[rotations.vessel]
        self.delay_per_h = vessel.delay_per_h
        self.per_nmi = vessel.worth_per_nmi + vessel.delay_per_h / vessel.economic_kn
        prices = (
            costs.leave_short_per_teu,
            costs.unserved_per_teu,
            _LOST_H * costs.late_delivery_per_teu_hour,
        )
        self.lost_per_teu = lost_share * next(price for price in prices if price is not None)
        self.published_nmi = dict(zip(rotations.published, accumulate(rotations.usual_nmi), strict=True))
        self.published_nmi[START] = 0.0

    def best_rotation(self) -> Rotation:
        _, core = min(self._best_core(makes_last=True), self._best_core(makes_last=False))
        return self.with_substitutes(core)

    def _omission_cost(self, stop: int, ports: set[str]) -> float:
        """If the vessel calls at these ports."""
        call = self.rotations.calls[stop]
        fares = [road.per_teu for port in ports if (road := self.case.roads.get((port, call.port)))]
        per_teu = min([self.lost_per_teu, *fares])
        return self.case.costs.omit_call + self.case.booked.handled_teu(call.id) * per_teu

    def _best_core(self, *, makes_last: bool) -> tuple[float, Rotation]:
        """The cheapest path through the published calls, in their order."""
        rotations = self.rotations
        needed = rotations.needed_if(makes_last=makes_last)
        may_omit = "omit" in rotations.strategies
        ports = {rotations.calls[stop].port for stop in rotations.extras}
        # By their last call. A path's cost includes the calls that it has omitted since.
        paths: dict[int, tuple[float, Rotation]] = {START: (0.0, ())}
        for stop in rotations.plainest:
            cost, stops = min(
                (cost + self._detour_cost(last, stop), stops) for last, (cost, stops) in paths.items()
            )
            omission = self._omission_cost(stop, ports) if may_omit and stop not in needed else math.inf
            paths = {last: (before + omission, others) for last, (before, others) in paths.items()}
            paths[stop] = cost + self._waiting_cost(stop), (*stops, stop)
        return min(paths.values())

    def _waiting_cost(self, stop: int) -> float:
        """For its port, if it comes on time. A wait at a waterway is in the miles."""
        call = self.rotations.calls[stop]
        port = self.case.ports[call.port]
        from_h = max(call.eta_h, 0.0)
        ends_h = port.work_ends_h(port.queue_ends_h(from_h), call.work_h)
        return self.delay_per_h * (ends_h - from_h - call.work_h)

    def _detour_cost(self, before: int, stop: int) -> float:
        """Only miles beyond the published count, or every healthy port would seem worth dropping."""
        published_nmi = self.published_nmi[stop] - self.published_nmi[before]
        beyond_nmi = max(self.rotations.nmi_between[before][stop] - published_nmi, 0.0)
        return beyond_nmi * self.per_nmi if beyond_nmi < math.inf else math.inf

    def with_substitutes(self, stops: Rotation) -> Rotation:
        """Each extra call in turn is the one that saves most."""
        while True:
            choices = dict.fromkeys((stops, *self._with_one_more(stops)))
            best = min(filter(self.rotations.allows, choices), key=self._cost, default=stops)
            if best == stops:
                return stops
            stops = best

    def _with_one_more(self, stops: Rotation) -> Iterator[Rotation]:
        """An extra call with a road to an omitted one: in its place, or where the detour is shortest."""
        rotations = self.rotations
        omitted_calls = [stop for stop in rotations.plainest if stop not in stops]
        for extra, omitted in product(rotations.extras, omitted_calls):
            if extra not in stops and self._road(extra, omitted):
                earlier = [place for place, stop in enumerate(stops, 1) if stop < omitted]
                yield inserted(stops, extra, max(earlier, default=0))
                yield rotations.with_extra(stops, extra)

    def _road(self, stand_in: int, omitted: int) -> Haulage | None:
        calls = self.rotations.calls
        return self.case.roads.get((calls[stand_in].port, calls[omitted].port))

    def _cost(self, stops: Rotation) -> float:
        rotations = self.rotations
        extras = [rotations.calls[stop] for stop in stops if stop in rotations.extras]
        fees = sum(call.fee + (self.case.costs.extra_call or 0.0) for call in extras)
        omitted_calls = [stop for stop in rotations.plainest if stop not in stops]
        saved = sum(max(self._savings_by_road(stops, omitted), default=0.0) for omitted in omitted_calls)
        return rotations.mileage_cost(stops) + fees - saved

    def _savings_by_road(self, stops: Rotation, omitted: int) -> Iterator[float]:
        """For each call with a road to the omitted one. It can't land what is yet to be loaded, nor load
        what is bound for a call that is past."""
        booked = self.case.booked
        call = self.rotations.calls[omitted].id
        core = self.rotations.core(stops)
        earlier = sum(stop < omitted for stop in core)
        later = len(core) - earlier
        for place, stand_in in enumerate(stops):
            if road := self._road(stand_in, omitted):
                passed = len(self.rotations.core(stops[:place]))
                landed_share = min((1 + passed) / (1 + earlier), 1.0)  # the start counts as a call
                loaded_share = min((len(core) - passed) / max(later, 1), 1.0)
                teu = landed_share * booked.discharged_teu.get(call, 0.0)
                teu += loaded_share * booked.loaded_teu.get(call, 0.0)
                yield teu * max(self.lost_per_teu - road.per_teu, 0.0)
