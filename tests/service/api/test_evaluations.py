import pytest

from tests.service.clients import disruption, faults, new_network, ok, solved

# The paper's Table 8: H omits Yingkou, and its cargo there is chartered.
WITHOUT_YINGKOU = {"id": "H", "calls": [{"id": f"H{n}"} for n in (1, 3, 4, 5, 6)]}


@pytest.fixture(scope="module")
def network(client):
    return new_network(client)


@pytest.fixture(scope="module")
def ours(client, network):
    return solved(client, disruption(network, options={"alternatives": False}))


def test_our_own_plan_posted_back_is_valid_at_the_same_price(client, ours):
    decisions = {name: ours["result"][name] for name in ("vessels", "cargo")}
    answer = ok(client.post("/evaluations", json={"plan_id": ours["id"], **decisions}))
    assert (answer["valid"], answer["broken_rules"]) == (True, [])
    assert answer["extra_cost"] == pytest.approx(0, abs=0.01)
    assert (answer["ours"]["plan_id"], answer["ours"]["cost"]) == (ours["id"], ours["result"]["cost"])


def test_the_papers_choice_is_priced_beside_ours_whether_stored_or_inline(client, network, ours):
    inline = disruption(network, options={"alternatives": False})
    for source in ({"disruption_id": ours["disruption_id"]}, {"disruption": inline}):
        answer = ok(client.post("/evaluations", json=source | {"vessels": [WITHOUT_YINGKOU]}))
        total = answer["plan"]["cost"]["total"]
        assert 14_400_000 < total < 14_542_000
        assert answer["extra_cost"] == pytest.approx(total - ours["result"]["cost"]["total"])
    assert len(ok(client.get("/plans", params={"network": network["name"]}))["items"]) == 1


def test_every_rule_broken_is_listed(client, ours):
    # Neither A nor B is hit, so neither may omit a call.
    vessels = [{"id": name, "calls": [{"id": f"{name}{n}"} for n in (1, 2, 3, 4, 6)]} for name in "AB"]
    answer = ok(client.post("/evaluations", json={"plan_id": ours["id"], "vessels": vessels}))
    assert (answer["valid"], answer["plan"], answer["extra_cost"]) == (False, None, None)
    assert {"A", "B"} <= {rule["id"][0] for rule in answer["broken_rules"]}


def test_a_fault_points_into_the_evaluation(client, network, ours):
    def refused(body):
        return faults(client.post("/evaluations", json=body))

    assert "exactly one" in refused({})["/plan_id"]
    assert "exactly one" in refused({"plan_id": ours["id"], "disruption": disruption(network)})["/plan_id"]
    assert "GET /disruptions" in refused({"disruption_id": "x"})["/disruption_id"]
    assert "/disruption/events/0/type" in refused({"disruption": disruption(network, events=[{}])})
    slow = disruption(network, options={"time_limit_s": 31})
    assert "plan_id" in refused({"disruption": slow})["/disruption/options/time_limit_s"]
