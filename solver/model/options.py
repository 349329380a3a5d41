"""How to search, and the request that joins those options to the events."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from solver.model import limits
from solver.model.base import WHOLE, Amount, Flag, Id, Record, Share, absent, none_listed
from solver.model.events import Event
from solver.model.snapshot import Snapshot

Strategy = Literal[
    "speed", "swap", "omit", "charter", "reroute", "early", "cut", "divert", "extra_call", "haul"
]
STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)
VesselStrategy = Literal["speed", "swap", "omit", "early", "cut", "divert", "extra_call"]


class CostOverrides(Record):
    sea_fuel_per_t: Amount | None = absent()
    port_fuel_per_t: Amount | None = absent()
    sea_co2_factor: Amount | None = absent()
    port_co2_factor: Amount | None = absent()
    carbon_per_t: Amount | None = absent()
    waiting_per_hour: Amount | None = absent()
    late_delivery_per_teu_hour: Amount | None = absent()
    late_loading_per_teu_hour: Amount | None = absent()
    late_call_per_hour: Amount | None = absent()
    omit_call: Amount | None = absent()
    swap_call: Amount | None = absent()
    reroute_per_teu: Amount | None = absent()
    shortcut_share: Share | None = absent()
    unserved_per_teu: Amount | None = absent()
    early_call: Amount | None = absent()
    extra_call: Amount | None = absent()
    leave_short_per_teu: Amount | None = absent()
    reroute_per_cargo: Amount | None = absent()
    slack_share: Share | None = absent()


class Bar(Record):
    """One vessel may not use one strategy."""

    vessel: Id
    strategy: VesselStrategy


class Pins(Record):
    """Decisions that the planner has already taken."""

    make_calls: list[Id] = Field(default=[], max_length=limits.PINS)
    omit_calls: list[Id] = Field(default=[], max_length=limits.PINS)
    keep_cargo: list[Id] = Field(default=[], max_length=limits.PINS)
    keep_vessels: list[Id] = none_listed(
        max_length=limits.PINS, description="These keep their published rotation and routes"
    )
    on_time: list[Id] = none_listed(
        max_length=limits.PINS, description="These vessels hold for nothing, unless they are hit"
    )
    bars: list[Bar] = none_listed(max_length=limits.PINS)
    keep_orders: list[Id] = none_listed(
        max_length=limits.PINS,
        description="These vessels keep the rotation and routes of based_on, and its times if they can",
    )
    keep_moves: list[Id] = none_listed(
        max_length=limits.PINS, description="These cargoes keep the legs that based_on gave them"
    )

    @property
    def is_empty(self) -> bool:
        return not any(getattr(self, kind) for kind in PIN_KINDS)


PIN_KINDS = tuple(kind for kind in Pins.model_fields if kind != "meta")


class Options(Record):
    strategies: list[Strategy] = Field(default=list(STRATEGIES), max_length=len(STRATEGIES) ** 2)
    method: Literal["hea", "wait"] = "hea"
    time_limit_s: Annotated[float, Field(strict=True, gt=0, le=limits.TIME_LIMIT_S)] = 30.0
    max_generations: Annotated[int, Field(strict=True, ge=0, le=10**9), WHOLE] | None = absent()
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**63), WHOLE] = 0
    threads: Annotated[int, Field(strict=True, ge=1, le=limits.THREADS), WHOLE] | None = absent(
        description="Cores for one search. By default, some of those that no other plan is using."
    )
    costs: CostOverrides | None = absent()
    pins: Pins | None = absent()
    alternatives: Flag = Field(default=True, description="Also search with fewer strategies, to compare")
    min_saving: Amount | None = absent(
        description="In a re-plan, what a change to the earlier plan's orders must earn"
    )
    pick: Literal["cheapest", "lowest_co2"] | None = absent(
        description="Which of the plans that the search meets is the answer; by default the cheapest"
    )


class Request(Record):
    """What a plan is solved on, beside its snapshot."""

    events: list[Event] = Field(max_length=limits.EVENTS)
    options: Options = Field(default_factory=Options)


def with_costs(snapshot: Snapshot, options: Options) -> Snapshot:
    """The snapshot with the options' cost overrides applied."""
    if options.costs is None:
        return snapshot
    overrides = options.costs.model_dump(exclude={"meta"})
    return snapshot.model_copy(update={"costs": snapshot.costs.model_copy(update=overrides)})
