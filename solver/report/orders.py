"""What each vessel must do, and what that costs."""

from collections.abc import Iterator

from solver.audit.verdict import Made, Verdict
from solver.model.plan import Action
from solver.report import words
from solver.report.call_changes import extra_call, omit, swap
from solver.report.causes import Causes
from solver.report.clauses import because, clause
from solver.report.defaults import Master
from solver.report.ordering import NOTICEABLE_H
from solver.report.sailing import Sailing
from solver.report.stays import CargoAt, Stay, cargo_at_calls
from solver.report.troubles import vessel_trouble
from solver.rules.carbon import passage_carbon_per_t
from solver.rules.case import Case
from solver.rules.fleet import Call, Vessel
from solver.rules.rotations import omitted_calls, passed_by
from solver.rules.schedule import Schedule
from solver.rules.tolerances import ROUNDING_H

_CHANGES_OF_ROTATION = ("omit", "swap", "extra_call")


def vessel_orders(
    case: Case, schedule: Schedule, verdict: Verdict, causes: Causes | None = None
) -> list[Action]:
    """By vessel, in the order in which they fall due. `causes` may save work."""
    case = case.making(schedule)
    cargo_at = cargo_at_calls(case, verdict)
    causes = causes or Causes(case, verdict)
    actions = []
    for name, vessel in case.vessels.items():
        if name in case.hit or not all(_is_as_published(case, made) for made in causes.voyages[name]):
            actions += _Orders(vessel, causes, cargo_at).all()
    return actions


def _is_as_published(case: Case, made: Made) -> bool:
    """Most of a large fleet is, and needs no closer look."""
    call, visit = made.passage.call, made.visit
    if any(case.waterways[name].has_events for name in visit.via):
        return False
    published_h = call.eta_h, call.eta_h, call.etd_h
    return all(
        abs(now_h - was_h) <= ROUNDING_H for now_h, was_h in zip(visit.times_h, published_h, strict=True)
    )


class _Orders:
    def __init__(self, vessel: Vessel, causes: Causes, cargo_at: CargoAt) -> None:
        self.case = causes.case
        self.vessel = vessel
        self.voyage = causes.voyages[vessel.id]
        self.rotation = [made.passage.call for made in self.voyage]
        self.cargo_at = cargo_at
        self.causes = causes
        self.master = Master(self.case, self.voyage)

    def all(self) -> list[Action]:
        case = self.case
        actions = list(self.own_trouble())
        is_warned = bool(actions)  # that it will be late
        omitted = omitted_calls(self.vessel, self.rotation)
        prices_per_t = passage_carbon_per_t(case, self.vessel, self.rotation)
        for made, carbon_per_t in zip(self.voyage, prices_per_t, strict=True):
            sailing = Sailing(self.causes, made, carbon_per_t)
            changes = list(self.changes_of_rotation(made, omitted))
            actions += changes
            if directions := sailing.directions():
                change = next(action for action in reversed(actions) if action.type in _CHANGES_OF_ROTATION)
                change.text += f" {directions}"
            orders = self.on_the_way(sailing)
            orders += self.in_port(made, has_berth=any(change.berth for change in changes))
            if made.late_h >= NOTICEABLE_H:
                if not (is_warned or orders):
                    orders.append(self.run_late(made))
                is_warned = True
            actions += orders
        return actions + [omit(self.causes, self.rotation, len(self.rotation), call) for call in omitted]

    def own_trouble(self) -> Iterator[Action]:
        case, name = self.case, self.vessel.id
        latest = max(self.voyage, key=lambda made: made.late_h)
        if latest.is_late and (trouble := vessel_trouble(case, self.vessel)):
            cause = self.causes.why_late(latest) or trouble
            mainly = "" if cause == trouble else f", mainly because {clause(case, cause, name)}"
            text = f"{clause(case, trouble)}: expect its calls to end up to {words.hours(latest.late_h)} late"
            yield Action(type="wait", vessel=name, text=f"{text}{mainly}.", cause=cause)

    def changes_of_rotation(self, made: Made, omitted: list[Call]) -> Iterator[Action]:
        """Those that fall due on the way to a call. The calls that they omit are taken off `omitted`."""
        rotation, call = self.rotation, made.passage.call
        published = next((later for later in rotation[made.place :] if not later.is_extra), None)
        while omitted and (published is None or omitted[0].rank < published.rank):
            yield omit(self.causes, rotation, made.place, omitted.pop(0))
        if call.is_extra:
            yield extra_call(self.causes, made, self.cargo_at.added[call.id])
        elif passed := passed_by(rotation, made.place):
            yield swap(self.causes, made, passed)

    def on_the_way(self, sailing: Sailing) -> list[Action]:
        needs_speed = sailing.speeds.is_noticeable or not self.master.sail(sailing.made)
        if needs_speed:
            self.master.sail_as_ordered(sailing.made)
        return list(sailing.orders(needs_speed=needs_speed))

    def in_port(self, made: Made, *, has_berth: bool) -> list[Action]:
        """`has_berth`: a change of rotation has said when to berth."""
        stay = Stay(self.causes, made, self.cargo_at)
        orders = [] if made.passage.call.is_extra else stay.orders()
        if not (orders or has_berth):
            if self.master.stay(made):
                return []
            orders = [stay.to_keep_time()]
        self.master.stay_as_ordered(made)
        return orders

    def run_late(self, made: Made) -> Action:
        """For a first delay that no other order accounts for."""
        cause = self.causes.why_late(made)
        text = (
            f"{self.vessel.label}: expect to leave {self.case.call_label(made.visit.call)} "
            f"{words.hours(made.late_h)} late{because(self.case, cause, self.vessel.id)}."
        )
        return Action(type="wait", vessel=self.vessel.id, text=text, cause=cause)
