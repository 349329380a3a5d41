"""Large neighbourhood search: destroy and repair around the disruption factors, under annealing."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, zip_longest
from random import Random

from solver.search.chromosome import Chromosome
from solver.search.moves.berths import Marshal, Requeue
from solver.search.moves.cargo import Replan, Trade, Unload
from solver.search.moves.diverting import Divert
from solver.search.moves.first_thoughts import act_on, first_thoughts, is_cut_off, substituted
from solver.search.moves.interface import Aim, AimParameters, Move
from solver.search.moves.racing import Race
from solver.search.moves.reordering import Relieve, Reorder, Rethink, sail
from solver.search.moves.rotations import Rotations
from solver.search.moves.substituting import Imitate, Substitute
from solver.search.moves.timing import Connect, Shift
from solver.search.moves.work import Overrun, Rework
from solver.search.watch import Watch
from solver.search.workspace.space import Rotation, Workspace

MOVES = (
    Rethink(share=5.0, heat=1.0),
    Reorder(share=1.5, heat=1.0),
    Relieve(share=0.25, heat=1.0),
    Substitute(share=0.7, heat=1.0),
    Imitate(share=0.8, heat=1.0),
    Divert(share=0.35, heat=1.0, needs_gates=True),
    Divert(share=0.05, heat=1.0, needs_gates=False),
    Replan(share=1.0),
    Shift(share=0.7),
    Connect(share=2.0),
    Requeue(share=0.9, heat=0.3),
    Marshal(share=0.5, heat=0.3),
    Rework(share=0.6),
    Race(share=0.7, heat=3.0),
    Overrun(share=1.2),
    Unload(share=0.9),
    Trade(share=2.0, heat=0.02),
)

# Changes the plan, and says whether it is whole. It is given the cost that the result must stay under.
Change = Callable[[float], bool]

_ERROR_SHARE = 1e-12  # of a plan's cost: a gain below this is the error of adding up


@dataclass(frozen=True)
class LnsParameters:
    moves: tuple[Move, ...] = MOVES
    aim: AimParameters = field(default_factory=AimParameters)
    moves_per_aim: int = 64  # fewer follow the plan more closely, and spend more on aiming
    head_start: float = 100.0  # the most effort by which chance decides which move goes first in a short run
    # That a released cargo gets the router and not just its pool. More finds more, in fewer moves.
    router_chance: float = 0.1
    router_loss_stakes: float = 0.25  # a cargo that loses this much always gets it. Less routes more.
    offer_loss_stakes: float = 0.08  # a group that loses this much is offered every change. Less offers more.
    new_call_loss_stakes: float = 0.3  # likewise, for the router after a new call in one of its ports
    chain_chance: float = 0.4  # that evicted cargo evicts in turn. Long chains repack more, and mostly fail.
    precision_h: float = 0.2  # of timing. Finer tells close plans apart, in fewer moves.
    least_gain_stakes: float = 1e-3  # for new times. Less sets off more ripples for less.
    least_restowed_share: float = 0.04  # of a vessel's capacity, for it to be timed again. Likewise.
    # With more struck calls than this, the fault is in the vessel and omitting them all is no first thought.
    few_struck_calls: int = 2
    # A sweep passes over edits that have lost more. More misses less, more slowly.
    hopeless_stakes: float = 1.0
    sweep_gain_stakes: float = 1e-5  # the least that a sweep's change must gain


class Lns:
    def __init__(
        self,
        space: Workspace,
        seed: int,
        undisrupted_cost: float,
        watch: Watch,
        on_plan: Callable[[Chromosome], None],
        parameters: LnsParameters | None = None,
    ) -> None:
        """`on_plan` hears of plans while they are in the workspace."""
        self.space = space
        self.seed = seed
        self.rng = Random(seed)
        self.parameters = parameters or LnsParameters()
        self.watch = watch
        self.should_stop = watch.is_up
        self._on_plan = on_plan
        self._moves = [move for move in self.parameters.moves if move.applies_to(space)]
        space.state.chance.state = self.rng.getrandbits(63)
        space.state.tuning.stowing.router_chance = self.parameters.router_chance
        space.state.tuning.trading.chain_chance = self.parameters.chain_chance
        self.aim = Aim(space, self.rng, undisrupted_cost, self.parameters.aim)
        self.proposals = self.aim.proposals
        self.rotations = self.proposals.rotations  # by vessel, for those with a choice

    def go_own_way(self, rank: int) -> None:
        """For a member of a crew, which starts as a copy of the leader."""
        if rank:
            self.rng.seed(f"{self.seed} {rank}")
            self.space.state.chance.state = self.rng.getrandbits(63)

    @property
    def stake(self) -> float:
        return self.aim.stake

    def report(self) -> Chromosome:
        """The plan as it stands, which `on_plan` hears of too."""
        plan = self.space.save()
        self._on_plan(plan)
        return plan

    def take_aim(self, vessels: Sequence[int] | None = None) -> None:
        parameters = self.parameters
        self.aim.at(vessels)
        self.time_to(parameters.precision_h, least_gain=parameters.least_gain_stakes * self.stake)
        self.space.state.tuning.stowing.new_call_loss = parameters.new_call_loss_stakes * self.stake
        self.space.state.tuning.stowing.offer_loss = parameters.offer_loss_stakes * self.stake
        self.space.state.tuning.timing.least_restowed_share = parameters.least_restowed_share
        self.space.state.tuning.stowing.router_chance_per_loss = 1 / (
            parameters.router_loss_stakes * self.stake
        )

    def time_to(self, precision_h: float, *, least_gain: float) -> None:
        """Until it next takes aim."""
        self.space.state.tuning.timing.precision_h = precision_h
        self.space.state.tuning.timing.least_gain = least_gain
        self.space.state.tuning.timing.least_restowed_share = 0.0

    def improve(
        self, effort: float, heat_stakes: float, vessels: Sequence[int] | None = None, *, reorder: bool = True
    ) -> None:
        """Anneal for that much effort, from that temperature down to nothing. Each move gets its share."""
        space = self.space
        reorderable = len(self.rotations) if reorder else 0
        moves = [move for move in self._moves if move.vessels_reordered <= reorderable]
        spent_per_share = [self.parameters.head_start * self.rng.random() for _ in moves]
        start = space.effort
        move_count = 0
        while space.effort - start < effort and not self.should_stop():
            done = (space.effort - start) / effort
            if move_count % self.parameters.moves_per_aim == 0:
                self.take_aim(vessels)
            move_count += 1
            turn = spent_per_share.index(min(spent_per_share))
            move = moves[turn]
            before = space.effort
            self.aim.temperature = heat_stakes * self.stake * (1 - done) ** 2
            self.attempt(partial(move.make, self.aim), move.draw_tolerance(self.aim))
            spent_per_share[turn] += (space.effort - before) / move.share

    def attempt(self, change: Change, tolerance: float = 0.0) -> bool:
        """Make a change, and keep it if the plan is whole and costs less than `tolerance` more."""
        space = self.space
        mark = space.begin()
        ceiling = mark.cost + tolerance - _ERROR_SHARE * mark.cost
        is_whole = change(math.inf if mark.unstowed else ceiling)
        is_kept = is_whole and space.standing < (mark.unstowed, ceiling)
        if is_kept:
            space.forget()
        else:
            space.undo(mark)
        return is_kept

    def attempt_rotation(self, stops: Rotation, tolerance: float = 0.0) -> bool:
        return self.attempt(partial(sail, self.aim, stops), tolerance)

    def try_first_thoughts(self, tolerance: float, vessels: Sequence[int] | None = None) -> None:
        """For these, or for all. One that is not cut off drops its struck calls, at up to that cost."""
        self.take_aim()
        chosen = [each for each in self.rotations.values() if vessels is None or each.vessel in vessels]
        in_turn = self.rng.sample(chosen, len(chosen))
        cut_off = [rotations for rotations in in_turn if is_cut_off(rotations)]
        # Should time run out, the dearest vessels have had one thought each.
        cut_off.sort(key=lambda rotations: -self.space.state.plan.voyages[rotations.vessel].cost)
        for stops in chain.from_iterable(zip_longest(*map(first_thoughts, cut_off))):
            if stops and not self.should_stop():
                self.attempt(partial(act_on, self.aim, stops))
        for rotations in in_turn:
            if rotations not in cut_off:
                self._omit_the_struck(rotations, tolerance)
                if not self.should_stop() and (with_extras := substituted(rotations)):
                    self.attempt(partial(act_on, self.aim, with_extras), tolerance)

    def _omit_the_struck(self, rotations: Rotations, tolerance: float) -> None:
        present = self.space.rotation(rotations.vessel)
        stops = tuple(stop for stop in present if not self.space.struck[stop] or stop in rotations.needed)
        omits_a_few = 0 < len(present) - len(stops) <= self.parameters.few_struck_calls
        if omits_a_few and rotations.allows(stops) and not self.should_stop():
            self.attempt_rotation(stops, tolerance)

    def sweep(self, effort: float = math.inf) -> None:
        """Try every rotation that is one step from a vessel's own and not hopeless, the likeliest first."""
        space = self.space
        self.take_aim()
        last_effort = space.effort + effort
        steps = []
        for vessel, rotations in self.rotations.items():
            present = space.rotation(vessel)
            for stops in rotations.neighbours(present):
                loss = self.proposals.loss(present, stops)
                if loss is None:
                    loss = min(rotations.mileage_cost(stops) - rotations.mileage_cost(present), 0.0)
                steps.append((loss, vessel, present, stops))
        for loss, vessel, present, stops in sorted(steps):
            is_hopeless = loss > self.parameters.hopeless_stakes * self.stake
            if is_hopeless or space.effort > last_effort or self.should_stop():
                break
            if space.rotation(vessel) == present:
                least_gain = self.parameters.sweep_gain_stakes * self.stake
                self.attempt(partial(self._sail_to_the_end, stops), -least_gain)

    def _sail_to_the_end(self, stops: Rotation, _ceiling: float) -> bool:
        """With a repair that is carried through, however bad its start."""
        return sail(self.aim, stops, math.inf)
