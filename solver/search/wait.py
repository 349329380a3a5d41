"""The wait plan: no ship hurries, and cargo makes the best of it."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from solver.search.chromosome import Chromosome
from solver.search.kernels import state, waiting
from solver.search.workspace import Workspace

_STRETCH_OF_WORK = 20_000.0


def wait_plan(
    space: Workspace, rotations: Mapping[int, Sequence[int]], check_in: Callable[[], None]
) -> Chromosome:
    """Ships keep their published rotations, except for `rotations`. Lots with no way stay unplaced.

    A hold delays other cargo and takes room, so all is done again whenever one more lot needs one.
    """
    s = space.tables
    held = s.lots["held"]
    held[:] = s.groups["kept"][s.lots["group"]] >= 0
    may_hold = True
    while True:
        _clear(space, rotations)
        waiting.stow_as_booked(s, True)
        if not _holds_settle(space, check_in):
            held[:], may_hold = False, False
            continue
        waiting.stow_as_booked(s, False)
        rank = 0
        while rank < len(s.lots):
            check_in()
            space.keep_room()
            rank = waiting.stow_the_rest(s, rank, _STRETCH_OF_WORK)
        stranded = (s.lots["path"] < 0) & ~held
        if not (may_hold and stranded.any()):
            break
        held |= stranded
    return space.reprice()


def _clear(space: Workspace, rotations: Mapping[int, Sequence[int]]) -> None:
    s = space.tables
    space.forget()
    s.new_times[:] = space.save().order
    s.new_times["place"], s.new_paths[:] = s.calls["rank"], -1
    for ship, calls in rotations.items():
        space.draft_rotation(ship, calls)
    state.load(s)
    waiting.sail_unhurried(s)


def _holds_settle(space: Workspace, check_in: Callable[[], None]) -> bool:
    """False if ships wait for each other in a circle, or can't wait because their times are given."""
    s = space.tables
    for _ in range(len(s.calls) + 1):  # no chain of holds is longer
        check_in()
        if not waiting.sail_unhurried(s):
            paths = s.lots["path"]
            missed = np.flatnonzero((paths >= 0) & (s.paths["miss_h"][paths] > 0))
            for lot in missed.tolist():
                state.assign(s, lot, -1)
            return True
    return False
