import json
from datetime import datetime

import pytest

from solver.formats.exports import export_plan
from solver.model.options import Options, Request
from solver.model.plan import Plan, PlannedCall, Voyage
from solver.model.snapshot import Snapshot
from tests.solver.formats.samples import TABLES, at, read, refusal, said, small, zipped

SMALL = Snapshot.model_validate(small())
CLOSURE = {"type": "port_closure", "port": "CNNGB", "start": at(14), "end": at(15), "reason": "WEA"}


def call(reference, port, day, hours=(8, 20), **more):
    """Planned for that day. A keyword such as ARRI_EST adds a timestamp; any other is a field."""
    times = {"ARRI_PLN": at(day, hours[0]), "DEPA_PLN": at(day, hours[1])}
    times |= {key: more.pop(key) for key in list(more) if key[:5] in ("ARRI_", "DEPA_")}
    return {
        "transportCallReference": reference,
        "carrierImportVoyageNumber": "2711S",
        "location": {"locationType": "UNLO", "UNLocationCode": port},
        "timestamps": [
            {"eventTypeCode": key[:4], "eventClassifierCode": key[5:], "eventDateTime": time}
            for key, time in times.items()
        ],
    } | more


def service(calls, code="CS1", name="A"):
    ship = {"vesselOperatorSMDGLinerCode": "HLC", "vesselIMONumber": "9321483", "isDummyVessel": False}
    schedule = ship | {"vesselName": name, "transportCalls": calls}
    return {"carrierServiceName": "Coast", "carrierServiceCode": code, "vesselSchedules": [schedule]}


def feed(first=(), second=(), third=()):
    stops = (("r1", "CNSHA", 13, first), ("r2", "CNNGB", 14, second), ("r3", "CNXMN", 16, third))
    return [service([call(reference, port, day, **dict(more)) for reference, port, day, more in stops])]


def with_tables(answer):
    cargo = "id,teu,POL,POD,vessel\nB1,100,CNSHA,CNXMN,A\n"
    files = {f"{name}.csv": text for name, text in (TABLES | {"cargo": cargo}).items() if name != "calls"}
    return zipped(files | {"feed.json": json.dumps(answer)})


def windows(snapshot):
    return [(call.port, call.arrival, call.departure) for call in snapshot.vessels[0].calls]


def export(snapshot, *made):
    """The export of a plan in which the vessel makes these (call, berth, departure)."""
    calls = [
        PlannedCall.model_construct(
            id=name, berth=datetime.fromisoformat(a), departure=datetime.fromisoformat(b)
        )
        for name, a, b in made
    ]
    plan = Plan.model_construct(vessels=[Voyage.model_construct(id="A", calls=calls)])
    events = Request.model_validate({"events": [CLOSURE]}).events
    return json.loads(export_plan(snapshot, events, Options(), plan, "dcsa").content)


def calls_of(answer, index=0):
    return answer[index]["vesselSchedules"][0]["transportCalls"]


def stamps(transport_call):
    return {f"{s['eventTypeCode']}_{s['eventClassifierCode']}": s for s in transport_call["timestamps"]}


def test_a_feed_supplies_the_calls_and_tables_the_rest():
    snapshot = read(with_tables(feed())).snapshot
    vessel = snapshot.vessels[0]
    assert windows(snapshot) == windows(SMALL)
    assert (vessel.imo, vessel.service, vessel.operator, vessel.off_schedule) == (
        "9321483",
        "CS1",
        "HLC",
        False,
    )
    assert (snapshot.cargo[0].legs[0].load, snapshot.cargo[0].legs[0].discharge) == ("r1", "r3")


def test_an_earlier_snapshots_calls_keep_their_ids_so_that_bookings_hold():
    snapshot = read(feed(third={"ARRI_PLN": at(16, 10)}), SMALL).snapshot
    assert [call.id for call in snapshot.vessels[0].calls] == ["A1", "A2", "A3"]
    assert snapshot.vessels[0].calls[2].arrival.isoformat() == at(16, 10)
    assert snapshot.cargo == SMALL.cargo


def test_a_feed_alone_is_refused_with_what_it_lacks():
    assert "lack capacity_teu, speeds and fuel" in refusal(feed()).detail
    assert "OMIT or BLNK" in refusal([service([call("r", "CNSHA", 13, statusCode="BLNK")])]).detail


