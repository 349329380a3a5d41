"""Input that has to be booked, or solved, to be judged."""

import json
import re

import pytest

import solver
from solver.model.options import Options, Request
from tests.solver.formats.samples import EXAMPLE, TABLES, at, read, refusal, said, small, tables, zipped
from tests.solver.formats.test_dcsa import feed

WAIT = Options(method="wait")


def example():
    return json.loads((EXAMPLE / "snapshot.json").read_bytes())


def test_the_example_without_legs_gives_table_7():
    data = example()
    for cargo in data["cargo"]:
        del cargo["legs"]
    snapshot = read(data).snapshot
    assert snapshot == read(example()).snapshot
    assert solver.recover(snapshot, [], WAIT).cost.total == pytest.approx(12_489_508, abs=5)


def test_the_example_without_distances_solves_with_a_warning():
    loaded = read(example() | {"distances": []})
    events = json.loads((EXAMPLE / "yingkou-closure.json").read_bytes())["events"]
    plan = solver.recover(loaded.snapshot, Request.model_validate({"events": events}).events, WAIT)
    assert said(loaded, "distances were estimated")
    assert [voyage.id for voyage in plan.vessels] == list("ABCDEFGH")


def test_cargo_with_neither_legs_nor_due_is_due_as_booked():
    (cargo,) = read(tables(cargo="POL,POD,TEU\nNingbo,Xiamen,5\n")).snapshot.cargo
    assert (cargo.id, cargo.legs[0].load, cargo.due.isoformat()) == ("row 2", "A2", at(16, 20))


def test_cargo_that_fits_nowhere_is_named_at_its_row_though_delivered_cargo_was_dropped():
    cargo = "id,teu,origin,destination,vessel,load\ngone,1,CNSHA,CNNGB,A,A1\nstuck,1,CNXMN,CNSHA,,\n"
    fault = refusal(tables(cargo=cargo), as_of=at(15))
    assert fault.pointer.startswith("/cargo.csv/3")
    assert "stuck" in fault.detail


def test_cargo_on_board_for_an_omitted_call_is_landed_at_the_next_and_booked_on():
    data = small() | {"charter": {"per_teu_nmi": 1, "speed_kn": 12, "co2_kg_per_teu_nmi": 0.2}}
    data["cargo"][0] |= {"destination": "CNNGB", "legs": [{"vessel": "A", "load": "A1", "discharge": "A2"}]}
    answer = feed({"DEPA_ACT": at(13, 20)}, {"statusCode": "OMIT"})
    (cargo,) = read(answer, read(data).snapshot).snapshot.cargo
    assert (cargo.id, cargo.destination, cargo.due.isoformat()) == ("B1", "CNNGB", at(17))
    assert [leg.model_dump() for leg in cargo.legs] == [
        {"vessel": "A", "load": None, "discharge": "A3"},
        {"charter": True, "from": "CNXMN", "to": "CNNGB"},
    ]


def test_a_schedule_that_cannot_be_kept_is_read_with_a_warning():
    assert "overbooked: A" in read(tables(cargo=TABLES["cargo"].replace("100", "1001"))).warnings[0]


def test_the_two_spreadsheets_in_the_docs_give_a_plan():
    page = (EXAMPLE.parents[1] / "docs" / "spreadsheets.md").read_text(encoding="utf-8")
    schedule, bookings = re.findall(r"```csv\n(.*?)```", page, re.DOTALL)[:2]
    files = zipped({"schedule.csv": schedule, "bookings.csv": bookings})
    snapshot = read(files, timezone="Asia/Shanghai", assume_typical=True).snapshot
    assert [len(cargo.legs) for cargo in snapshot.cargo] == [1, 1, 2, 1]
    assert not any(voyage.hit for voyage in solver.recover(snapshot, [], WAIT).vessels)


def test_a_new_rotation_moves_the_position_and_books_again_what_it_turns_round():
    data = small() | {"charter": {"per_teu_nmi": 1, "speed_kn": 12, "co2_kg_per_teu_nmi": 0.2}}
    data["vessels"][0]["position"] = {"to_go_nmi": 30, "last_port": "CNXMN", "sailed_nmi": 530}
    data["cargo"][0] |= {"destination": "CNNGB", "legs": [{"vessel": "A", "load": "A1", "discharge": "A2"}]}
    answer = feed()
    calls = answer[0]["vesselSchedules"][0]["transportCalls"]
    calls[:2] = calls[1::-1]
    snapshot = read(answer, read(data).snapshot).snapshot
    assert snapshot.vessels[0].position.to_go_nmi == 30 + 120  # by Shanghai; back by Xiamen is 530 + 432
    assert snapshot.cargo[0].legs[-1].model_dump() == {"charter": True, "from": "CNSHA", "to": "CNNGB"}


def test_cargo_is_booked_in_the_order_of_the_rotation_not_of_the_published_times():
    data = small() | {"charter": {"per_teu_nmi": 1, "speed_kn": 12, "co2_kg_per_teu_nmi": 0.2}}
    first, second, third = data["vessels"][0]["calls"]
    data["vessels"][0]["calls"] = [first, third, second]
    data["cargo"][0] |= {"origin": "CNNGB", "ready": at(14), "legs": None}  # too late for A1
    snapshot = read(data).snapshot
    assert [leg.model_dump() for leg in snapshot.cargo[0].legs] == [
        {"charter": True, "from": "CNNGB", "to": "CNXMN"}
    ]
    assert snapshot.vessels[0].calls[2].arrival.isoformat() == at(14, 8)
