"""A plan goes from one workspace to another, whose store numbers the itineraries differently."""

import pytest

from solver.rules.legs import CharterLeg, VesselLeg
from solver.search.crew.parcels import pack, unpack
from tests.networks import charged_json, large_fleet_json, limited_json
from tests.sea_networks import sea_json
from tests.solver.search.workspaces import assert_parcel_arrives_whole, waiting
from tests.solver.situations import breakdown


def test_an_itinerary_keeps_its_legs_where_its_number_means_another():
    sender, receiver = waiting(breakdown(), strategies=["speed"]), waiting(breakdown(), strategies=["speed"])
    on_b = (VesselLeg("B", "B1", "B2"),)
    plan = sender.save()
    plan.itineraries[0] = sender.store(0, on_b)
    assert receiver.store(0, (CharterLeg("Q", "R"),)) == plan.itineraries[0]
    received = unpack(receiver, pack(sender, plan))
    assert receiver.legs(received.itineraries[0]) == on_b
    assert sender.legs(plan.itineraries[0]) == on_b
    receiver.load(received)
    assert receiver.reprice().cost == 4 * 2000 + 100 * (2 + 10)  # a TEU pays 2, and is 10 h late
    assert unpack(receiver, pack(sender, plan)).itineraries[0] == received.itineraries[0]  # it is stored once


@pytest.mark.parametrize(
    ("network", "seeds"), [(charged_json, 16), (limited_json, 12), (sea_json, 8), (large_fleet_json, 2)]
)
def test_a_parcel_is_the_same_plan_at_the_same_cost(network, seeds):
    assert sum(assert_parcel_arrives_whole(network, seed, effort=1500) for seed in range(seeds)) > 0