def test_the_untidiness_of_real_feeds_changes_nothing():
    answer = feed({"statusCode": "None", "portVisitReference": ""}, {"statusCodes": [], "location": None})
    first, second, third = calls_of(answer)
    second["location"] = {"unLocationCode": "cnngb", "locationName": None}
    third["timestamps"] += [
        None,
        {"eventTypeCode": "ARRI", "eventClassifierCode": "ACT", "eventDateTime": ""},
    ]
    pilot = {"eventTypeCode": "ARRI", "eventClassifierCode": "PLN", "facilityTypeCode": "PBPL"}
    first["timestamps"].append(pilot | {"eventDateTime": at(13, 5)})
    first["timestamps"][0]["eventDateTime"] = "2027-03-13T08:00:00"
    answer[0]["vesselSchedules"][0]["vesselIMONumber"] = 9321483
    answer.append(service([call("x", "NLRTM", 13)], name="Partner") | {"vesselSchedules": None})
    assert windows(read(answer, SMALL).snapshot) == windows(SMALL)


def test_a_bad_time_is_pointed_to():
    fault = refusal(feed(second={"DEPA_EST": "soon"}), SMALL)
    assert fault.pointer == "/0/vesselSchedules/0/transportCalls/1/timestamps/2/eventDateTime"


@pytest.mark.parametrize("status", [{"statusCode": "OMIT"}, {"statusCode": "ADHO", "statusCodes": ["BLNK"]}])
def test_omitted_and_blank_calls_are_dropped(status):
    loaded = read(feed(second=status), SMALL)
    assert [call.id for call in loaded.snapshot.vessels[0].calls] == ["A1", "A3"]
    assert said(loaded, "OMIT and BLNK calls were dropped: A at CNNGB")


def test_actual_times_put_the_vessel_at_sea_with_its_cargo_on_board():
    answer = feed({"DEPA_ACT": at(14, 0)}, {"ARRI_EST": at(14, 10), "DEPA_EST": at(14, 22)})
    snapshot = read(answer, SMALL, as_of=at(14, 4)).snapshot
    vessel = snapshot.vessels[0]
    # 120 nmi in the 10 h from 00:00 to 10:00; 4 h of them are gone.
    assert (vessel.position.last_port, vessel.position.sailed_nmi, vessel.position.to_go_nmi) == (
        "CNSHA",
        48,
        72,
    )
    assert vessel.off_schedule
    assert windows(snapshot) == windows(SMALL)[1:]
    assert snapshot.cargo[0].legs[0].load is None
    assert read(snapshot.model_dump_json().encode()).snapshot == snapshot


def test_a_vessel_alongside_has_work_left_until_its_estimated_departure():
    snapshot = read(feed(second={"ARRI_ACT": at(15, 2), "DEPA_EST": at(15, 11)}), SMALL).snapshot
    vessel = snapshot.vessels[0]
    assert snapshot.as_of.isoformat() == at(15, 2)
    assert (vessel.calls[0].id, vessel.position, vessel.work_left_hours) == ("A2", None, 9)


def test_delivered_cargo_is_dropped_and_landed_cargo_starts_from_there():
    data = small()
    data["ports"][1]["connection_hours"] = 6
    data["vessels"].append(data["vessels"][0] | {"id": "F"})
    data["vessels"][1]["calls"] = [
        {"id": "F1", "port": "CNNGB", "arrival": at(18)},
        {"id": "F2", "port": "CNXMN", "arrival": at(20)},
    ]
    first = {"vessel": "A", "load": "A1", "discharge": "A2"}
    data["cargo"] = [
        data["cargo"][0] | {"id": "done", "destination": "CNNGB", "legs": [first]},
        data["cargo"][0] | {"legs": [first, {"vessel": "F", "load": "F1", "discharge": "F2"}]},
    ]
    (cargo,) = read(feed(second={"DEPA_ACT": at(15, 1)}), read(data).snapshot).snapshot.cargo
    assert (cargo.id, cargo.origin, cargo.ready.isoformat(), len(cargo.legs)) == ("B1", "CNNGB", at(15, 7), 1)


