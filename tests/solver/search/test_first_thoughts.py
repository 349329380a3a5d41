from solver.search.moves.first_thoughts import first_thoughts, is_cut_off, substituted
from solver.search.moves.rotations import Rotations
from tests.solver.limited import round_trip
from tests.solver.search.workspaces import waiting


def ports(rotations, stops):
    return [rotations.calls[stop].port for stop in stops]


def test_a_substitute_comes_after_the_call_that_loads_its_cargo():
    rotations = Rotations(waiting(round_trip(closed_until_h=400)), 0)
    assert not is_cut_off(rotations)
    assert ports(rotations, substituted(rotations)) == ["HOME", "FAR", "NEAR", "HOME"]


def test_so_it_does_for_a_vessel_that_is_cut_off():
    rotations = Rotations(waiting(round_trip(closed_until_h=3000)), 0)
    assert is_cut_off(rotations)
    assert ports(rotations, first_thoughts(rotations)[0])[:3] == ["HOME", "FAR", "NEAR"]


def test_a_short_closure_is_not_worth_a_substitute():
    assert substituted(Rotations(waiting(round_trip(closed_until_h=230)), 0)) is None
