"""The second half of every move: make the plan whole again, as cheaply as can be found."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from solver.search.kernels import offers, ripple, stowing, trading
from solver.search.workspace.space import Workspace

# Weights of a connection, against what missing it has cost so far.
IGNORE_CONNECTIONS = 0.0
WEIGH_CONNECTIONS = 1.0
KEEP_CONNECTIONS = 1e3  # one is given up only if it can't be kept

# That cargo with a loss is offered the router, and not just its pool. More finds more, in fewer moves.
_OFFER_ROUTER_CHANCE = 0.1
# Effort for trading, for each cargo stowed. More packs better, in fewer moves.
_TRADING_PER_CARGO = 5.0
_THOROUGH_TRADING_PER_CARGO = 20.0
# Of what greedy stowing may cost, the share that trading can win back. More gives fewer repairs up.
_GREED_SHARE = 0.15
# The share of the leeway that is left after offering, and after trading. Less gives up sooner.
_LEEWAY_AFTER_OFFERING = 1 / 2
_LEEWAY_AFTER_TRADING = 1 / 15
# Rounds of timing and stowing before a move is given up as one that won't settle.
_MOST_SETTLINGS = 4


def repair(
    space: Workspace,
    *,
    first_weight: float = WEIGH_CONNECTIONS,
    weight: float = WEIGH_CONNECTIONS,
    ceiling: float = math.inf,
    leeway: float = 0.0,
    surveys: int = 0,
    thorough: bool = False,
) -> bool:
    """Replan the vessels that asked for it, stow the released cargo, and let other cargo gain too.

    False if the result breaks a rule, or if it is given up because it won't get under `ceiling`. It may
    stand `leeway` above that once the cargo is stowed. `first_weight` is for the first vessel to replan.
    """
    state = space.state
    if space.has_handling_rates:
        ripple.ask_overrun_to_replan(state)
    ripple.replan_vessels(state, first_weight=first_weight, weight=weight)
    if not state.move.changed_vessels and not state.move.released:
        return ripple.keeps_the_rules(state)
    leeway += _GREED_SHARE * max(ceiling - space.cost, 0.0)
    if not _stow(space, ceiling + leeway, thorough=thorough):
        return False
    if surveys:
        offers.survey_changes(state, surveys)
    offers.offer_changes(state, router_chance=1.0 if thorough else _OFFER_ROUTER_CHANCE)
    if space.cost > ceiling + leeway * _LEEWAY_AFTER_OFFERING:
        return False
    if not _lengthen_stays(space, weight, ceiling + leeway, thorough=thorough):
        return False
    per_cargo = _THOROUGH_TRADING_PER_CARGO if thorough else _TRADING_PER_CARGO
    trading.trade_just_stowed(state, budget=per_cargo * len(state.move.stowed))
    offers.offer_changes(state, router_chance=0.0)
    if space.cost > ceiling + leeway * _LEEWAY_AFTER_TRADING:
        return False
    return settle(space)


def repair_hastily(space: Workspace, *, first_weight: float) -> bool:
    """Only what it takes to make the plan whole: no other cargo gains, and no room is traded."""
    ripple.replan_vessels(space.state, first_weight=first_weight, weight=WEIGH_CONNECTIONS)
    stowing.stow_released(space.state, math.inf)
    return _lengthen_stays(space, WEIGH_CONNECTIONS, math.inf, thorough=False) and settle(space)


def _lengthen_stays(space: Workspace, weight: float, give_up_at: float, *, thorough: bool) -> bool:
    """Give the cargo that has overrun some call's work its hours. From here on, no more may overrun."""
    state = space.state
    may_have_overrun = state.move.overrun_weight < math.inf
    state.move.overrun_weight = math.inf
    state.move.right_of_way_chance = 0.0
    if not may_have_overrun or not ripple.ask_overrun_to_replan(state):
        return True
    ripple.replan_vessels(state, first_weight=weight, weight=weight)
    return _stow(space, give_up_at, thorough=thorough)


def _stow(space: Workspace, give_up_at: float, *, thorough: bool) -> bool:
    with always_routing(space) if thorough else nullcontext():
        return stowing.stow_released(space.state, give_up_at)


@contextmanager
def always_routing(space: Workspace) -> Iterator[None]:
    """Every released cargo gets the router, and not just its pool."""
    tuning = space.state.tuning.stowing
    usual_chance = tuning.router_chance
    tuning.router_chance = 1.0
    yield
    tuning.router_chance = usual_chance


def settle(space: Workspace) -> bool:
    """Give the touched vessels their best times for the cargo they now carry. False if a rule is broken."""
    state = space.state
    state.move.overrun_weight = math.inf
    for _ in range(_MOST_SETTLINGS):
        ripple.settle_vessels(state)
        if not state.move.released:
            return ripple.keeps_the_rules(state)
        stowing.stow_released(state, math.inf)
    return False
