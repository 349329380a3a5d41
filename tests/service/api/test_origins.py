from benchmarks.rig.loads import example
from tests.service.clients import ok, problem


def test_without_keys_another_sites_page_is_refused(service, client):
    for headers in (
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "127.0.0.1.other.example"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "no-cors"},
    ):
        problem(client.post("/snapshots", json=example(), headers=headers), 403, "forbidden-origin")
    for headers in (
        {"Origin": service.api.url},
        {"Host": "localhost:8000"},
        {"Host": "[::1]:8000"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"},  # a link in a chat
    ):
        ok(client.get("/plans", headers=headers))


def test_a_host_that_is_not_one_is_refused_but_a_probe_may_use_any(client):
    problem(client.get("/plans", headers={"Host": "localhost/x"}), 400, "bad-request")
    ok(client.get("/healthz", headers={"Host": "makeway.internal"}))
