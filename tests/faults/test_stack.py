"""Whatever dies, a disruption that got a 202 ends in one stored outcome, and its webhook is sent."""

import signal
import time
from functools import cache

import psutil
import pytest

from benchmarks.rig.loads import example
from benchmarks.rig.processes import Worker, until
from benchmarks.rig.receiver import hang
from service.jobs.broker import QUEUE, CeleryDispatcher
from service.store.queue import Job
from tests.service.clients import (
    disruption,
    ended,
    log_lines,
    long_search,
    new_network,
    ok,
    problem,
    searching,
    submit,
)
from tests.service.hedges import in_doubt

pytestmark = pytest.mark.xdist_group("faults")


def quick(stack, network=None):
    return submit(
        stack.client, disruption(network or new_network(stack.client), webhook_url=stack.receiver.url)
    )


@cache
def storm(stack):
    return long_search(stack.client, webhook_url=stack.receiver.url)


def mid_search(stack, time_limit_s=600):
    plan_id = submit(
        stack.client, storm(stack) | {"options": storm(stack)["options"] | {"time_limit_s": time_limit_s}}
    )
    searching(stack.client, plan_id)
    return plan_id


def shorten(stack, plan_id):
    """The search in hand would go on for ten minutes. One that starts again need not."""
    stack.sql(
        "UPDATE disruptions SET body = jsonb_set(body::jsonb, '{options,time_limit_s}', '0.1') "
        "WHERE id IN (SELECT disruption_id FROM plans WHERE %s IN (id, hedge_id))",
        plan_id,
    )


def assert_one_outcome(stack, plan_id, status="succeeded"):
    plan = ended(stack.client, plan_id)
    assert plan["status"] == status, plan["error"]
    received = until(lambda: stack.receiver.about(plan_id), "the webhook")
    assert {(r.verified, r.body["type"], r.body["timestamp"]) for r in received} == {
        (True, f"plan.{status}", plan["finished_at"])
    }
    ((counted, finished),) = stack.sql(  # in one query, since other plans may be ending
        "SELECT (SELECT sum(value) FROM counters WHERE name LIKE 'outcome:%'), "
        "(SELECT count(*) FROM plans WHERE finished_at IS NOT NULL AND hedge_id IS NULL)"
    )
    assert counted == finished
    return plan


def job(stack, plan_id):
    return stack.sql("SELECT status, crashes FROM plans WHERE id = %s", plan_id)[0]


def starts(worker, plan_id):
    return [
        line
        for line in log_lines(worker)
        if (line["message"], line.get("plan_id")) == ("Plan started", plan_id)
    ]


def test_a_worker_is_killed_mid_search(stack):
    plan_id = mid_search(stack)
    shorten(stack, plan_id)
    stack.workers[0].kill()
    stack.workers[0].start()
    assert_one_outcome(stack, plan_id)
    assert job(stack, plan_id) == ("succeeded", 1)


def test_a_hedge_outlives_the_worker_of_a_trial_and_then_its_own(stack):
    def trials():
        return stack.sql("SELECT status, crashes FROM plans WHERE hedge_id = %s ORDER BY seq", plan_id)

    with Worker(stack.folder, **stack.settings) as other:
        until(lambda: stack.sql("SELECT sum(slots) FROM workers") == [(2,)], "both to be known")
        plan_id = submit(stack.client, in_doubt(storm(stack)))
        until(lambda: trials() == [("running", 0)] * 2, "a trial on each worker")
        own, helper = sorted((stack.workers[0], other), key=lambda worker: not starts(worker, plan_id))
        helper.kill()
        until(lambda: trials() == [("running", 0), ("queued", 1)], "the trial to be put back")
        shorten(stack, plan_id)
        own.kill()
    stack.workers[0].start()
    plan = assert_one_outcome(stack, plan_id)
    assert job(stack, plan_id) == ("succeeded", 1)
    assert len(plan["result"]["hedge"]["outcomes"]) == 2
    assert trials() == [("succeeded", 0)] * 2


def test_a_worker_is_frozen_past_its_lease_and_then_resumed(stack):
    plan_id, frozen = mid_search(stack), stack.workers[0]
    shorten(stack, plan_id)
    frozen.freeze()
    with Worker(stack.folder, **stack.settings) as other:
        plan = assert_one_outcome(stack, plan_id)
        assert len(starts(other, plan_id)) == 1
    frozen.resume()
    until(
        lambda: any(
            line.get("plan_id") == plan_id and "nothing stored" in line["message"]
            for line in log_lines(frozen)
        )
    )
    assert assert_one_outcome(stack, plan_id) == plan
    assert_one_outcome(stack, quick(stack))


def test_a_plan_that_kills_its_process_three_times_fails_with_a_reason(stack):
    plan_id, worker = mid_search(stack), stack.workers[0]
    for attempt in range(3):
        started = until(lambda attempt=attempt: starts(worker, plan_id)[attempt:])[0]
        (child,) = [process for process in worker.family() if process.pid == started["pid"]]
        child.kill()
    error = assert_one_outcome(stack, plan_id, "failed")["error"]
    assert error["type"] == "urn:makeway:worker-lost"
    assert "memory" in error["detail"]
    assert_one_outcome(stack, quick(stack))


