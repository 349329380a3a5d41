"""The parts of the state together. A kernel takes the one part that it needs, or else all."""

from solver.search.compiler.records import record
from solver.search.state.chart import Chart
from solver.search.state.fleet import Fleet
from solver.search.state.manifest import Manifest
from solver.search.state.move import Move, UndoLog
from solver.search.state.plan import Draft, Ledger, Plan, Quays, Tally
from solver.search.state.routing import Routing
from solver.search.state.sketch import Sketch
from solver.search.state.store import Store
from solver.search.state.terms import Allowed, Charter, Clock, Prices
from solver.search.state.timing import Timing
from solver.search.state.tuning import Chance, Tuning


@record
class State:
    # The case.
    clock: Clock
    prices: Prices
    charter: Charter
    allowed: Allowed
    chart: Chart
    fleet: Fleet
    manifest: Manifest

    # The plan.
    plan: Plan
    quays: Quays
    draft: Draft
    tally: Tally
    ledger: Ledger
    store: Store

    # The search.
    move: Move
    log: UndoLog
    timing: Timing
    routing: Routing
    sketch: Sketch
    tuning: Tuning
    chance: Chance
    effort: float  # spent so far
