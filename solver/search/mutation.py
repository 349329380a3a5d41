"""Mutation: a few ships that serve the same ports are given other rotations, whatever it costs."""

import math
from functools import partial

import numpy as np

from solver.search.lns import Lns

_SHIPS = (1, 1, 2, 2, 3, 5)
_BAR_CHANCE = 0.5
_NEAR_H = 240


def mutate(lns: Lns) -> list[int]:
    """Returns the ships. Half the time the first one's old rotation stays barred to the proposals, or
    the LNS would mostly just walk back to it."""
    space, rng, moves = lns.space, lns.rng, lns.moves
    lns.aim()
    if not moves.orderable:
        return []
    first = space.ship_of[rng.choice(moves.orderable)]
    ships = list(dict.fromkeys([first, *_related(lns, first, rng.choice(_SHIPS) - 1)]))
    moves.proposals.barred = space.rotation(first) if rng.random() < _BAR_CHANCE else ()
    for ship in ships:
        published = lns.rotations[ship].plainest
        if rng.random() < 0.3 and published != space.rotation(ship):
            lns.attempt(partial(moves.sail, published), math.inf)
            continue
        edits = rng.choice((1, 1, 2, 3))
        for _ in range(5 * edits):
            calls = moves.proposals.propose(ship, lns.scale) if edits and not lns.should_stop() else None
            if calls:
                edits -= lns.attempt(partial(moves.sail, calls), 2 * lns.scale)
    return ships


def _related(lns: Lns, ship: int, count: int) -> list[int]:
    """Ships drawn by how many calls they make in its ports at about its times."""
    calls, span, ships = lns.space.tables.calls, lns.space.spans[ship], list(lns.rotations)
    own, others = (
        calls[span.start : span.stop],
        calls[["ship", "port", "eta_h"]][np.isin(calls["ship"], ships)],
    )
    meets = (own["port"][:, None] == others["port"]) & (
        abs(own["eta_h"][:, None] - others["eta_h"]) < _NEAR_H
    )
    meetings = np.bincount(others["ship"], meets.sum(axis=0))[ships]
    return lns.rng.choices(ships, (meetings**2 + 0.1).tolist(), k=count)
