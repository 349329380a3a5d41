"""What a cargo's itinerary costs."""

from collections.abc import Collection, Sequence

from solver.rules.cargo import Cargo
from solver.rules.fuel import Charges
from solver.rules.itineraries import TimedLeg, delivered_h, ends_short
from solver.rules.legs import CharterLeg, Itinerary
from solver.rules.network import Network

LEFT_SHORT_H = 336  # cargo that is left short pays for this much lateness


def left_short_per_teu(network: Network, cargo: Cargo) -> float | None:
    """None where no cargo may be left short. Starting out must not be a cheap way to stay behind."""
    costs = network.costs
    if costs.leave_short_per_teu is None:
        return None
    per_teu = costs.leave_short_per_teu + LEFT_SHORT_H * cargo.late_per_teu_hour
    return per_teu if cargo.on_board else max(per_teu, costs.unserved_per_teu or 0.0)


def left_behind_per_teu(network: Network, cargo: Cargo) -> float | None:
    """None where no cargo may be left behind."""
    unserved_per_teu = network.costs.unserved_per_teu
    return left_short_per_teu(network, cargo) if unserved_per_teu is None else unserved_per_teu


def reroute_per_teu(network: Network, cargo: Cargo) -> float:
    return network.costs.reroute_per_teu + network.costs.reroute_per_cargo / cargo.teu


def fixed_charges(network: Network, cargo: Cargo, legs: Itinerary) -> Charges:
    """What the legs cost whatever their times."""
    if not legs:
        return [("unserved", cargo.teu * (left_behind_per_teu(network, cargo) or 0.0))]
    charges = []
    if legs != cargo.booking:
        charges.append(("changes", cargo.teu * reroute_per_teu(network, cargo)))
    if ends_short(network, cargo, legs):
        charges.append(("unserved", cargo.teu * (left_short_per_teu(network, cargo) or 0.0)))
    for leg in legs[:-1]:
        port = network.ports[leg.end_port(network)]
        charges.append(("transshipment", cargo.teu * port.record.transship_per_teu))
    for leg in legs:
        if fare := leg.fare(network):
            charges.append((fare.term, cargo.teu * fare.hire))
            charges.append(("carbon", cargo.teu * fare.carbon))
    return charges


def lessor_pays_lateness(network: Network, cargo: Cargo, legs: Itinerary, made: Collection[str]) -> bool:
    """Under an all-inclusive charter, if it is the only leg and is booked or a booked call is not `made`."""
    if network.charter is None or not network.charter.all_inclusive:
        return False
    if legs != (CharterLeg(cargo.origin, cargo.destination),):
        return False
    return legs == cargo.booking or any(call not in made for call in cargo.booked_calls)


def late_delivery_h(cargo: Cargo, timed: Sequence[TimedLeg]) -> float:
    return max(delivered_h(cargo, timed) - cargo.due_h, 0.0)


def late_loading_h(cargo: Cargo, timed: Sequence[TimedLeg]) -> float:
    return 0.0 if cargo.on_board else max(timed[0].leaves_h - cargo.load_by_h, 0.0)


def lateness_charges(network: Network, cargo: Cargo, timed: Sequence[TimedLeg]) -> Charges:
    charges = [("late_delivery", cargo.teu * cargo.late_per_teu_hour * late_delivery_h(cargo, timed))]
    if (loading_h := late_loading_h(cargo, timed)) > 0:
        per_teu_hour = network.costs.late_loading_per_teu_hour
        charges.append(("late_loading", cargo.teu * per_teu_hour * loading_h))
    return charges
