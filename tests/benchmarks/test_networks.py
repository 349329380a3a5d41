"""A network that can't keep its own schedule would have every case start in trouble."""

from datetime import datetime, timedelta

import pytest

from benchmarks.networks.design import Canal, Design, Flow, Hop, Passage, Place, Service, VesselClass
from benchmarks.networks.history import HISTORY, historic
from benchmarks.networks.sea import build_at_sea
from benchmarks.networks.snapshots import build
from solver.model.options import Options
from solver.model.snapshot import Snapshot
from solver.rules.case import Case
from solver.rules.passages import published_passage

SHIP = VesselClass(4200, 12, 23, 17, 82, 7, draft_m=13, suez_toll=600_000)
PLACES = {
    "BEANR": Place("Antwerp", 51.3, 4.3, 100, 5000, 4),
    "NLRTM": Place("Rotterdam", 51.95, 4.1, 100, 5000, 4),
    "SGSIN": Place("Singapore", 1.25, 103.8, 100, 5000, 4),
}


def test_a_canal_takes_its_hours_out_of_the_time_at_sea():
    # A week of 168 h, less two stays of 24 h and two transits of 10 h, leaves 100 h for 1,500 nmi: 15 kn.
    passage = Passage(750, [Canal(to_go_nmi=300, hours=10)])
    service = Service(SHIP, 1, ["NLRTM", "SGSIN"], [passage, passage])
    (vessel,) = build(Design("shuttle", PLACES, {}, {0: service}, []), "shuttle")["vessels"]
    left, arrives = vessel["calls"][1]["departure"], vessel["calls"][2]["arrival"]
    assert datetime.fromisoformat(arrives) - datetime.fromisoformat(left) == timedelta(hours=750 / 15 + 10)


def test_a_sea_network_goes_by_suez_and_nobody_is_hit_until_it_is_disrupted():
    flows = [Flow(500, [Hop("SGSIN", 0, "NLRTM")])]
    design = Design("trunk", PLACES, {}, {0: Service(SHIP, 7, ["NLRTM", "SGSIN"])}, flows)
    snapshot = Snapshot.model_validate(build_at_sea(design, "sea-trunk"))
    case = Case(snapshot, [], Options())
    routes = {published_passage(case, call).route.via for call in case.calls.values() if call.rank}
    assert routes == {("suez", "bab-el-mandeb"), ("bab-el-mandeb", "suez")}
    assert not case.hit
    assert all(vessel.position.ways for vessel in snapshot.vessels if vessel.position)
    assert set(case.roads) == {("BEANR", "NLRTM"), ("NLRTM", "BEANR")}
    assert snapshot.charter.available_teu == pytest.approx(0.02 * 7 * 8400)
    assert not snapshot.assume_typical  # or a plan could call at ports that a referee does not know


def test_another_seed_moves_each_of_the_nine_historic_disruptions():
    pairs = [(historic(name, 0)[kind], historic(name, 1)[kind]) for name in HISTORY for kind in HISTORY[name]]
    assert [usual != other for usual, other in pairs] == [True] * 9
    assert historic("sea-euasia", 0)["suez-blocked"][0]["end"] == "2027-01-10T00:00:00Z"  # 4 January + 6
