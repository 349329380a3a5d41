from random import Random

import pytest

from solver.search.moves.rotations import Rotations
from solver.search.moves.shortlists import ShortlistParameters, shortlist
from tests.networks import charged_json, limited_json, one_way_json
from tests.sea_networks import sea_json
from tests.solver.search.workspaces import assert_shortlists_change_no_plan, waiting, workspace
from tests.solver.situations import long_closure


def listed(seed, **options):
    """The likeliest first. A is in port at P, and must end at S."""
    situation = long_closure()
    situation.snapshot["vessels"][0]["calls"][-1]["locked"] = True
    space = waiting(situation, **options)
    return shortlist(space, Rotations(space, 0), Random(seed), 100_000, ShortlistParameters())[::-1]


@pytest.mark.parametrize("seed", range(5))
def test_omitting_a_closed_port_heads_the_list(seed):
    # It is charged 1,000, saves no miles, and spares three calls 470 h at 100. Omitting R too is 1,000 more.
    first, second, *_ = listed(seed, strategies=["omit", "swap"])
    assert (first.stops, first.loss) == ((0, 2, 3), pytest.approx(1000 - 3 * 470 * 100))
    assert (second.stops, second.loss) == ((0, 3), pytest.approx(2000 - 3 * 470 * 100))


def test_a_pinned_call_is_in_every_rotation_listed():
    candidates = listed(0, strategies=["omit"], pins={"make_calls": ["A2"]})
    assert [candidate.stops for candidate in candidates] == [(0, 1, 3)]


@pytest.mark.parametrize("network", [charged_json, one_way_json, limited_json, sea_json])
def test_drawing_one_up_changes_no_plan(network):
    spaces = {seed: workspace(*network(seed)) for seed in range(8)}
    parameters = ShortlistParameters()
    assert (
        sum(assert_shortlists_change_no_plan(space, seed, parameters) for seed, space in spaces.items()) > 8
    )
