import pytest

from benchmarks.rig.loads import example
from tests.service.clients import assert_valid, disruption, faults, new_network, occupied, ok, problem, solved

FOG = example("xiamen-closure")["events"][0] | {"id": "fog"}
NEWS_AT = "2023-06-05T06:00:00+08:00"
SEARCH = {"alternatives": False}


@pytest.fixture(scope="module")
def first(client):
    return solved(client, disruption(new_network(client), events=[FOG], options=SEARCH))


def replan(client, earlier, *events, at=NEWS_AT, **options):
    body = {"based_on": earlier["id"], "reported_at": at, "events": events, "options": SEARCH | options}
    plan = solved(client, body)
    assert plan["based_on"] == earlier["id"]
    assert ok(client.get(f"/plans/{plan['id']}/outline"))["as_of"] == at
    assert_valid(client, plan)
    return plan, ok(client.get(f"/plans/{plan['id']}/request"))["events"]


def omitted(plan):
    return {call for vessel in plan["result"]["vessels"] for call in vessel["omitted"]}


def test_a_closure_is_extended_and_then_a_second_event_comes_on_top(client, first):
    longer = FOG | {"end": "2023-06-14T00:00:00+08:00"}
    second, events = replan(client, first, longer)
    assert events == [longer]
    engine = {"id": "engine", "type": "vessel_delay", "vessel": "E", "hours": 18}
    third, events = replan(client, second, engine, at="2023-06-06T12:00:00+08:00")
    assert events == [longer, engine]
    assert "E" in {difference["vessel"] for difference in third["result"]["differences"]}
    assert ok(client.get(f"/plans/{first['id']}")) == first


def test_an_early_end_brings_back_an_omitted_call(client, first):
    plan, _ = replan(client, first, FOG | {"end": "2023-06-08T12:00:00+08:00"})
    back = {d["call"] for d in plan["result"]["differences"] if d["type"] == "reinstate"}
    assert back
    assert back <= omitted(first) - omitted(plan)


def test_an_event_can_be_withdrawn(client, first):
    assert replan(client, first, {"id": "fog", "withdrawn": True})[1] == []
    body = {"based_on": first["id"], "events": [{"id": "fgo", "withdrawn": True}]}
    assert "fgo" in faults(client.post("/disruptions", json=body))["/events/0/id"]


def test_a_late_report_with_no_earlier_plan_rolls_the_snapshot_forward(client, network):
    plan = solved(client, disruption(network, events=[FOG], reported_at=NEWS_AT))
    calls = {call["id"] for vessel in plan["result"]["vessels"] for call in vessel["calls"]}
    assert ("A2" in calls, "A3" in calls) == (False, True)  # published for 3 and 6 June
    assert_valid(client, plan)


def test_pins_bind_the_search(client, first):
    call = min(omitted(first))
    options = SEARCH | {"pins": {"make_calls": [call], "keep_cargo": ["1"]}}
    plan = solved(client, {"snapshot_id": first["snapshot_id"], "events": [FOG], "options": options})
    assert call not in omitted(plan)
    assert plan["result"]["cost"]["total"] > first["result"]["cost"]["total"]


def test_a_pinned_omission_is_made_though_it_does_not_pay(client, network):
    plan = solved(client, disruption(network, options=SEARCH | {"pins": {"omit_calls": ["H2"]}}))
    assert omitted(plan) == {"H2"}
    assert_valid(client, plan)


def test_an_unfinished_plan_cannot_be_the_basis(client):
    with occupied(client) as running:
        problem(
            client.post("/disruptions", json={"based_on": running["id"], "events": []}), 409, "unfinished"
        )
