"""What each move has gained lately for its effort. Those that gain more are given more."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.search.moves.interface import Move


@dataclass(frozen=True)
class YieldParameters:
    memory: float = 3e5  # the effort after which a gain counts half. Less follows the search sooner.
    # Bounds on a move's weight. Wider ones adapt more, and can starve a move that seldom gains, but much.
    least_weight: float = 0.25
    most_weight: float = 3.0
    most_gain_stakes: float = 0.3  # of one move. More lets one stroke of luck decide the shares.


class Yields:
    def __init__(self, moves: Sequence[Move], parameters: YieldParameters) -> None:
        self.parameters = parameters
        self._efforts = dict.fromkeys(map(id, moves), 0.0)
        self._gains = dict.fromkeys(map(id, moves), 0.0)
        self._weights = dict.fromkeys(map(id, moves), 1.0)
        self._unweighed_effort = 0.0

    def weight(self, move: Move) -> float:
        """By which its share of the effort is multiplied."""
        return self._weights[id(move)]

    def note(self, move: Move, effort: float, gain_stakes: float) -> None:
        self._efforts[id(move)] += effort
        self._gains[id(move)] += min(max(gain_stakes, 0.0), self.parameters.most_gain_stakes)
        self._unweighed_effort += effort

    def reweigh(self) -> None:
        parameters = self.parameters
        all_gains = sum(self._gains.values())
        all_effort = sum(self._efforts.values())
        kept = 0.5 ** (self._unweighed_effort / parameters.memory)
        self._unweighed_effort = 0.0
        for key, effort in self._efforts.items():
            if all_gains > 0 and effort > 0:
                weight = self._gains[key] / effort * all_effort / all_gains
                self._weights[key] = min(max(weight, parameters.least_weight), parameters.most_weight)
            self._efforts[key] *= kept
            self._gains[key] *= kept
