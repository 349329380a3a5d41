"""tests/solver/limited.py has the prices."""

from functools import partial

import pytest

from solver.search.moves.racing import Race
from tests.solver.limited import race
from tests.solver.search.workspaces import assert_agrees_with_audit, searcher, waiting


def raced(**options):
    """A's visit to GALE after ten races and no other move, and the vessel that each cargo rides."""
    space = waiting(race(), **options)
    lns = searcher(space)
    lns.take_aim()
    for _ in range(10):
        lns.attempt(partial(Race(share=1.0).make, lns.aim))
    assert_agrees_with_audit(space)
    planned = zip(space.numbers.cargoes, space.state.plan.itineraries.array.tolist(), strict=True)
    riding = {cargo.id: space.legs(itinerary)[0].vessel for cargo, itinerary in planned}
    return space.state.plan.visits[space.numbers.stop["A2"]], riding


def test_one_move_berths_early_and_cuts_the_cargo_that_can_wait():
    # From 24 to 40 there is time for 1,600 TEU. The 1,500 that are urgent take 15 h.
    visit, riding = raced()
    assert visit.is_early
    assert visit.berth_h >= 24
    assert visit.departure_h <= 40
    assert visit.work_h == pytest.approx(15)
    assert riding == {"urgent": "A", "patient": "B"}


@pytest.mark.parametrize("barred", ["early", "cut"])
def test_a_race_that_needs_a_barred_strategy_leaves_the_urgent_cargo_late(barred):
    # Without a cut the work takes 20 h of the 16. Without an early berth there are 4 h, for 400 TEU.
    visit, _ = raced(strategies=list({"speed", "omit", "reroute", "early", "cut"} - {barred}))
    assert visit.departure_h > 150
