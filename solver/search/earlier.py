"""An earlier plan's part in a search: it is a seed, and it wins ties, so that orders don't churn."""

from functools import partial

from solver.audit.check import audit
from solver.audit.schedule import Schedule, Visit
from solver.audit.verdict import Verdict
from solver.audit.voyages import audit_times
from solver.model.decisions import Decisions
from solver.search.chromosome import Chromosome
from solver.search.given import decided_rotations, give_times, with_given_times
from solver.search.kernels import ripple, ruin
from solver.search.lns import Lns
from solver.search.tables import SECOND_H
from solver.search.wait import wait_plan
from solver.search.watch import Watch
from solver.search.workspace import Workspace

_TIE = 1e-4  # of an average hit ship's recovery cost


class Earlier:
    def __init__(self, space: Workspace, decisions: Decisions, watch: Watch) -> None:
        self.space, case = space, space.case
        self.rotations = decided_rotations(space, decisions)
        self.voyages = {v.id: with_given_times(case, v) for v in decisions.vessels}
        schedule = Schedule({name: visits or [] for name, visits in self.voyages.items()}, {})
        self.holds = not audit(case, schedule).broken  # whether it is still a valid plan as it stands
        if self.holds:
            give_times(space, decisions)
        self.seed = wait_plan(space, self.rotations, watch.check_in)
        give_times(space, Decisions())

    def prefer(self, lns: Lns, best: Chromosome) -> Chromosome:
        """The best plan, with as much of the earlier one as costs no more."""
        space = self.space
        space.load(best)
        tie = max(_TIE * lns.scale, 0.01)
        if self.holds and self.seed.rank <= (best.unplaced, best.cost + tie):
            return self.seed
        for ship, calls in self.rotations.items():
            if space.rotation(ship) != calls and not lns.should_stop():
                lns.attempt(partial(lns.sail, tuple(calls)), slack=tie)
        for ship, calls in self.rotations.items():
            visits = self.voyages[space.ship_ids[ship]]
            if visits and space.rotation(ship) == calls and self._can_be_sailed(ship, visits):
                lns.attempt(partial(self._keep_times, ship, visits), slack=tie)
        if self.holds and self.seed.rank <= space.rank:
            return self.seed
        return space.save()

    def _can_be_sailed(self, ship: int, visits: list[Visit]) -> bool:
        space, verdict = self.space, Verdict()
        now = space.tables.calls["depart_h"]
        if all(
            abs(now[space.call_number[visit.call]] - visit.departure_h) < SECOND_H / 2 for visit in visits
        ):
            return False
        audit_times(space.case, space.case.ships[space.ship_ids[ship]], visits, verdict)
        return not verdict.broken

    def _keep_times(self, ship: int, visits: list[Visit], _: float) -> bool:
        space, s = self.space, self.space.tables
        space.draft_rotation(ship, space.rotation(ship))
        for place, visit in enumerate(visits):
            s.new_times[space.call_number[visit.call]] = (*visit[1:], place)
        s.ships[ship]["fixed"] = True
        whole = ruin.rotate(s, ship, True)
        ripple.retime(s, 1.0, 1.0)
        s.ships[ship]["fixed"] = False
        return whole and bool(s.ships[ship]["hit"]) and ripple.keeps_the_rules(s)
