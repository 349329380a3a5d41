"""The wait plan, where holding for a cargo can't save it."""

from solver.audit.check import audit
from solver.rules.case import Case
from solver.rules.legs import VesselLeg
from solver.search.workspace.schedules import schedule_from
from solver.search.workspace.space import Workspace
from solver.search.workspace.wait import wait_plan
from tests.networks import cargo, closure, line, records, vessel


def test_rerouted_cargo_does_not_take_the_place_of_cargo_on_board():
    """C omits R, which breaks both bookings. The larger cargo comes first, and would go on by A.

    But 700 + 400 TEU are more than A's 1,000, and A's 10 h at Q are too few to land the 400 as well.
    """
    snapshot = line(
        costs={"leave_short_per_teu": 5000},
        ports=[{"id": "P"}, {"id": "Q", "teu_per_hour": 70}, {"id": "R"}, {"id": "S"}],
        vessels=[
            vessel("A", ("Q", 30), ("R", 60)),
            vessel("B", ("Q", 0)),
            vessel("C", ("Q", 100), ("R", 130), ("S", 160)),
        ],
        cargo=[
            cargo("large", 700, "P", "R", 200, (None, "B1"), ("C1", "C2")),
            cargo("small", 400, "P", "S", 200, (None, "A2"), ("C2", "C3")),
        ],
    )
    case = Case(*records(snapshot, {"events": [closure("R", 125, 300)]}))
    space = Workspace(case)
    without_r = [space.numbers.stop[call] for call in ("C1", "C3")]

    plan = wait_plan(space, {space.numbers.vessel["C"]: without_r}, lambda: None)

    schedule = schedule_from(space, plan)
    assert not plan.unstowed
    assert not audit(case, schedule).broken
    assert schedule.itineraries["small"][0].vessel == "A"
    assert VesselLeg("A", "A1", "A2") not in schedule.itineraries["large"]
