"""A recovery plan, as it is stored and handed to clients."""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal

from pydantic import Field

from solver.model.base import Result, absent, none_listed
from solver.model.causes import Cause
from solver.model.hedges import Hedge
from solver.model.legs import PlannedLeg
from solver.model.options import Pins
from solver.model.warnings import Warned


class PlannedTransit(Result):
    """Through one waterway."""

    waterway: str
    arrival: datetime
    entry: datetime
    exit: datetime


class PlannedCall(Result):
    id: str
    port: str
    arrival: datetime = Field(description="Off the port")
    berth: datetime
    departure: datetime
    work_hours: float | None = Field(
        default=None, description="At the port's normal rate. Null: as published."
    )
    early: bool = Field(default=False, description="It berths before its berth bound, for costs.early_call")
    extra: bool = Field(default=False, description="It was not published, and costs costs.extra_call")
    via: list[PlannedTransit] = Field(default=[], description="The waterways on the passage to this call")
    diverted: bool = Field(default=False, description="That passage is not by its usual route")
    speed_kn: float = Field(description="On that passage, while under way; 0 where there is none")
    distance_nmi: float
    late_hours: float
    loaded_teu: float
    discharged_teu: float
    aboard_teu: float = Field(description="On departure")


class Voyage(Result):
    id: str
    hit: bool
    changed: bool = Field(description="It does not sail as published")
    omitted: list[str]
    calls: list[PlannedCall]


class Shipment(Result):
    """A cargo that is moved or late."""

    id: str
    teu: float
    moved: bool = Field(description="Its legs differ from the booking")
    legs: list[PlannedLeg] = Field(description="Empty when it is left behind")
    delivered: datetime | None = Field(
        description="Null when it is left behind, or left short of its destination"
    )
    late_hours: float
    reason: str


class Cost(Result):
    total: float
    sea_fuel: float
    port_fuel: float
    carbon: float
    sailing: float
    port_fees: float
    waiting: float
    late_delivery: float
    late_loading: float
    late_calls: float
    transshipment: float
    charter: float
    unserved: float
    changes: float
    tolls: float = 0.0
    haulage: float = 0.0


TERMS = tuple(name for name in Cost.model_fields if name != "total")


class Emissions(Result):
    co2_t: float
    own_co2_t: float
    charter_co2_t: float
    sea_fuel_t: float
    port_fuel_t: float
    haulage_co2_t: float = 0.0


class Totals(Result):
    total: float
    co2_t: float


class Baselines(Result):
    undisrupted: Totals
    wait: Totals


ActionType = Literal[
    "speed_up",
    "wait",
    "hold",
    "swap",
    "omit",
    "reroute",
    "charter",
    "leave",
    "early",
    "cut",
    "longer_stay",
    "divert",
    "extra_call",
    "haul",
    "slow_down",
]


class Action(Result):
    type: ActionType
    vessel: str | None = None
    call: str | None = None
    waterway: str | None = Field(
        default=None, description="Whose closure or queue, on the way to `call`, is its reason"
    )
    cargo: str | None = Field(default=None, description="The first of `cargoes`")
    cargoes: list[str] = Field(default=[], description="Every cargo that it moves or holds for")
    text: str
    cost: float | None = Field(default=None, description="What the action itself is charged")
    saving: float | None = Field(default=None, description="How much dearer the plan is without it")
    cause: Cause | None = Field(default=None, description="The reason that its text gives")
    # An order's figures, as they stand in `vessels`. Each order has only those that it is about.
    port: str | None = absent(description="Of `call`")
    after: str | None = absent(description="The call made before a swap or an extra call, if any")
    speed_kn: float | None = absent(description="On the passage to `call`, while under way")
    via: list[PlannedTransit] = none_listed(description="The waterways on that passage, or the one waited at")
    arrival: datetime | None = absent()
    berth: datetime | None = absent()
    departure: datetime | None = absent()
    work_hours: float | None = absent()


class Decision(Result):
    """One choice, with the actions that follow from it."""

    id: str
    text: str
    saving: float | None = Field(description="How much dearer the plan is without it. Null: not known.")
    decide_by: datetime | None = Field(description="When it can no longer be put off")
    actions: list[int] = Field(description="Indexes into the plan's actions. The first is the choice itself.")
    choices: list[int] = Field(
        default=[], description="Those of `actions` that are the choice itself, as a service's diversions are"
    )
    vessel: str | None = Field(
        default=None, description="Null where several vessels, or none, make the choice"
    )
    bookings_moved: int = 0
    close_call: bool = Field(default=False, description="It saves little for all that it changes")
    minor: bool = Field(default=False, description="Small enough to be folded away")
    keep: Pins | None = Field(default=None, description="The pins that hold a re-plan to it")
    dont: Pins | None = Field(
        default=None, description="The pins that rule it out. Null: there is no other way."
    )


class Whole(Result):
    """From the first snapshot's as_of on, with what earlier plans have already spent."""

    total: float
    co2_t: float
    recovery_cost: float
    recovery_by_term: dict[str, float] = Field(
        default={}, description="The recovery cost by the terms of `cost`. Empty where it is not known."
    )


class Alternative(Result):
    """The best plan found under other terms. Its figures are null where none was found."""

    name: Literal["speed", "speed_swap", "speed_swap_omit_charter", "lowest_co2"]
    strategies: list[str]
    total: float | None
    co2_t: float | None
    recovery_cost: float | None


class Difference(Result):
    """One way in which a plan differs from the plan that it is based on."""

    type: Literal["omit", "reinstate", "reorder", "retime", "reroute", "divert", "extra_call"]
    vessel: str | None = None
    call: str | None = None
    cargo: str | None = None
    text: str


class Progress(Result):
    generation: int
    elapsed_s: float
    best_total: float | None


StoppedBy = Literal["stall", "no_move", "max_generations", "time_limit", "cancelled", "method"]


class Search(Result):
    method: str
    seed: int
    threads: int = Field(default=1, description="The cores that it had. Give this and the seed to repeat it.")
    generations: int
    elapsed_s: float
    first_plan_s: float
    stopped_by: StoppedBy
    trace: list[Progress] = Field(description="One entry each time the best total fell")


class Plan(Warned):
    currency: str
    vessels: list[Voyage]
    cargo: list[Shipment]
    cost: Cost
    emissions: Emissions
    baselines: Baselines
    recovery_cost: float
    saving_vs_wait: float
    late_teu: float
    undelivered_teu: float | None = Field(
        default=None, description="Left behind or left short. Null in a plan stored by version 0.1."
    )
    whole: Whole | None = Field(default=None, description="Null in a plan stored by version 0.1")
    actions: list[Action]
    decisions: list[Decision] = Field(default=[], description="The weightiest first. Each action is in one.")
    pinned: list[str] = Field(default=[], description="The pins that it keeps to, in words")
    alternatives: list[Alternative] = []
    differences: list[Difference] = []
    hedge: Hedge | None = Field(default=None, description="Where an event has possible_ends")
    search: Search

    def add_warnings(self, warnings: Iterable[str]) -> None:
        """Before its own, but the one about cargo that is not delivered stays on top."""
        first = 1 if self.undelivered_teu else 0
        self.warnings[first:first] = warnings
        self.sort_warnings()
