"""Where a cargo is at a later moment, and the legs that it still has before it."""

from collections.abc import Collection, Mapping
from datetime import datetime, timedelta
from typing import Any

from solver.audit.case import Case
from solver.audit.schedule import ROUNDING_H, Hire, Itinerary, Sail
from solver.model.snapshot import Cargo, CharterLeg, VesselLeg


def roll_cargo(
    case: Case,
    cargo: Cargo,
    legs: Itinerary,
    departures_h: Mapping[str, float],
    completed: Collection[str],
    moment: datetime,
) -> Cargo | None:
    """The cargo at `moment`, having followed `legs`. None once it is delivered or on its last charter."""
    lot, now_h = case.lots[cargo.id], case.clock.hours(moment)
    port, available_h = lot.origin, lot.ready_h
    done, aboard = 0, False
    for leg in legs:
        if isinstance(leg, Hire):
            leaves_h, landed_h = case.charter_times_h(leg, available_h, booked=leg in lot.booking)
            onward = next((later for later in legs[done:] if isinstance(later, Sail)), None)
            if leaves_h > now_h and not (onward and onward.load in completed):
                break
            port = leg.destination
        elif leg.discharge in completed:
            port, landed_h = case.stops[leg.discharge].port, departures_h[leg.discharge]
        else:
            aboard = leg.load in completed
            break
        available_h = landed_h + case.ports[port].connection_hours
        done += 1
    if legs and done == len(legs):
        return None
    rest = legs[done:]
    if not done and not aboard and legs == lot.booking:
        return cargo
    booked = dict(zip(lot.booking, cargo.legs, strict=True))  # a leg that stays keeps its meta
    records = [booked.get(leg) or _record(leg) for leg in rest]
    update: dict[str, Any] = {"legs": records}
    if aboard:
        records[0] = records[0].model_copy(update={"load": None})
        update |= {"origin": port, "ready": None, "load_by": None}
    elif done:
        if isinstance(rest[0], Sail) and rest[0].load and rest[0].load in departures_h:
            # A connection may be made within rounding, but none is allowed against a stated `ready`.
            leaves_h = departures_h[rest[0].load]
            available_h = leaves_h if leaves_h < available_h <= leaves_h + ROUNDING_H else available_h
        ready = (case.clock.as_of + timedelta(hours=available_h)).replace(microsecond=0)
        update |= {"origin": port, "ready": ready, "load_by": None}
    return cargo.model_copy(update=update)


def _record(leg: Sail | Hire) -> VesselLeg | CharterLeg:
    if isinstance(leg, Sail):
        return VesselLeg(vessel=leg.vessel, load=leg.load, discharge=leg.discharge)
    return CharterLeg.model_validate({"charter": True, "from": leg.origin, "to": leg.destination})
