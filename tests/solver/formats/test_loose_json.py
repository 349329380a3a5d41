import json
import subprocess
import sys

import pytest

from solver.errors import InvalidInput
from solver.model.snapshot import Snapshot
from solver.prepare.requests import tidy_request
from tests.solver.formats.samples import EXAMPLE, at, read, refusal, said, small


def test_normal_form_is_not_altered_even_with_few_distances():
    data = small()
    del data["distances"][1]
    loaded = read(data)
    assert loaded.snapshot == Snapshot.model_validate(data)
    assert loaded.warnings == []


def test_normal_form_loads_nothing_heavy():
    code = (
        "import sys, pathlib; from solver.formats.snapshots import read_snapshot;"
        "read_snapshot(pathlib.Path(sys.argv[1]));"
        "print(*{'numba', 'searoute', 'networkx', 'python_calamine', 'xlsxwriter'} & sys.modules.keys())"
    )
    run = subprocess.run(
        [sys.executable, "-c", code, EXAMPLE / "snapshot.json"], capture_output=True, check=True
    )
    assert run.stdout.strip() == b""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_json_may_have_a_mark_or_be_utf16(encoding):
    assert read(json.dumps(small()).encode(encoding)).snapshot == read(small()).snapshot


def test_call_ids_may_be_left_out_and_avoid_those_given():
    data = small()
    first, second, third = data["vessels"][0]["calls"]
    del first["id"], third["id"]
    second["id"] = "A-1"
    data["cargo"][0]["legs"] = [{"vessel": "a", "load": "Shanghai", "discharge": "cnxmn"}]
    snapshot = read(data).snapshot
    assert [call.id for call in snapshot.vessels[0].calls] == ["A-1.2", "A-1", "A-3"]
    assert snapshot.cargo[0].legs[0].model_dump() == {"vessel": "A", "load": "A-1.2", "discharge": "A-3"}


def test_due_defaults_to_the_booked_discharge():
    data = small()
    del data["cargo"][0]["due"]
    assert read(data).snapshot.cargo[0].due.isoformat() == at(16, 20)


def test_due_after_a_charter_counts_the_connection_and_the_passage():
    data = small() | {"charter": {"per_teu_nmi": 1, "speed_kn": 12, "co2_kg_per_teu_nmi": 0.2}}
    data["ports"][1]["connection_hours"] = 4
    legs = [
        {"vessel": "A", "load": "A1", "discharge": "A2"},
        {"charter": True, "from": "ningbo", "to": "xiamen"},
    ]
    data["cargo"][0] |= {"due": None, "legs": legs}
    # Landed on the 14th at 20:00, + 4 h, + 432 nmi / 12 kn = 36 h.
    assert read(data).snapshot.cargo[0].due.isoformat() == at(16, 12)


@pytest.mark.parametrize("name", ["cnsha", "SHANGHAI", "cnshg", " CN SHA "])
def test_a_port_may_be_named_by_id_name_or_alias(name):
    data = small()
    data["ports"][0]["aliases"] = ["CNSHG"]
    data["cargo"][0]["origin"] = data["vessels"][0]["calls"][0]["port"] = data["distances"][0]["from"] = name
    loaded = read(data)
    assert loaded.snapshot.cargo[0].origin == loaded.snapshot.vessels[0].calls[0].port == "CNSHA"
    assert said(loaded, f'"{name}" is CNSHA (3 in all)')


def test_a_name_that_two_ports_share_is_refused():
    data = small()
    data["ports"][1]["aliases"] = ["Shanghai"]
    data["cargo"][0]["origin"] = "Shanghai"
    fault = refusal(data)
    assert fault.pointer == "/cargo/0/origin"
    assert '"CNNGB" or "CNSHA"' in fault.detail


def test_a_ports_own_zone_beats_the_snapshots():
    data = small()
    data["ports"][2]["timezone"] = "Asia/Tokyo"
    data["vessels"][0]["calls"][0]["arrival"] = "2027-03-13 08:00"
    data["cargo"][0] |= {"ready": "2027-03-13", "due": "2027-03-17T06:00"}
    snapshot = read(data).snapshot
    assert snapshot.vessels[0].calls[0].arrival.isoformat() == at(13, 8)
    assert snapshot.cargo[0].ready.isoformat() == at(13)
    assert snapshot.cargo[0].due.isoformat() == "2027-03-17T06:00:00+09:00"


def test_a_time_with_no_zone_anywhere_names_the_remedy():
    data = small() | {"timezone": None}
    data["cargo"][0]["due"] = "2027-03-17T06:00"
    fault = refusal(data)
    assert fault.pointer == "/cargo/0/due"
    assert "neither the snapshot nor port CNXMN has a timezone. Set timezone" in fault.detail
    assert read(data, timezone="UTC-3").snapshot.cargo[0].due.isoformat() == "2027-03-17T06:00:00-03:00"


