"""Which cargo the moves pay attention to."""

from solver.search.compiler.jit import entry, kernel
from solver.search.kernels.appraisal import loss_on
from solver.search.kernels.chance import one_of, takes_over, uniform
from solver.search.kernels.voyages import port_bit
from solver.search.state import effort
from solver.search.state.constants import EVERY_VESSEL, NONE
from solver.search.state.store import Itinerary
from solver.search.state.whole import State

_NO_LOSS = 1e-9  # keeps a plan with no loss from dividing by 0


@kernel
def note_loss(state: State, group_no: int, loss: float) -> None:
    pool = state.store.pools[group_no]
    if pool.loss == 0 and loss > 0:
        state.move.losing.push(group_no)
    pool.loss = max(pool.loss, loss)


@kernel
def _ports_of(state: State, itinerary: Itinerary) -> int:
    group = state.manifest.groups[itinerary.group]
    ports = port_bit(group.destination) | (port_bit(group.origin) if group.on_board == NONE else 0)
    for leg_no in itinerary.legs:
        ports |= port_bit(state.store.legs[leg_no].to_port)
    return ports


@entry
def focus_on(state: State, vessels: int) -> None:
    """Overwrite the focus with the cargo that costs something, and is booked on or rides one of that set."""
    focus = state.move.focus
    planned = state.plan.itineraries
    focus.resize(0)
    for group_no in state.move.losing:
        state.store.pools[group_no].loss = 0.0
    state.move.losing.resize(0)
    total_loss = _NO_LOSS
    for group_no in state.store.affected:
        booked_vessels = state.store.itineraries[group_no].vessels
        group_loss = 0.0
        ports = 0
        for cargo_no in state.manifest.groups[group_no].cargoes:
            if planned[cargo_no] == NONE:
                continue
            itinerary = state.store.itineraries[planned[cargo_no]]
            loss = loss_on(state, cargo_no, planned[cargo_no])
            group_loss += loss
            if itinerary.per_teu > itinerary.fixed_per_teu or planned[cargo_no] != group_no:
                ports |= _ports_of(state, itinerary)
            is_concerned = vessels == EVERY_VESSEL or (itinerary.vessels | booked_vessels) & vessels != 0
            if is_concerned and itinerary.per_teu > 0:
                focus.push(cargo_no)
                total_loss += loss
        note_loss(state, group_no, group_loss)
        state.store.pools[group_no].ports = ports
    count = len(focus)
    for i in range(count):
        cargo_no = focus[i]
        repeats = count * loss_on(state, cargo_no, planned[cargo_no]) / total_loss
        for _ in range(int(repeats + uniform(state.chance))):
            focus.push(cargo_no)
    state.effort += len(state.store.affected) / effort.GROUPS_FOCUSED_PER_UNIT


@kernel
def _draw_unstowed(state: State) -> int:
    chosen_no = NONE
    count = 0
    for cargo_no in range(len(state.plan.itineraries)):
        if state.plan.itineraries[cargo_no] == NONE:
            count += 1
            if takes_over(state.chance, 1.0, count):
                chosen_no = cargo_no
    return chosen_no


@kernel
def draw_cargo_with_loss(state: State) -> int:
    """One that is unstowed, or else that this move has stowed, or else in focus. Or NONE."""
    if state.plan.unstowed > 0:
        return _draw_unstowed(state)
    candidates = state.move.stowed if len(state.move.stowed) > 0 else state.move.focus
    if len(candidates) == 0:
        return NONE
    chosen_no = NONE
    losses = 0.0
    for _ in range(state.tuning.connecting.draws):
        cargo_no = one_of(state.chance, candidates)
        loss = loss_on(state, cargo_no, state.plan.itineraries[cargo_no])
        if loss > 0:
            losses += loss
            if takes_over(state.chance, loss, losses):
                chosen_no = cargo_no
    return chosen_no
