import pytest
import sqlalchemy as sa

from benchmarks.rig.processes import until
from tests.service.clients import disruption, ok, problem, solved


@pytest.mark.parametrize("path", ["/healthz", "/readyz"])
def test_a_probe_may_use_head(client, path):
    assert client.head(path).status_code == 200


def test_a_database_that_cannot_be_used_means_503_until_it_can(client, network, service_db):
    with service_db.read() as connection:
        own = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))

    def stamp(revision):
        with service_db.write() as connection:
            connection.execute(sa.text("UPDATE alembic_version SET version_num = :to"), {"to": revision})

    stamp("9999")
    try:
        assert "Upgrade Makeway" in problem(client.get("/readyz"), 503, "unavailable")["detail"]
        for response in (client.get("/plans"), client.post("/disruptions", json=disruption(network))):
            problem(response, 503, "unavailable")
            assert int(response.headers["retry-after"]) > 0
        ok(client.get("/healthz"))
    finally:
        stamp(own)
        until(lambda: client.get("/readyz").is_success and client.get("/plans").is_success)
    plan = solved(client, disruption(network))
    listed = ok(client.get("/plans", params={"network": network["name"]}))["items"]
    assert [item["id"] for item in listed] == [plan["id"]]
