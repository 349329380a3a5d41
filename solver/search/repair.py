"""The second half of every move: make the plan whole again, as cheaply as can be found."""

import math

from solver.search.kernels import ripple, stowage, trading
from solver.search.kernels.demands import BINDING
from solver.search.workspace import Workspace

KEEP_ALL = 1e3  # as the weight of connections: give one up only if it can't be kept
_ROUTED_SHARE = 0.1  # of the cargo that has suffered, how much is offered more than its pool
_TRADING_PER_LOT = 5.0  # work
_GREED = 0.15  # of what greedy placing may cost, the share that trading can win back


def repair(
    space: Workspace,
    first_weight: float = 1.0,
    weight: float = 1.0,
    ceiling: float = math.inf,
    hope: float = 0.0,
    thorough: bool = False,
    scouts: int = 0,
) -> bool:
    """Retime the ships that asked for it, place the released cargo, and let other cargo gain too.

    False if the result breaks a rule, or if it is given up because it won't get under `ceiling`. `hope` is
    the most that it is expected to gain once the cargo is placed; each later step is granted less.
    """
    s, run = space.tables, space.run
    ripple.retime(s, first_weight, weight)
    if not run["changed"] and not run["n_waiting"]:
        return ripple.keeps_the_rules(s)
    hope += _GREED * max(ceiling - space.cost, 0.0)
    usual, run["explore"] = run["explore"], 1.0 if thorough else run["explore"]
    placed = stowage.place_waiting(s, ceiling + hope)
    run["explore"] = usual
    if not placed:
        return False
    if scouts:
        trading.scout(s, scouts)
    trading.offer(s, 1.0 if thorough else _ROUTED_SHARE)
    if space.cost > ceiling + hope / 2:
        return False
    trading.trade_room(s, _TRADING_PER_LOT * run["n_placed"] * (4 if thorough else 1), 0.0, True)
    trading.offer(s, 0.0)
    return space.cost <= ceiling + hope / 15 and settle(space)


def settle(space: Workspace) -> bool:
    """Give the touched ships their best times for the cargo they now carry. False if a rule is broken."""
    s = space.tables
    for _ in range(4):
        ripple.retime(s, BINDING, BINDING)
        if not space.run["n_waiting"]:
            return ripple.keeps_the_rules(s)
        stowage.place_waiting(s, math.inf)
    return False