def test_an_hour_that_the_clocks_skip_is_refused_and_one_that_they_repeat_is_flagged():
    data = small() | {"timezone": "Europe/Berlin"}
    data["cargo"][0]["due"] = "2027-03-28T02:30"
    assert "skip" in refusal(data).detail
    data["cargo"][0]["due"] = "2027-10-31T02:30"
    loaded = read(data)
    assert loaded.snapshot.cargo[0].due.isoformat() == "2027-10-31T02:30:00+02:00"
    assert said(loaded, "comes twice")


@pytest.mark.parametrize("zone", ["CST", "Etc/GMT+8", "../etc/passwd", "Mars/Olympus"])
def test_a_zone_that_is_unknown_or_misleading_is_refused(zone):
    assert "not a known time zone" in refusal(small() | {"timezone": zone}).detail


def test_design_speed_and_burn_give_the_coefficient():
    data = small()
    vessel = data["vessels"][0]
    del vessel["fuel_coefficient"]
    vessel["design_speed_kn"] = 20
    assert refusal(data).pointer == "/vessels/0/design_fuel_t_per_day"
    vessel["design_fuel_t_per_day"] = 100
    assert read(data).snapshot.vessels[0].fuel_coefficient == 100 / 8000


def test_ten_thousand_guesses_alike_make_one_line():
    data = small()
    data["cargo"] = [
        data["cargo"][0] | {"id": str(i), "teu": 0.01, "origin": "Shanghai"} for i in range(10_000)
    ]
    (warning,) = read(data).warnings
    assert "10,000 in all" in warning


def test_its_own_output_reads_back_the_same_with_no_guesses():
    data = small()
    data["cargo"][0] |= {"due": None, "origin": "shanghai"}
    snapshot = read(data).snapshot
    again = read(snapshot.model_dump_json().encode())
    assert (again.snapshot, again.warnings) == (snapshot, [])


def test_a_misspelt_field_is_still_a_fault():
    data = small()
    data["costs"]["carbon_per_tonne"] = 80
    assert 'Did you mean "carbon_per_t"' in refusal(data).detail


def test_typical_figures_fill_only_the_gaps_and_only_in_dollars():
    data = small() | {"costs": {"sea_fuel_per_t": 1}}
    data["vessels"][0] |= {"economic_speed_kn": None, "max_speed_kn": 13, "fuel_coefficient": None}
    data["vessels"][0]["capacity_teu"] = 10_000
    assert "is missing" in refusal(data).detail
    snapshot = read(data, assume_typical=True).snapshot
    vessel = snapshot.vessels[0]
    assert (snapshot.costs.sea_fuel_per_t, snapshot.costs.omit_call) == (1, 50_000)
    assert (vessel.min_speed_kn, vessel.economic_speed_kn, vessel.max_speed_kn) == (12, 13, 13)
    assert vessel.fuel_coefficient == 0.02  # 0.002 x 10,000^0.25
    assert "in USD" in refusal(data, assume_typical=True, currency="CNY").detail


def _places(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, item in items:
        yield (*path, key)
        yield from _places(item, (*path, key))


@pytest.mark.parametrize("junk", [None, "", "x", -1, 10**400, True, [], [[]], {}, {"a": []}, "0001-01-01"])
def test_any_junk_anywhere_is_read_or_refused_with_a_fault(junk):
    outcomes = set()
    for *path, last in _places(small()):
        data = record = small() | {"timezone": "UTC"}
        data["cargo"][0]["legs"][0] |= {"load": "Shanghai"}
        for step in path:
            record = record[step]
        record[last] = junk
        try:
            outcomes.add(type(read(data, estimate_distances="never", assume_typical=True).snapshot))
        except InvalidInput:
            outcomes.add(InvalidInput)
    assert InvalidInput in outcomes


def test_events_may_name_ports_and_vessels_and_leave_out_offsets():
    data = small()
    data["ports"][2]["timezone"] = "+09:00"
    data["vessels"][0] |= {"name": "Ever Able", "imo": 9321483}
    closure = {"type": "port_closure", "port": "xiamen", "start": "2027-03-15", "end": "2027-03-17 06:00"}
    delays = [{"type": "vessel_delay", "vessel": name, "hours": 1} for name in ("EVER ABLE", "9321483")]
    body = {"reported_at": "2027-03-14 00:00", "events": [closure, *delays]}
    tidy, warnings = tidy_request(body, read(data).snapshot)
    assert tidy["reported_at"] == at(14)
    assert tidy["events"][0] == closure | {
        "port": "CNXMN",
        "start": "2027-03-15T00:00:00+09:00",
        "end": "2027-03-17T06:00:00+09:00",
    }
    assert [event["vessel"] for event in tidy["events"][1:]] == ["A", "A"]
    assert any('"xiamen" is CNXMN' in warning for warning in warnings)
    assert closure["port"] == "xiamen"


def test_an_event_with_no_zone_anywhere_is_refused():
    body = {"events": [{"type": "port_closure", "port": "CNXMN", "start": "2027-03-15 00:00"}]}
    with pytest.raises(InvalidInput, match=r"Event number 1: start .* no UTC offset"):
        tidy_request(body, read(small() | {"timezone": None}).snapshot)
