"""Calls that are cut to end as their port closes."""

from solver.search.workspace.space import Workspace


def work_before_closure_h(space: Workspace, number: int, *, is_early: bool) -> float:
    """From a made stop's soonest berth until the port next closes. Negative if it never does."""
    stop = space.state.fleet.stops[number]
    port = space.case.ports[space.numbers.port_ids[stop.port]]
    closures_h = [rate.start_h for rate in port.rates if rate.productivity == 0]
    if not closures_h:
        return -1.0
    joins_h = max(space.soonest_arrival_h(number), stop.earliest_h if is_early else stop.eta_h)
    berth_h = min(port.opens_h(port.queue_ends_h(joins_h)), space.state.plan.visits[number].berth_h)
    closes_h = min((start_h for start_h in closures_h if start_h > berth_h), default=None)
    return -1.0 if closes_h is None else port.work_done_h(berth_h, closes_h)


def cut_to_race(space: Workspace, vessel: int) -> bool:
    """Cut its first struck call that would just run into a closure. False as for `Workspace.rework`."""
    if "cut" not in space.strategies_of(vessel):
        return True
    least_share = space.state.tuning.sketching.least_raced_share
    for number in space.rotation(vessel):
        stop = space.state.fleet.stops[number]
        if space.struck[number] and stop.teu_per_h and stop.may_be_reworked:
            present_h = space.state.plan.visits[number].work_h
            work_h = work_before_closure_h(space, number, is_early=space.may_berth_early)
            if max(stop.least_work_h, least_share * present_h) <= work_h < present_h:
                return space.rework(number, work_h)
    return True
