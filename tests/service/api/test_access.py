import re

import pytest

from benchmarks.rig.processes import Api, until
from tests.service.clients import (
    disruption,
    faults,
    log_lines,
    new_network,
    occupied,
    ok,
    problem,
    solved,
    submit,
    together,
)

KEYS = ["first-key-4f1c", "second-key-9a7e"]


@pytest.fixture(scope="module", params=together("sqlite", "postgres", group="keyed"))
def keyed(request, tmp_path_factory):
    settings = {"api_keys": ",".join(KEYS), "workers": 1, "max_queue": 2}
    if request.param == "postgres":
        settings["database_url"] = request.getfixturevalue("postgres").new_database()
    with Api(tmp_path_factory.mktemp("keyed"), **settings) as api:
        yield api


@pytest.fixture
def holder(keyed):
    with keyed.client(headers={"Authorization": f"Bearer {KEYS[1]}"}) as session:
        yield session


def test_every_route_but_health_needs_a_key(keyed):
    with keyed.client() as stranger:
        for path, methods in ok(stranger.get("/openapi.json"))["paths"].items():
            for method in methods:
                response = stranger.request(method, path)
                if path in ("/healthz", "/readyz"):
                    ok(response)
                else:
                    problem(response, 401, "unauthorized")
                    assert response.headers["www-authenticate"] == "Bearer"


def test_any_one_key_serves_and_nothing_else_does(keyed):
    with keyed.client() as session:
        for key in KEYS:
            ok(session.get("/plans", headers={"Authorization": f"bearer {key}", "Host": "makeway.example"}))
        for wrong in (
            "Bearer",
            f"Bearer {KEYS[0][:-1]}",
            f"Basic {KEYS[0]}",
            f"Bearer {','.join(KEYS)}",
            "Bearer é",
        ):
            problem(session.get("/plans", headers={"Authorization": wrong.encode()}), 401, "unauthorized")


def test_the_docs_page_is_open_and_loads_nothing_from_elsewhere(keyed):
    with keyed.client() as stranger:
        links = re.findall(r'(?:src|href)="([^"]+)"', stranger.get("/docs").text)
        assert len(links) >= 2
        for link in links:
            assert link.startswith("/docs/")
            assert stranger.get(link).status_code == 200


def test_a_webhook_with_no_secret_is_refused_with_the_remedy(keyed, holder):
    body = disruption(new_network(holder), webhook_url=f"{keyed.url}/hook")
    assert "MAKEWAY_WEBHOOK_SECRET" in faults(holder.post("/disruptions", json=body))["/webhook_url"]


def test_a_full_queue_answers_429_but_still_replays_and_a_study_does_not_fill_it(holder):
    network, key = new_network(holder), {"Idempotency-Key": "first"}
    body, study = disruption(network), disruption(network, sweep={"closure_hours": [1, 2]})
    with occupied(holder):
        ok(holder.post("/studies", json=study), 202)
        problem(holder.post("/studies", json=study), 429, "busy")
        first = ok(holder.post("/disruptions", json=body, headers=key), 202)
        submit(holder, body)
        refused = holder.post("/disruptions", json=body)
        problem(refused, 429, "busy")
        assert int(refused.headers["retry-after"]) > 0
        assert ok(holder.post("/disruptions", json=body, headers=key), 202) == first
    until(lambda: not ok(holder.get("/plans?status=queued"))["items"])


def test_logs_are_json_tie_a_plan_to_its_request_and_hold_no_key(keyed, holder):
    network = new_network(holder)
    holder.get("/plans/a%0Ab%1B")
    holder.headers["X-Request-Id"] = "trace-1"
    plan = solved(holder, disruption(network))
    assert holder.get("/healthz").headers["x-request-id"] == "trace-1"

    def about_it():
        return {
            (line["message"], line["request_id"])
            for line in log_lines(keyed)
            if line.get("plan_id") == plan["id"]
        }

    until(
        lambda: about_it() == {(message, "trace-1") for message in ("Request", "Plan started", "Plan ended")}
    )
    assert len(log_lines(keyed)) >= len(keyed.output().splitlines()) - 1  # the last may be half written
    assert not any(key in keyed.output() for key in KEYS)
