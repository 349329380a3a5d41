"""The second half of every move: make the plan whole again, as cheaply as can be found."""

import math

from solver.search.kernels import ripple, stowage
from solver.search.kernels.demands import BINDING
from solver.search.workspace import Workspace

OFFER, TRADE, MARGIN = 0.1, 3, 0.3


def repair(
    space: Workspace,
    first_weight: float = 1.0,
    weight: float = 1.0,
    ceiling: float = math.inf,
    hope: float = 0.0,
    thorough: bool = False,
) -> bool:
    """Retime the ships that asked for it, place the released cargo, and let other cargo gain from the change.

    False if the result breaks a rule, or if it is given up because it won't get under `ceiling`
    even with `hope` of further gain.
    """
    s, run = space.tables, space.run
    ripple.retime(s, first_weight, weight)
    usual, run["explore"] = run["explore"], 1.0 if thorough else run["explore"]
    placed = stowage.place_waiting(s, ceiling + hope)
    run["explore"] = usual
    if not placed:
        return False
    stowage.offer(s, 1.0 if thorough else OFFER)
    over = run["cost"] - ceiling
    if over < MARGIN * hope:
        stowage.trade_room(s, TRADE * run["n_placed"], 0.0, True)
        stowage.offer(s, 0.0)
    return settle(space)


def settle(space: Workspace) -> bool:
    """Give the touched ships their best times for the cargo they now carry. False if a rule is broken."""
    s = space.tables
    for _ in range(4):
        ripple.retime(s, BINDING, BINDING)
        if not space.run["n_waiting"]:
            return ripple.keeps_the_rules(s)
        stowage.place_waiting(s, math.inf)
    return False
