"""Workspaces for tests, and checks of the plan in one against the rules."""

import math
import pickle
from itertools import combinations, islice, product

import numpy as np
import pytest

from solver.audit.check import audit
from solver.rules.case import Case
from solver.rules.legs import VesselLeg
from solver.search.crew.parcels import pack, unpack
from solver.search.evolution.crossover import take_cargo
from solver.search.moves.lns import Lns
from solver.search.moves.repair import repair
from solver.search.moves.shortlists import shortlist
from solver.search.state.constants import SECOND_H
from solver.search.state.store import POOL_SIZE
from solver.search.watch import Watch
from solver.search.workspace.extras import with_likely_extra_calls
from solver.search.workspace.schedules import schedule_from
from solver.search.workspace.space import Workspace
from solver.search.workspace.wait import wait_plan
from tests.networks import records


def workspace(snapshot, request):
    """With the wait plan in it."""
    space = Workspace(with_likely_extra_calls(Case(*records(snapshot, request))))
    wait_plan(space, {}, lambda: None)
    space.state.tuning.timing.precision_h = SECOND_H
    space.state.tuning.timing.least_gain = 1e-9
    return space


def waiting(situation, **options):
    return workspace(situation.snapshot, {"events": situation.events, "options": options})


def searcher(space, seed=0):
    return Lns(space, seed, 0.9 * space.cost, Watch(600), lambda _: None)


def wander(space, seed, rounds, effort):
    """Audit the plans of a search so hot that it strays far. Returns how many were whole."""
    lns = searcher(space, seed)
    compared = 0
    for _ in range(rounds):
        lns.improve(effort, heat_stakes=50)
        if not space.state.plan.unstowed:
            assert_agrees_with_audit(space, seed)
            compared += 1
    return compared


def assert_agrees_with_audit(space, seed=None):
    plan = space.save()
    verdict = audit(space.case, schedule_from(space, plan))
    assert verdict.broken == [], seed
    assert (plan.cost, space.ledger()["co2_t"]) == pytest.approx((verdict.total, verdict.co2_t)), seed
    stowage = verdict.stowage
    handled_teu = [stowage.handled_teu(space.numbers.call_ids.get(stop)) for stop in range(len(plan.visits))]
    assert space.state.plan.stowage.array["handled_teu"].tolist() == pytest.approx(handled_teu, abs=1e-6), (
        seed
    )


def assert_parcel_arrives_whole(network, seed, effort):
    """Between two searches that have gone their own ways. Returns how many cargoes got another number."""
    sender, receiver = workspace(*network(seed)), workspace(*network(seed))
    searcher(sender, seed).improve(effort, heat_stakes=50)
    searcher(receiver, seed + 1).improve(effort, heat_stakes=50)
    sent = sender.save()
    received = unpack(receiver, pickle.loads(pickle.dumps(pack(sender, sent))))
    receiver.load(received)
    assert receiver.reprice().standing == pytest.approx(tuple(sent.standing)), seed
    if not sent.unstowed:
        assert schedule_from(receiver, received) == schedule_from(sender, sent), seed
    return int((received.itineraries != sent.itineraries).sum())


def assert_shortlists_change_no_plan(space, seed, parameters):
    """Returns how many rotations were listed."""
    lns = searcher(space, seed)
    lns.improve(150, heat_stakes=50)
    lns.take_aim()
    before = space.save()
    listed = 0
    for vessel, rotations in islice(lns.rotations.items(), 3):
        candidates = shortlist(space, rotations, lns.rng, lns.stake, parameters)
        all_stops = [candidate.stops for candidate in candidates]
        assert len({space.rotation(vessel), *all_stops}) == 1 + len(all_stops), seed
        for stops in all_stops:
            assert len(stops) == len(rotations.calls.keys() & stops) > 0, seed  # its own, each once
        assert not any(math.isnan(candidate.loss) for candidate in candidates), seed
        listed += len(candidates)
    after = space.save()
    assert after.visits.tolist() == before.visits.tolist(), seed
    assert after.itineraries.tolist() == before.itineraries.tolist(), seed
    assert after.standing == before.standing == pytest.approx(tuple(space.reprice().standing)), seed
    return listed


def berths_with_a_longer_stay(space):
    """In full_berth, A takes the spare cargo too, which is an hour's work more at HUB. No search follows."""
    number = [lot.id for lot in space.numbers.cargoes].index("spare")
    donor = space.save()
    group = space.state.manifest.cargoes[number].group
    donor.itineraries[number] = space.store(group, (VesselLeg("A", "A1", "A2"),))
    space.begin()
    space.state.move.overrun_weight = 0.0
    take_cargo(space, donor, np.array([number]))
    assert repair(space)
    assert_agrees_with_audit(space)
    return [space.state.plan.visits[space.numbers.stop[f"{name}2"]].berth_h for name in "ABCD"]


def cramp_log(space):
    """Leave the undo log room for a few steps. The list returned gains an entry whenever it overflows."""
    space.state.log.steps.reserve(7)
    overflows = []
    undo = space.undo

    def counting_undo(mark):
        if space.state.log.has_overflowed:
            overflows.append(mark)
        undo(mark)

    space.undo = counting_undo
    return overflows


def cramp_store(space):
    """Leave the store room for one more itinerary. The list returned grows whenever it is found full."""
    itineraries = space.state.store.itineraries
    itineraries.reserve(len(itineraries) + 1)
    found_full = []
    space.keep_store_ahead = lambda: found_full.extend([True] * (itineraries.spare == 0))
    return found_full


def fill_pools(space):
    """With itineraries of two legs, whether or not they connect."""
    pairs = [pair for vessel in space.case.vessels.values() for pair in combinations(vessel.calls, 2)]
    for group, (cargo, *_) in enumerate(space.numbers.groups):
        firsts = [pair for pair in pairs if pair[0].port == cargo.origin and not cargo.on_board]
        seconds = [pair for pair in pairs if pair[1].port == cargo.destination]
        ways = (
            (VesselLeg(load.vessel, load.id, landing.id), VesselLeg(onward.vessel, onward.id, discharge.id))
            for (load, landing), (onward, discharge) in product(firsts, seconds)
            if landing.port == onward.port and landing.vessel != onward.vessel
            if len({cargo.origin, landing.port, cargo.destination}) == 3
        )
        for legs in islice(ways, POOL_SIZE):
            space.store(group, legs)
