"""For each vessel, the rotations that look cheapest by a quick estimate, to be tried one by one."""

from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from solver.search.kernels.shortlist import draw_up_shortlist
from solver.search.moves.rotations import Rotations
from solver.search.state import effort
from solver.search.workspace.space import Rotation, Workspace


@dataclass(frozen=True)
class ShortlistParameters:
    steps_per_call: int = 25  # of the walk. More find rotations that are several edits away.
    most_steps: int = 400
    heat_stakes: float = 0.15  # of the walk. Hotter strays farther, and looks less closely.
    most_loss_stakes: float = 1.0  # a rotation that looks dearer than the present one by more is not listed
    # What cargo has lost by leaving an itinerary counts so many times, drawn from these. Less omits more.
    trusts: tuple[float, ...] = (0.3, 0.6, 1.0, 1.0, 2.0)
    trusts_in_others: tuple[float, ...] = (0.0, 0.5, 1.0)  # likewise, for what others' cargo might gain
    right_of_way_chance: float = 0.3  # that the vessel is taken to have every berth


class Shortlisted(NamedTuple):
    loss: float  # as estimated
    stops: Rotation
    has_right_of_way: bool


def shortlist(
    space: Workspace, rotations: Rotations, rng: Random, stake: float, parameters: ShortlistParameters
) -> list[Shortlisted]:
    """The likeliest comes last. Some may not be allowed."""
    state = space.state
    sketch = state.sketch
    _write_rules(space, rotations)
    has_right_of_way = bool(space.case.berths) and rng.random() < parameters.right_of_way_chance
    state.timing.has_right_of_way = has_right_of_way
    present_cost = draw_up_shortlist(
        state,
        rotations.vessel,
        trust=rng.choice(parameters.trusts),
        trust_in_others=rng.choice(parameters.trusts_in_others),
        steps=min(parameters.steps_per_call * len(rotations.calls), parameters.most_steps),
        temperature=parameters.heat_stakes * stake,
        most_loss=parameters.most_loss_stakes * stake,
    )
    state.timing.has_right_of_way = False
    space.spend(effort.AIMING)
    count = len(sketch.candidates)
    rows = (sketch.rotations.array[:count, : len(rotations.calls)] + rotations.published[0]).tolist()
    listed = [
        Shortlisted(cost - present_cost, tuple(row[:length]), has_right_of_way)
        for (cost, length, _), row in zip(sketch.candidates.array[:count].tolist(), rows, strict=True)
    ]
    return sorted(listed, reverse=True)


def _write_rules(space: Workspace, rotations: Rotations) -> None:
    calls = space.state.sketch.calls.array[: len(rotations.calls)]
    for field, column in rotations.rules_by_call.items():
        calls[field] = column
