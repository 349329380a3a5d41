"""An earlier plan's part in a search: it is a seed, and it wins ties, so that orders don't churn."""

from functools import partial

from solver.audit.check import audit
from solver.audit.schedule import Schedule, Visit, itinerary
from solver.audit.verdict import Verdict
from solver.audit.voyages import audit_times
from solver.model.decisions import Decisions
from solver.search.chromosome import Chromosome
from solver.search.given import can_be_priced, decided_rotations, with_given_times
from solver.search.kernels import paths, ripple, ruin, state
from solver.search.lns import Lns
from solver.search.repair import settle
from solver.search.tables import SECOND_H
from solver.search.wait import wait_plan
from solver.search.watch import Watch
from solver.search.workspace import Workspace

_TIE = 1e-4  # in scales


class Earlier:
    def __init__(self, space: Workspace, decisions: Decisions, watch: Watch) -> None:
        self.space, case = space, space.case
        self.rotations = decided_rotations(space, decisions)
        legs = {cargo.id: itinerary(cargo.legs) for cargo in decisions.cargo if cargo.legs is not None}
        self.schedule = Schedule(
            {vessel.id: with_given_times(case, vessel) or [] for vessel in decisions.vessels},
            {name: way for name, way in legs.items() if can_be_priced(case, name, way)},
        )
        self.still_valid = not audit(case, self.schedule).broken
        if self.still_valid:
            self.seed = space.adopt(self.schedule)
        else:
            self.seed = wait_plan(space, self.rotations, watch.check_in)

    def prefer(self, lns: Lns, best: Chromosome) -> Chromosome:
        """The best plan, with as much of the earlier one as costs no more."""
        space = self.space
        space.load(best)
        tie = max(_TIE * lns.scale, 0.01)
        if self.still_valid and self.seed.rank <= (best.unplaced, best.cost + tie):
            return self.seed
        for ship, calls in self.rotations.items():
            if space.rotation(ship) != calls and not lns.should_stop():
                lns.attempt(partial(lns.moves.sail, calls), tie)
        for ship, calls in self.rotations.items():
            visits = self.schedule.voyages[space.ship_ids[ship]]
            if visits and space.rotation(ship) == calls and self._may_go_back(ship, visits):
                lns.attempt(partial(self._keep_times, ship, visits), tie)
        for lot, path in space.paths_for(self.schedule.itineraries).items():
            if space.tables.lots[lot]["path"] != path and not lns.should_stop():
                lns.attempt(partial(self._keep_path, lot, path), 0.005)
        return self.seed if self.still_valid and self.seed.rank <= space.rank else space.save()

    def _may_go_back(self, ship: int, visits: list[Visit]) -> bool:
        """Whether the earlier times differ from the present ones and can still be sailed."""
        space, verdict = self.space, Verdict()
        now_h = space.tables.calls["depart_h"]
        if all(
            abs(now_h[space.call_number[visit.call]] - visit.departure_h) < SECOND_H / 2 for visit in visits
        ):
            return False
        audit_times(space.case, space.case.ships[space.ship_ids[ship]], visits, verdict)
        return not verdict.broken and ship in space.hit_ships

    def _keep_times(self, ship: int, visits: list[Visit], _: float) -> bool:
        s = self.space.tables
        self.space.draft_visits(ship, visits)
        s.ships[ship]["fixed"] = True
        whole = ruin.rotate(s, ship, True)
        ripple.retime(s, 1.0, 1.0)
        s.ships[ship]["fixed"] = False
        return whole and ripple.keeps_the_rules(s)

    def _keep_path(self, lot: int, path: int, _: float) -> bool:
        s, record = self.space.tables, self.space.tables.lots[lot]
        paths.appraise(s, path)
        group = s.groups[record["group"]]
        if s.paths[path]["miss_h"] or not group["free"] or group["kept"] >= 0 or not paths.allowed(s, path):
            return False
        if not paths.has_room(s, path, record["teu"], record["path"]):
            return False
        state.assign(s, lot, path)
        return settle(self.space)
