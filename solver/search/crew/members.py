"""The members of a crew each run the same method on their own core, and swap plans as they go.

They swap after set amounts of effort, never by the clock, so a crew of one size always finds the same plan.
"""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from typing import TypeVar

from solver.search.chromosome import Chromosome
from solver.search.crew.forks import Fork, Gone, Line
from solver.search.crew.parcels import Parcel, pack, unpack
from solver.search.watch import Watch
from solver.search.workspace.space import Workspace

T = TypeVar("T")


class Member:
    """As it stands, the only one."""

    def __init__(self, rank: int = 0, crew_size: int = 1) -> None:
        self.rank = rank  # 0 for the leader, which is the process that was asked for the plan
        self.crew_size = crew_size

    def swap(self, plan: Chromosome) -> list[Chromosome]:
        """Every member's plan, by rank. Those that are gone leave the crew."""
        return [plan]


class _Leader(Member):
    def __init__(self, space: Workspace, forks: list[Fork]) -> None:
        super().__init__(0, 1 + len(forks))
        self._space = space
        self._forks = forks

    def gather(self) -> dict[Fork, Parcel]:
        parcels = {}
        for fork in self._forks:
            with suppress(Gone):
                parcels[fork] = fork.receive()
        return parcels

    def swap(self, plan: Chromosome) -> list[Chromosome]:
        own = pack(self._space, plan)
        theirs = self.gather()
        for fork in theirs:
            fork.send([own, *(None if other is fork else parcel for other, parcel in theirs.items())])
        self.crew_size = 1 + len(theirs)
        return [plan, *(unpack(self._space, parcel) for parcel in theirs.values())]


class _Hand(Member):
    def __init__(self, space: Workspace, line: Line, rank: int, crew_size: int) -> None:
        super().__init__(rank, crew_size)
        self._space = space
        self._line = line

    def swap(self, plan: Chromosome) -> list[Chromosome]:
        self._line.send(pack(self._space, plan))
        parcels = self._line.receive()
        self.crew_size = len(parcels)
        self.rank = parcels.index(None)
        return [plan if parcel is None else unpack(self._space, parcel) for parcel in parcels]


def work_as_crew(
    space: Workspace, watch: Watch, size: int, work: Callable[[Member], T]
) -> tuple[T, list[Chromosome]]:
    """Returns what the leader's work does, and the last plan of each of the others."""

    def lend_a_hand(rank: int, line: Line) -> None:
        hand = _Hand(space, line, rank, size)
        work(hand)
        while True:  # its last plan stands for it, until the leader ends the process
            hand.swap(watch.incumbents[-1])

    with ExitStack() as ending:
        forks = []
        for rank in range(1, size):
            forks.append(Fork(partial(lend_a_hand, rank), watch))
            ending.callback(forks[-1].end)
        leader = _Leader(space, forks)
        result = work(leader if forks else Member())
        return result, [unpack(space, parcel) for parcel in leader.gather().values()]
