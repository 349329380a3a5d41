"""tests/solver/limited.py has the prices."""

import pytest

from tests.solver.limited import full_berth
from tests.solver.search.workspaces import berths_with_a_longer_stay, waiting


def test_a_stay_that_grows_keeps_its_turn_and_those_behind_move_back():
    # Four vessels leave an hour late, at 5,300 each, and spend it idle or at extra work, at 400.
    # At the end of the queue A would leave 81 h late.
    space = waiting(full_berth())
    before = space.cost
    assert berths_with_a_longer_stay(space) == pytest.approx([24, 45, 65, 85])
    assert space.cost - before == pytest.approx(4 * (5300 + 400) - 100 * 499 * 2)


def test_without_a_push_the_longer_stay_is_given_up():
    # The end of the queue costs 81 x 5,300, which is more than the spare cargo gains.
    space = waiting(full_berth())
    space.state.tuning.timing.most_pushes = 0
    assert berths_with_a_longer_stay(space) == pytest.approx([24, 44, 64, 84])