def test_sigterm_hands_the_plan_back_and_leaves_no_process(stack):
    plan_id, worker = mid_search(stack), stack.workers[0]
    family = worker.family()
    worker.send(signal.SIGTERM)
    assert worker.handle.wait(30) == 0
    assert job(stack, plan_id) == ("queued", 0)
    until(lambda: not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in family))
    stack.client.post(f"/plans/{plan_id}/cancel")
    assert_one_outcome(stack, plan_id, "cancelled")


def test_redis_is_emptied_and_is_filled_again_but_not_flooded(stack_with_no_worker):
    stack = stack_with_no_worker
    with stack.redis.client() as redis:
        redis.flushall()
        plan_id = quick(stack)
        until(lambda: redis.llen(QUEUE))
        redis.flushall()
        until(lambda: redis.llen(QUEUE))
        time.sleep(2.2)  # long enough to publish twice more
        assert redis.llen(QUEUE) == 1
    stack.workers[0].start()
    assert_one_outcome(stack, plan_id)


def test_redis_is_killed(stack):
    network = new_network(stack.client)
    stack.redis.kill()
    plan_id = quick(stack, network)
    until(lambda: ok(stack.client.get("/readyz"))["status"] == "degraded")
    assert job(stack, plan_id) == ("queued", 0)
    stack.redis.start()
    assert_one_outcome(stack, plan_id)
    until(lambda: ok(stack.client.get("/readyz"))["status"] == "ok")


def test_redis_is_frozen(stack):
    network = new_network(stack.client)
    stack.redis.freeze()
    plan_ids = [quick(stack, network) for _ in range(3)]  # each is answered, though Redis never is
    until(lambda: ok(stack.client.get("/readyz"))["status"] == "degraded")
    stack.redis.resume()
    for plan_id in plan_ids:
        assert_one_outcome(stack, plan_id)


def test_a_message_is_delivered_twice(stack):
    plan_id, dispatcher = quick(stack), CeleryDispatcher(stack.redis.url)
    dispatcher.publish([Job(plan_id, live=True)] * 2)
    plan = assert_one_outcome(stack, plan_id)
    dispatcher.publish([Job(plan_id, live=True)])
    dispatcher.close()
    assert_one_outcome(stack, quick(stack))  # it was behind them in the queue
    assert len(starts(stack.workers[0], plan_id)) == 1
    assert ok(stack.client.get(f"/plans/{plan_id}")) == plan


def test_the_api_is_killed_between_commit_and_publish(stack):
    network = new_network(stack.client)
    stack.redis.kill()  # holds the API at that point
    plan_id = quick(stack, network)
    stack.apis[0].kill()
    assert stack.sql("SELECT published_s FROM plans WHERE id = %s", plan_id) == [(None,)]
    stack.redis.start()
    until(lambda: stack.receiver.about(plan_id), "the webhook, with no API alive")
    stack.apis[0].start()
    assert_one_outcome(stack, plan_id)


def test_postgres_crashes_mid_search_for_longer_than_the_lease(stack):
    network = new_network(stack.client)
    plan_id = mid_search(stack, 3)
    stack.postgres.kill()
    for response in (
        stack.client.post("/disruptions", json=disruption(network)),
        stack.client.get(f"/plans/{plan_id}"),
        stack.client.get("/readyz"),
    ):
        problem(response, 503, "unavailable")
        assert "retry-after" in response.headers
    ok(stack.client.get("/healthz"))
    time.sleep(3)
    stack.postgres.start()
    assert_one_outcome(stack, plan_id)
    assert len(starts(stack.workers[0], plan_id)) == 1  # its search was not wasted
    assert_one_outcome(stack, quick(stack, network))


def test_postgres_is_read_only_mid_search_for_longer_than_the_lease(stack):
    network = new_network(stack.client)
    plan_id = mid_search(stack, 3)
    with stack.postgres.read_only(stack.database_url):
        time.sleep(3)
        for response in (
            stack.client.post("/disruptions", json=disruption(network)),
            stack.client.post("/snapshots", json=example()),  # by a child process, which has its own pool
            stack.client.get("/readyz"),
        ):
            assert "read-only" in problem(response, 503, "unavailable")["detail"]
        assert ok(stack.client.get(f"/plans/{plan_id}"))["status"] == "running"
    assert_one_outcome(stack, plan_id)
    assert len(starts(stack.workers[0], plan_id)) == 1
    assert_one_outcome(stack, quick(stack))
    assert ok(stack.client.get("/readyz"))["status"] == "ok"


def test_every_process_is_killed_while_a_webhook_is_in_flight(stack):
    script = stack.receiver.script["/in-flight"]
    script.extend([hang] * 20)
    body = disruption(new_network(stack.client), webhook_url=f"{stack.receiver.url}/in-flight")
    plan_id = submit(stack.client, body)
    until(lambda: stack.receiver.about(plan_id))
    for process in (*stack.apis, *stack.workers):
        process.kill()
    script.clear()
    stack.apis[0].start()
    until(lambda: ok(stack.client.get(f"/plans/{plan_id}/deliveries"))["webhook"]["status"] == "delivered")
    first, *again = (got.headers["webhook-id"] for got in stack.receiver.about(plan_id))
    assert set(again) == {first}
    assert_one_outcome(stack, plan_id)
