"""The console's files and the route behind its map. These need no browser."""

from itertools import pairwise

import pytest

from solver.prepare.sea import Point, great_circle_nmi
from tests.browser.pacific import CLOSURE, pacific
from tests.service.clients import disruption, new_network, ok, problem, solved


@pytest.mark.parametrize("path", ["/", "/static/index.html", "/static/js/main.js", "/static/icon.svg"])
def test_every_file_comes_under_a_policy_that_allows_only_its_own_host(client, path):
    response = client.get(path)
    assert response.status_code == 200
    policy = dict(rule.split(" ", 1) for rule in response.headers["content-security-policy"].split("; "))
    assert policy.pop("require-trusted-types-for") == "'script'"
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert set(policy.values()) == {"'none'", "'self'"}
    assert client.get(path, headers={"If-None-Match": response.headers["etag"]}).status_code == 304


@pytest.mark.parametrize(
    "path", ["/static/none.js", "/static/%2e%2e/__init__.py", "/static/%00", "/static/js/"]
)
def test_nothing_but_its_files_is_served(client, path):
    problem(client.get(path), 404, "not-found")


def lanes(client, snapshot, **fields):
    plan = solved(client, disruption(new_network(client, snapshot), **fields))
    return ok(client.get(f"/plans/{plan['id']}/lanes"))


def test_a_lane_crosses_the_date_line_and_rounds_the_land(client):
    answer = lanes(client, pacific(), events=[CLOSURE])
    shanghai = next(port for port in answer["ports"] if port["id"] == "CNSHA")
    assert (shanghai["lon"], shanghai["lat"]) == pytest.approx((121.5, 31.3), abs=0.8)
    coastal, ocean = answer["lanes"]
    assert (coastal["ports"], ocean["ports"], ocean["by_sea"]) == (
        ["CNSHA", "JPYOK"],
        ["JPYOK", "USLAX"],
        True,
    )
    assert (ocean["path"][0], ocean["path"][-1]) == ([139.65, 35.45], [-118.26, 33.73])
    assert all(110 < abs(lon) <= 180 for lon, _ in ocean["path"])
    sailed_nmi = sum(great_circle_nmi(Point(*a), Point(*b)) for a, b in pairwise(ocean["path"]))
    assert 4_750 < sailed_nmi < 5_200  # the great circle is about 4,770
    # The straight line from Shanghai crosses Kyushu, from 31 to 34 degrees north.
    assert not any(130.3 < lon < 131.3 and 31.5 < lat < 33.3 for lon, lat in coastal["path"])
    assert len(coastal["path"]) > 4


def test_a_port_that_cannot_be_placed_has_no_lanes_and_an_unchanged_plan_has_none(client):
    snapshot = pacific()
    snapshot["ports"][0] = {"id": "Nowhere 1"}
    snapshot["vessels"][0]["calls"][0]["port"] = "Nowhere 1"
    for distance in snapshot["distances"][::2]:
        distance["from"] = "Nowhere 1"
    answer = lanes(client, snapshot, events=[CLOSURE])
    assert [port["id"] for port in answer["ports"]] == ["JPYOK", "USLAX"]
    assert [lane["ports"] for lane in answer["lanes"]] == [["JPYOK", "USLAX"]]
    assert lanes(client, snapshot, events=[])["lanes"] == []


def test_the_lanes_route_is_public_and_refuses_as_the_others_do(client):
    assert "get" in ok(client.get("/openapi.json"))["paths"]["/plans/{id}/lanes"]
    problem(client.get("/plans/plan_0/lanes"), 404, "not-found")
    problem(client.get("/plans/plan_0/lanes?zoom=1"), 422, "invalid-input")
