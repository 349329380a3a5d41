"""A random walk over one vessel's rotations by their estimates, which keeps the cheapest that it meets."""

import math

from solver.search.compiler.jit import entry, kernel
from solver.search.compiler.tables import Stack
from solver.search.kernels.chance import below, happens, uniform
from solver.search.kernels.estimates import estimate
from solver.search.kernels.sketching import first_stop, sketch_vessel
from solver.search.kernels.voyages import stop_at
from solver.search.state.constants import NONE
from solver.search.state.sketch import Sketch
from solver.search.state.whole import State

_TIE_NMI = 100.0  # so that chance also decides between short detours
_KEY_BASE = 1_009  # above any number of calls
_KEY_MODULUS = 2**50 - 27


@kernel
def _copy(rotation: Stack[int], *, into: Stack[int]) -> None:
    into.resize(0)
    for call_no in rotation:
        into.push(call_no)


@kernel
def _place_of(rotation: Stack[int], call_no: int) -> int:
    for place in range(len(rotation)):
        if rotation[place] == call_no:
            return place
    return NONE


@kernel
def _remove(rotation: Stack[int], place: int) -> None:
    for later in range(place + 1, len(rotation)):
        rotation[later - 1] = rotation[later]
    rotation.resize(len(rotation) - 1)


@kernel
def _insert(rotation: Stack[int], place: int, call_no: int) -> None:
    rotation.push(call_no)
    for later in range(len(rotation) - 1, place, -1):
        rotation[later] = rotation[later - 1]
    rotation[place] = call_no


@kernel
def _draw_place(state: State, call_no: int, other_than: int) -> int:
    """Mostly one where the detour is short."""
    sketch = state.sketch
    rotation = sketch.rotation
    if not happens(state.chance, state.tuning.sketching.nearest_place_chance):
        return below(state.chance, len(rotation) + 1)
    best_place = len(rotation)
    least_nmi = math.inf
    before_no = sketch.call_count
    for place in range(len(rotation)):
        after_no = rotation[place]
        detour_nmi = sketch.hops[before_no, call_no].nmi + sketch.hops[call_no, after_no].nmi
        detour_nmi -= min(sketch.hops[before_no, after_no].nmi, detour_nmi)
        detour_nmi = (detour_nmi + _TIE_NMI) * (1 + uniform(state.chance))
        if detour_nmi < least_nmi and place != other_than:
            best_place = place
            least_nmi = detour_nmi
        before_no = after_no
    return best_place


@kernel
def _edit(state: State) -> None:
    """Omit, move or add one call. One that is added may take a neighbour's place."""
    sketch = state.sketch
    rotation = sketch.rotation
    if len(rotation) > 0 and happens(state.chance, 1 / 2):
        place = below(state.chance, len(rotation))
        call_no = rotation[place]
        _remove(rotation, place)
        if happens(state.chance, 1 / 2):
            _insert(rotation, _draw_place(state, call_no, other_than=place), call_no)
        return
    call_no = below(state.chance, sketch.call_count)
    if not sketch.calls[call_no].is_open:
        return
    place = _place_of(rotation, call_no)
    if place != NONE:
        _remove(rotation, place)
    place = _draw_place(state, call_no, other_than=place)
    _insert(rotation, place, call_no)
    neighbour = place + (1 if happens(state.chance, 1 / 2) else -1)
    if 0 <= neighbour < len(rotation) and happens(state.chance, 1 / 3):
        _remove(rotation, neighbour)


@kernel
def _key(rotation: Stack[int]) -> int:
    key = 0
    for call_no in rotation:
        key = (key * _KEY_BASE + call_no + 1) % _KEY_MODULUS
    return key


@kernel
def _dearest(sketch: Sketch) -> int:
    dearest = 0
    for row in range(len(sketch.candidates)):
        if sketch.candidates[row].cost > sketch.candidates[dearest].cost:
            dearest = row
    return dearest


@kernel
def _known_cost(sketch: Sketch, key: int) -> float:
    """NaN if that rotation is not on the shortlist."""
    for candidate in sketch.candidates:
        if candidate.key == key:
            return candidate.cost
    return math.nan


@kernel
def _keep(sketch: Sketch, cost: float, key: int) -> None:
    row = len(sketch.candidates)
    if sketch.candidates.spare > 0:
        sketch.candidates.add()
    else:
        row = _dearest(sketch)
    candidate = sketch.candidates[row]
    candidate.cost = cost
    candidate.key = key
    candidate.length = len(sketch.rotation)
    for place in range(len(sketch.rotation)):
        sketch.rotations[row, place] = sketch.rotation[place]


@entry
def draw_up_shortlist(
    state: State,
    vessel_no: int,
    *,
    trust: float,
    trust_in_others: float,
    steps: int,
    temperature: float,
    most_loss: float,
) -> float:
    """Overwrite the candidates with rotations that look less than `most_loss` dearer than the present one.

    Returns the estimate of that.
    """
    sketch = state.sketch
    sketch_vessel(state, vessel_no, trust, trust_in_others)
    sketch.candidates.resize(0)
    sketch.rotation.resize(0)
    for place in range(state.plan.voyages[vessel_no].length):
        sketch.rotation.push(stop_at(state, vessel_no, place) - first_stop(state))
    _copy(sketch.rotation, into=sketch.accepted)
    present_key = _key(sketch.rotation)
    present_cost = estimate(state, math.inf)
    accepted_cost = present_cost
    listed_below = present_cost + most_loss
    for _ in range(steps):
        _copy(sketch.accepted, into=sketch.rotation)
        _edit(state)
        while happens(state.chance, state.tuning.sketching.one_more_chance):
            _edit(state)
        accepted_below = accepted_cost - temperature * math.log(uniform(state.chance))
        key = _key(sketch.rotation)
        cost = present_cost if key == present_key else _known_cost(sketch, key)
        if math.isnan(cost):
            cost = estimate(state, max(accepted_below, listed_below))
            if cost < listed_below:
                _keep(sketch, cost, key)
                if sketch.candidates.spare == 0:
                    listed_below = sketch.candidates[_dearest(sketch)].cost
        if cost < accepted_below:
            _copy(sketch.rotation, into=sketch.accepted)
            accepted_cost = cost
    return present_cost
