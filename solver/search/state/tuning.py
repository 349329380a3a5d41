"""The kernels' tuning parameters, each with what it trades. A share or a chance is between 0 and 1."""

from solver.search.compiler.records import UInt64, record
from solver.search.state.constants import EPS_COST


@record
class Chance:
    """Knuth's 64-bit linear congruential generator. Each search has its own, so that they stay apart."""

    state: UInt64  # only its high bits are used
    multiplier: UInt64 = 6364136223846793005
    increment: UInt64 = 1442695040888963407


@record
class TimingTuning:
    # These three are set by each phase of the search.
    precision_h: float  # the finest step. Finer times cost more passes.
    least_gain: float  # new times that gain less are not worth the changes that they set off
    # A late vessel keeps its times unless this share of its capacity has been restowed.
    least_restowed_share: float

    grid_slots: int = 8  # across a stage's range in the first pass. More find narrower dips, more slowly.
    first_step: float = 4.0  # of a corridor round the present times, in precisions. Wider reaches farther.
    widening: float = 2.0  # of the corridor, after a gain. Faster travels in fewer passes, and overshoots.
    narrowing: float = 8.0  # after no gain. Faster ends sooner, and must often widen again.
    followed_slots: int = 5  # of the stage before. More slide better along a speed limit, with more slots.
    most_passes: int = 200  # bounds the time that one vessel can take
    most_timings: int = 4  # of one vessel in a round. Two vessels could push each other for ever.
    most_pushes: int = 3  # calls of one vessel that may push others back. Each costs one more timing.
    # Longer stays are priced as if they were this much longer. More reckons with more of those behind.
    usual_overrun_h: float = 2.0
    # Of a cut that no closure asks for. Less saves a little more, with many more orders.
    least_cut_h: float = 1.0
    # An hour late costs at least this share of the voyage, so that of equal plans the punctual one wins.
    # More would give up real savings.
    haste_share: float = 2e-7
    # A connection that must be made is worth this many times the plan's cost. More loses precision.
    prohibitive: float = 10.0
    # A connection is worth this share of the plan's cost where no strategy offers another way.
    # Less lets timing strand cargo; more never tries a plan that mends it otherwise.
    no_other_way_share: float = 0.01


@record
class StowingTuning:
    # These four are set by the search. The router finds what a pool lacks, at some fifty times the effort.
    router_chance: float  # that a cargo gets it whatever its loss
    router_chance_per_loss: float  # that it gets it for each unit of its loss
    offer_loss: float = EPS_COST  # a group that loses less is offered changes only by chance
    new_call_loss: float = EPS_COST  # likewise, for the router after a new call in one of its ports

    # That the router weighs charters from every port on the way, which is slower.
    charters_nearby_chance: float = 0.2
    # It weighs charters to so many ports near their start, and so many near the destination.
    ports_near_start: int = 8
    ports_near_destination: int = 4
    # A booking's own fees count as loss by this share, so that cargo on time gets a little attention too.
    loss_share_of_fees: float = 0.1
    # Leaving a new itinerary is taken to cost this much lateness. More makes vessels keep connections.
    first_leaving_h: float = 100.0
    learning_rate: float = 0.5  # of what leaving costs. Higher follows the plan sooner, and is noisier.
    # By which that cost grows when cargo finds no other way. Higher learns faster.
    stranded_factor: float = 4.0
    # That large cargo is stowed first. It packs better, and ignores what is dear.
    by_size_chance: float = 0.3
    # How much sooner cargo that is not free is stowed. Less lets others take its room.
    bound_urgency: float = 1e3
    # Of cargo into a full vessel, in one repair. More mend more, and can go in circles.
    least_squeezes: int = 8
    # Whom to evict is chosen with noise, and now and then with more. More tries other packings, and dearer.
    eviction_noise: float = 0.5
    wild_eviction_noise: float = 3.0
    wild_eviction_chance: float = 0.2
    waste_share: float = 0.25  # how much evicting more than is needed counts. More spares large cargo.


@record
class TradingTuning:
    # Set by the search: that evicted cargo evicts in turn. Long chains repack more, and mostly fail.
    chain_chance: float

    router_share: float = 0.2  # of router_chance, in a trade. More finds new itineraries, in fewer trades.
    # That the router then asks for room for all the cargo, so that none must go.
    whole_room_chance: float = 0.5
    # Otherwise it asks for a share drawn between these, and none if that is below 0. Less finds cheaper
    # itineraries, which need more evictions.
    least_room_share: float = -0.7
    room_share_spread: float = 1.5
    draws_per_survey: int = 20  # of cargo, to find one that the move concerns. More seldom come up empty.


@record
class ConnectingTuning:
    draws: int = 6  # of cargo, of which a greater loss is likelier to be chosen. More neglect small losses.
    router_chance: float = 0.5  # that the itinerary is a new one, and not one from the pool, which is quicker
    most_missed_h: float = 96.0  # longer holds open more itineraries, and seldom pay
    stranded_factor: float = 4.0  # how much longer that is for cargo with no way at all
    most_missed_price: float = 4.0  # of an hour missed, in hours of lateness. Higher prefers nearer misses.
    room_chance: float = 0.7  # that the itinerary must have room. Without, it is cheaper, and others must go.
    near_miss_h: float = 12.0  # misses much shorter than this count alike. Less prefers the very nearest.
    follow_chance: float = 0.8  # that cargo on the same itinerary comes along, to share the hold's cost


@record
class SketchingTuning:
    # Cargo that goes on by sea from a stand-in waits this long, and then makes this speed at this cost.
    # The cost is below that by which extra calls are chosen, since a trial soon corrects a hopeful estimate.
    feeder_wait_h: float = 84.0
    feeder_kn: float = 12.0
    feeder_per_teu_nmi: float = 0.05
    # Cargo that misses a connection goes on losing this share of its rate, since it may miss the next too.
    missed_share: float = 0.5
    least_raced_share: float = 0.5  # of a call's work, for it to be cut to end as its port closes
    speeds: int = 3  # top speeds tried, from the economic one up. More estimate better, and fewer rotations.
    one_more_chance: float = 0.4  # of another edit in the same step. More jumps farther, and fails more.
    nearest_place_chance: float = 0.6  # that a call goes where its detour is shortest, and not just anywhere


@record
class Tuning:
    timing: TimingTuning
    stowing: StowingTuning
    trading: TradingTuning
    connecting: ConnectingTuning
    sketching: SketchingTuning
