import uuid
from contextlib import suppress
from datetime import datetime

import pytest

from benchmarks.rig.processes import until
from benchmarks.rig.receiver import answer, hang
from tests.service.clients import disruption, ended, occupied, ok, problem, solved, submit


@pytest.fixture
def hook(service):
    """Scripts a path of its own on the receiver, and returns its URL."""

    def make(*script):
        path = f"/{uuid.uuid4().hex}"
        service.receiver.script[path].extend(script)
        return service.receiver.url + path

    return make


def settled(client, plan_id):
    def look():
        found = ok(client.get(f"/plans/{plan_id}/deliveries"))
        return found if found["webhook"] and found["webhook"]["status"] != "pending" else None

    found = until(look)
    return found["webhook"]["status"], found["items"][::-1]


def span(attempt):
    start_s = datetime.fromisoformat(attempt["attempted_at"]).timestamp()
    return start_s, start_s + attempt["duration_s"]


def test_a_webhook_is_signed_and_carries_the_vessels_that_changed(service, client, network, hook):
    plan = solved(client, disruption(network, webhook_url=hook()))
    status, attempts = settled(client, plan["id"])
    (got,) = service.receiver.about(plan["id"])
    assert (status, got.verified, attempts[0]["webhook_id"]) == ("delivered", True, got.headers["webhook-id"])
    assert (got.body["type"], got.body["timestamp"]) == ("plan.succeeded", plan["finished_at"])
    assert got.body["data"] == {
        "plan_id": plan["id"],
        "disruption_id": plan["disruption_id"],
        "url": f"{service.api.url}/plans/{plan['id']}",
        "status": "succeeded",
        "error": None,
        **{name: plan["result"][name] for name in ("cost", "emissions", "recovery_cost", "actions")},
        "vessels": [vessel for vessel in plan["result"]["vessels"] if vessel["id"] in "GH"],
        "truncated": False,
    }


def test_a_receiver_that_fails_hangs_and_recovers_gets_one_id_throughout(service, client, network, hook):
    plan_id = submit(client, disruption(network, webhook_url=hook(answer(500), hang)))
    status, attempts = settled(client, plan_id)
    assert (status, [attempt["status_code"] for attempt in attempts]) == ("delivered", [500, None, 204])
    assert "did not answer within 3 s" in attempts[1]["error"]
    assert len({(got.headers["webhook-id"], got.verified) for got in service.receiver.about(plan_id)}) == 1


def test_retry_after_is_honoured_a_redirect_is_not_and_410_ends_it(service, client, network, hook):
    elsewhere = hook()
    url = hook(answer(429, Retry_After="1"), answer(307, Location=elsewhere), answer(410))
    plan_id = submit(client, disruption(network, webhook_url=url))
    status, attempts = settled(client, plan_id)
    assert (status, [attempt["status_code"] for attempt in attempts]) == ("failed", [429, 307, 410])
    first, second, _ = got = service.receiver.about(plan_id)
    assert second.at_s - first.at_s >= 1
    assert {service.receiver.url + one.path for one in got} == {url}


def test_a_webhook_that_ran_out_of_retries_can_be_sent_again(service, client, network, hook):
    plan_id = submit(client, disruption(network, webhook_url=hook(*[answer(503)] * 4)))
    status, attempts = settled(client, plan_id)
    assert (status, len(attempts)) == ("failed", 4)
    assert ok(client.post(f"/plans/{plan_id}/deliveries"), 202)["id"] == attempts[0]["webhook_id"]
    status, attempts = settled(client, plan_id)
    assert (status, len(attempts)) == ("delivered", 5)


def test_an_endless_answer_is_not_read(client, network, hook):
    def endless(handler):
        answer(200)(handler)
        with suppress(OSError):
            while True:
                handler.wfile.write(b"x" * 65536)

    status, attempts = settled(client, submit(client, disruption(network, webhook_url=hook(endless))))
    assert (status, len(attempts)) == ("delivered", 1)


def test_neither_a_search_nor_a_hanging_receiver_holds_up_a_delivery(service, client, network, hook):
    released = []
    stuck = hook(*[lambda handler: (until(lambda: released), answer(204)(handler))] * 50)
    with occupied(client):
        plan_ids = [submit(client, disruption(network, webhook_url=url)) for url in [stuck] * 12 + [hook()]]
        problem(client.post(f"/plans/{plan_ids[0]}/deliveries"), 409, "unfinished")
        for plan_id in plan_ids:
            client.post(f"/plans/{plan_id}/cancel")
        status, (attempt,) = settled(client, plan_id)
        released.append(True)
    held = [span(one) for other in plan_ids[:-1] for one in settled(client, other)[1]]
    assert status == "delivered"
    assert any(start_s < span(attempt)[1] and span(attempt)[0] < end_s for start_s, end_s in held)
    (got,) = service.receiver.about(plan_id)
    assert (got.body["type"], got.body["data"]["cost"], got.body["data"]["vessels"]) == (
        "plan.cancelled",
        None,
        [],
    )


def test_a_pending_webhook_is_still_sent_after_its_snapshot_is_deleted(service, client, network, hook):
    plan_id = submit(client, disruption(network, webhook_url=hook(answer(503, Retry_After="1"))))
    ended(client, plan_id)
    assert client.delete(f"/snapshots/{network['id']}").status_code == 204
    until(lambda: len(service.receiver.about(plan_id)) == 2)


def test_a_plan_with_no_webhook_has_none_to_send(client, network):
    where = f"/plans/{solved(client, disruption(network))['id']}/deliveries"
    assert ok(client.get(where)) == {"items": [], "next_cursor": None, "webhook": None}
    problem(client.post(where), 409, "no-webhook")
