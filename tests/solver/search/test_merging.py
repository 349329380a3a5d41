"""On the line network, A and B would each be 470 h late at Q and at two more calls, at 100 an hour."""

import pytest

from solver.search.evolution.merging import merge
from solver.search.moves.repair import repair
from tests.networks import CHARTER, cargo, closure, line, vessel
from tests.solver.search.workspaces import assert_agrees_with_audit, searcher, waiting
from tests.solver.situations import Situation

A_WITHOUT_Q, B_WITHOUT_Q, A_WITHOUT_R = (0, 2, 3), (4, 6, 7), (0, 1, 3)
WAITS = 3 * 2000 + 3 * 470 * 100
OMITS_Q = 3 * 2000 + 1000


def space_with(*cargoes):
    fleet = [vessel(name, ("P", 0), ("Q", 30), ("R", 60), ("S", 90)) for name in "AB"]
    snapshot = line(vessels=fleet, cargo=list(cargoes), charter=CHARTER, costs={"late_call_per_hour": 100})
    return waiting(Situation(snapshot, [closure("Q", 0, 500)]), strategies=["omit", "charter"])


def merged(space, *, ours, theirs):
    """Each side gives one vessel of the wait plan a new rotation."""
    lns = searcher(space)
    lns.take_aim()
    base = space.save()
    sides = []
    for stops in (theirs, ours):
        space.load(base)
        space.begin()
        assert space.rotate(stops)
        assert repair(space, thorough=True)
        space.forget()
        sides.append(space.save())
    merge(lns, base, sides[0])
    assert_agrees_with_audit(space)
    return [side.cost for side in sides]


def test_plans_that_changed_different_vessels_merge_with_both_gains():
    space = space_with()
    assert merged(space, ours=A_WITHOUT_Q, theirs=B_WITHOUT_Q) == pytest.approx([WAITS + OMITS_Q] * 2)
    assert (space.rotation(0), space.rotation(1)) == (A_WITHOUT_Q, B_WITHOUT_Q)
    assert space.cost == pytest.approx(2 * OMITS_Q)


def test_the_cargo_that_each_side_moved_comes_along():
    # A charter from Q to R costs 20 a TEU. Neither cargo is ever late.
    space = space_with(
        cargo("a", 10, "Q", "R", 999, ("A2", "A3")), cargo("b", 30, "Q", "R", 999, ("B2", "B3"))
    )
    merged(space, ours=A_WITHOUT_Q, theirs=B_WITHOUT_Q)
    assert space.cost == pytest.approx(2 * OMITS_Q + (10 + 30) * 20)


@pytest.mark.parametrize(("ours", "theirs"), [(A_WITHOUT_Q, A_WITHOUT_R), (A_WITHOUT_R, A_WITHOUT_Q)])
def test_a_vessel_that_both_changed_takes_the_cheaper_side(ours, theirs):
    # Without R it still waits for Q.
    space = space_with()
    merged(space, ours=ours, theirs=theirs)
    assert space.rotation(0) == A_WITHOUT_Q
    assert space.cost == pytest.approx(OMITS_Q + WAITS)
