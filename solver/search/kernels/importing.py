"""Stores the itineraries of a plan that another search has made."""

from solver.search.compiler.jit import entry
from solver.search.kernels.store import note_affected, store_draft
from solver.search.state.whole import State


@entry
def store_foreign(state: State) -> None:
    """Give each of Draft.foreign its number in this store, which must have room for them all."""
    draft = state.draft
    for foreign in draft.foreign:
        draft.legs.resize(0)
        for leg_no in foreign.legs:
            draft.legs.push(draft.foreign_legs[leg_no])
        foreign.number = store_draft(state, foreign.group)
        note_affected(state.store, foreign.group)