def test_terminal_calls_are_one_call_and_go_back_out_as_they_came():
    answer = feed()
    terminal = {"locationType": "FACS", "UNLocationCode": "CNNGB", "facilitySMDGCode": "BLCT"}
    calls_of(answer)[1:2] = [
        call("r2a", "CNNGB", 14, (8, 12)),
        call("r2b", "CNNGB", 14, (14, 20), location=terminal),
    ]
    snapshot = read(answer, SMALL).snapshot
    assert windows(snapshot) == windows(SMALL)
    out = export(
        snapshot, ("A1", at(13, 8), at(13, 20)), ("A2", at(15, 8), at(15, 20)), ("A3", at(17, 8), at(17, 20))
    )
    assert stamps(calls_of(out)[2])["ARRI_EST"]["eventDateTime"] == at(15, 14)
    for sent in (*calls_of(out), *calls_of(answer)):
        sent["timestamps"] = [stamp for stamp in sent["timestamps"] if stamp["eventClassifierCode"] == "PLN"]
    assert out == answer


def test_one_vessel_under_two_services_has_one_rotation_and_goes_back_under_both():
    first, second, third = calls_of(feed())
    answer = [service([second | {"transportCallReference": "s2"}, third], "CS2"), service([first, second])]
    snapshot = read(with_tables(answer)).snapshot
    assert windows(snapshot) == windows(SMALL)
    out = export(
        snapshot, *((c.id, c.arrival.isoformat(), c.departure.isoformat()) for c in snapshot.vessels[0].calls)
    )
    references = {s["carrierServiceCode"]: [c["transportCallReference"] for c in calls_of([s])] for s in out}
    assert references == {"CS1": ["r1", "r2"], "CS2": ["s2", "r3"]}


def test_an_omission_and_a_delay_carry_the_reason_in_both_forms():
    first, omitted, late = calls_of(
        export(SMALL, ("A1", at(13, 8), at(13, 20)), ("A3", at(16, 9), at(16, 21)))
    )
    assert (omitted["statusCode"], omitted["statusCodes"]) == ("OMIT", ["OMIT"])
    assert stamps(omitted).keys() == {"ARRI_PLN", "DEPA_PLN"}
    for stamp in (stamps(omitted)["ARRI_PLN"], stamps(late)["DEPA_EST"]):
        assert (stamp["delayReasonCode"], stamp["delayReasonCodes"]) == ("WEA", ["WEA"])
    assert "statusCode" not in late
    assert "delayReasonCode" not in stamps(first)["DEPA_EST"]


def test_a_swap_is_rotc_and_reads_back_in_its_new_order_with_every_time():
    made = [("A2", at(13, 8), at(13, 20)), ("A1", at(14, 8), at(14, 20)), ("A3", at(16, 9), at(16, 21))]
    out = export(SMALL, *made)
    assert [(c["transportCallReference"], c.get("statusCodes")) for c in calls_of(out)] == [
        ("A2", ["ROTC"]),
        ("A1", ["ROTC"]),
        ("A3", None),
    ]
    back = read(out, SMALL).snapshot
    assert windows(back) == [windows(SMALL)[k] for k in (1, 0, 2)]
    kept = [stamps(call.meta["dcsa"]["transportCalls"][0]) for call in back.vessels[0].calls]
    assert [(s["ARRI_EST"]["eventDateTime"], s["DEPA_EST"]["eventDateTime"]) for s in kept] == [
        m[1:] for m in made
    ]


def test_required_fields_that_we_lack_get_placeholders_and_read_back():
    snapshot = read(json.dumps(small()).replace("CNNGB", "our jetty").encode()).snapshot
    out = export(
        snapshot, *((c.id, c.arrival.isoformat(), c.departure.isoformat()) for c in snapshot.vessels[0].calls)
    )
    ship = out[0]["vesselSchedules"][0]
    assert (out[0]["carrierServiceCode"], ship["vesselOperatorSMDGLinerCode"], ship["isDummyVessel"]) == (
        "TBD",
        "TBD",
        True,
    )
    assert calls_of(out)[1]["carrierImportVoyageNumber"] == "9999R"
    assert calls_of(out)[1]["location"] == {"locationType": "ADDR", "address": {"name": "our jetty"}}
    back = read(out, snapshot).snapshot
    assert windows(back) == windows(snapshot)
    assert (back.vessels[0].service, back.vessels[0].calls[0].voyage) == (None, None)
