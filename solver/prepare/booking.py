"""The first schedule: cargo that names only its ports is booked onto the published calls."""

import math
from collections.abc import Collection

import numpy as np

from solver.audit.case import Case
from solver.audit.schedule import Hire, Itinerary
from solver.errors import Fault, refuse
from solver.model.options import Options
from solver.model.snapshot import CharterLeg, Snapshot, VesselLeg
from solver.report import words
from solver.search.warm import warm_up

_WORK_PER_LOT = 150.0
_MOST_WORK = 4e6


def book(snapshot: Snapshot, cargo_ids: Collection[str]) -> tuple[Snapshot, list[str]]:
    """Book the named cargo, which has no legs yet, at least cost. Returns the snapshot and its warnings.

    Own vessels are used wherever they have room within the cargo's windows. What is left takes the
    cheapest of a late sailing, a charter and being left behind.
    """
    costs = snapshot.costs.model_copy(update={"reroute_per_teu": 0.0})  # a first booking changes nothing
    case = Case(snapshot.model_copy(update={"costs": costs}), [], Options())
    wanted = set(cargo_ids)
    booked = _cheapest_itineraries(case, wanted)
    refuse(
        Fault(
            f"/cargo/{i}/legs",
            f"Cargo {cargo.id}: no vessel has room for its {words.teu(cargo.teu)} from {cargo.origin} to "
            f"{cargo.destination} after it is ready, and no charter can take it. Give it legs, "
            "add charter terms and the distance, or set costs.unserved_per_teu to leave it behind.",
        )
        for i, cargo in enumerate(snapshot.cargo)
        if cargo.id in wanted and cargo.id not in booked
    )
    records = {legs: _records(legs) for legs in set(booked.values())}
    cargo = [
        c.model_copy(update={"legs": records[booked[c.id]]}) if c.id in booked else c for c in snapshot.cargo
    ]
    kinds = {
        "was booked onto the published schedule at least cost": [
            name for name, legs in booked.items() if legs and not any(isinstance(leg, Hire) for leg in legs)
        ],
        "fits no own vessel in time, and was booked on a charter": [
            name for name, legs in booked.items() if any(isinstance(leg, Hire) for leg in legs)
        ],
        "fits no own vessel in time, and is left behind": [name for name, legs in booked.items() if not legs],
    }
    warnings = [
        f"Cargo without legs {kind}: {words.some(sorted(names), 5)}."
        for kind, names in kinds.items()
        if names
    ]
    return snapshot.model_copy(update={"cargo": cargo}), warnings


def _cheapest_itineraries(case: Case, wanted: set[str]) -> dict[str, Itinerary]:
    warm_up()
    from solver.search.kernels import ruin, state, stowage, trading, waiting
    from solver.search.tables import EVERY_SHIP, REROUTE
    from solver.search.workspace import Workspace

    space = Workspace(case, {name: lot.booking for name, lot in case.lots.items() if name not in wanted})
    s, run = space.tables, space.run
    new = np.array([lot.id in wanted for lot in space.lots], dtype=bool)
    s.new_times["place"], s.new_times["depart_h"] = s.calls["rank"], s.calls["etd_h"]
    s.new_paths[:] = np.where(new, -1, s.lots["group"])
    state.load(s)
    everything = int(run["strategies"])
    for run["strategies"], run["punctual"] in ((REROUTE, True), (everything, False)):
        run["epoch"] += 1
        rank = 0
        while rank < len(new):
            space.keep_room()
            rank = waiting.stow_the_rest(s, rank, 20_000.0)
        if run["unplaced"]:  # a lot that came late in the order may fit if others take their second choices
            space.begin()
            stowage.place_waiting(s, math.inf)
            space.forget()
    run["explore"] = 0.3
    hired = s.paths["hire"][s.lots["path"]] > 0
    run["strategies"] = everything if (hired & new).any() else REROUTE
    for _ in range(math.ceil(min(_WORK_PER_LOT * len(wanted), _MOST_WORK) / 5_000)):
        space.keep_room()
        space.mark()
        ruin.focus_on(s, EVERY_SHIP)
        trading.trade_room(s, 5_000.0, 0.0, False)
        space.forget()
    paths = s.lots["path"].tolist()
    legs = {p: space.itinerary(p) for p in {paths[n] for n in np.flatnonzero(new)} if p >= 0}
    return {space.lots[n].id: legs[paths[n]] for n in np.flatnonzero(new) if paths[n] >= 0}


def _records(legs: Itinerary) -> list[VesselLeg | CharterLeg]:
    return [
        CharterLeg.model_validate({"charter": True, "from": leg.origin, "to": leg.destination})
        if isinstance(leg, Hire)
        else VesselLeg.model_validate(leg._asdict())
        for leg in legs
    ]
