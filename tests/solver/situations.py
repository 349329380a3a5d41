"""Disruptions on the line network whose best plans can be worked out on paper."""

from typing import NamedTuple

import solver
from tests.networks import CHARTER, cargo, closure, hours, line, vessel


class Situation(NamedTuple):
    snapshot: dict
    events: list

    def solve(self, *strategies, **options):
        return solver.recover(self.snapshot, self.events, {"strategies": list(strategies), **options})


def delay(name, idle_h):
    return {"type": "vessel_delay", "vessel": name, "hours": idle_h}


def departures_h(plan, name="A"):
    return {call.id: hours(call.departure) for v in plan.vessels if v.id == name for call in v.calls}


def late_start(per_teu_hour):
    """A leaves P at 16, not 10. 100 TEU are due in S at 100, which leaves 54 h for three passages."""
    lot = cargo("c", 100, "P", "S", 100, ("A1", "A4"), late_per_teu_hour=per_teu_hour)
    return Situation(line(cargo=[lot]), [delay("A", 6)])


def long_closure():
    """Waiting for Q makes three calls 470 h late, at 100 an hour."""
    return Situation(line(costs={"late_call_per_hour": 100}), [closure("Q", 0, 500)])


def blocked_turn():
    """Waiting for Q lands 1,000 TEU in R 40 h late."""
    lots = [cargo("far", 1000, "P", "R", 70, ("A1", "A3")), cargo("near", 1, "Q", "S", 500, ("A2", "A4"))]
    ship = vessel("A", ("P", 0), ("Q", 30), ("R", 60), ("S", 90), capacity_teu=2000)
    return Situation(line(cargo=lots, vessels=[ship]), [closure("Q", 25, 70)])


def late_feeder(**changes):
    """A leaves P at 20, not 10, with 100 TEU for B, which should leave Q at 45 and land them in R by 75."""
    fleet = [vessel("A", ("P", 0), ("Q", 30)), vessel("B", ("Q", 35), ("R", 65))]
    lot = cargo("c", 100, "P", "R", 75, ("A1", "A2"), ("B1", "B2"), late_per_teu_hour=3)
    return Situation(line(vessels=fleet, cargo=[lot], **changes), [delay("A", 10)])


def breakdown(**costs):
    """A is 100 h late for 100 TEU from Q to R, which costs 10,000. B would land them 10 h late."""
    fleet = [vessel("A", ("P", 0), ("Q", 30), ("R", 60), ("S", 90)), vessel("B", ("Q", 40), ("R", 70))]
    lot = cargo("c", 100, "Q", "R", 70, ("A2", "A3"))
    snapshot = line(vessels=fleet, cargo=[lot], charter=CHARTER, costs={"reroute_per_teu": 2, **costs})
    return Situation(snapshot, [delay("A", 100)])
