"""A planner's whole night, on a service that starts empty."""

import csv
from collections import Counter
from datetime import datetime, timedelta

import openpyxl
import pytest
from playwright.sync_api import expect

from benchmarks.rig.processes import Api
from tests.browser.visitor import Visitor, number
from tests.service.clients import UNDISRUPTED_TOTAL, ok


def whole(value):
    return pytest.approx(value, abs=0.51)


def shown(time):
    nearest = datetime.fromisoformat(time) + timedelta(seconds=30)
    return f"{nearest.day} {nearest:%b %H:%M}"


def assert_shows(visitor, client, plan_id):
    page, result = visitor.page, ok(client.get(f"/plans/{plan_id}"))["result"]
    assert visitor.figure("#recovery-cost") == whole(result["recovery_cost"])
    assert visitor.figure("#saving") == whole(result["saving_vs_wait"])
    assert visitor.figure("#co2") == whole(result["emissions"]["co2_t"])
    assert visitor.figure("#late-teu") == whole(result["late_teu"])
    totals = [number(row[2]) for row in visitor.rows("This plan beside waiting and no disruption")]
    baselines = [result["baselines"][name]["total"] for name in ("wait", "undisrupted")]
    assert totals == whole([result["cost"]["total"], *baselines])

    costs = {row[0]: number(row[2]) for row in visitor.rows("Costs by term")}
    assert sorted(costs.values()) == whole(sorted(filter(None, result["cost"].values())))
    assert costs["Fuel at sea"] == whole(result["cost"]["sea_fuel"])
    alternatives = [number(row[1]) for row in visitor.rows("Alternatives")[1:-1] if row[1][0].isdigit()]
    offered = [other["recovery_cost"] for other in result["alternatives"] if other["total"] is not None]
    assert all(cost in [whole(other) for other in offered] for cost in alternatives)

    orders = page.locator("#actions").inner_text().lower()
    assert all(action["text"].lower().split(": ")[-1] in orders for action in result["actions"])
    kinds = page.locator("#actions .tag").evaluate_all("tags => tags.map(tag => tag.dataset.kind)")
    assert Counter(kinds) == Counter(action["type"] for action in result["actions"])

    changed = [voyage for voyage in result["vessels"] if voyage["changed"]]
    expect(page.locator(".timeline")).to_have_count(len(changed))
    for voyage in changed:
        rows = {row[0].split("\n")[1]: row[2] for row in visitor.rows(f"The calls of {voyage['id']}")}
        assert [call for call in rows if rows[call].startswith("Omitted")] == voyage["omitted"]
        assert [call for call in rows if call not in voyage["omitted"]] == [c["id"] for c in voyage["calls"]]
        assert all(rows[call["id"]].startswith(shown(call["berth"])) for call in voyage["calls"])

    cargo = {row[0]: number(row[1]) for row in visitor.rows("Moved and late cargo")}
    assert cargo == {shipment["id"]: shipment["teu"] for shipment in result["cargo"]}
    emitted = {row[0].split()[0]: number(row[3]) for row in visitor.rows("Emissions by vessel")}
    vessels = ok(client.get(f"/plans/{plan_id}/emissions"))["vessels"]
    assert emitted == pytest.approx({vessel["id"]: vessel["co2_t"] for vessel in vessels}, abs=0.051)
    return result


def test_from_an_empty_service_through_example_disruption_plan_replan_and_export(browser, tmp_path):
    with Api(tmp_path, workers=1) as api, api.client() as client, Visitor(browser, api.url) as visitor:
        page = visitor.page
        visitor.open("/")
        expect(page.locator("h1")).to_have_text("Start with a network")
        visitor.check_access()
        visitor.press("Load the example")
        visitor.press("Report a disruption")

        page.get_by_label("Port", exact=True).select_option(label="Xiamen (CNXMN)")
        page.get_by_label("From (UTC+08:00)").fill("2023-06-08T00:00")
        page.get_by_label("Until (UTC+08:00)").fill("2023-06-12T00:00")
        expect(page.locator("#events")).to_contain_text("= Wed 7 Jun 2023, 16:00 UTC")
        expect(page.locator(".met")).to_contain_text("That is 96 h. 5 vessels are due there in that time")
        page.get_by_label("Time limit").fill("2")
        visitor.check_access()
        visitor.press("Find a plan")

        first = visitor.plan_id()
        (event,) = ok(client.get(f"/plans/{first}/request"))["events"]
        assert (event["port"], event["start"]) == ("CNXMN", "2023-06-08T00:00:00+08:00")
        result = assert_shows(visitor, client, first)
        assert result["baselines"]["undisrupted"]["total"] == pytest.approx(UNDISRUPTED_TOTAL)
        # 96 h closed x a backlog factor of 0.2 = 19.2 h more.
        expect(page.locator(".events")).to_contain_text("with a backlog until 12 Jun 19:12")
        expect(page.locator(".timeline rect.closed")).to_have_count(5)
        expect(page.locator("svg.map text.disrupted")).to_have_text("Xiamen")
        visitor.check_access()

        sought = result["cargo"][0]["id"]
        page.get_by_label("Search", exact=True).fill(sought)
        assert visitor.rows("Moved and late cargo")[0][0] == sought
        page.get_by_label("Search", exact=True).fill("atlantis")
        expect(page.locator("#cargo")).to_contain_text("Nothing matches")

        visitor.press("Update this disruption")
        page.get_by_label("Moment of decision").fill("2023-06-03T06:00")
        page.get_by_label("Until").fill("2023-06-11T00:00")
        visitor.press("Add an event")
        added = page.get_by_role("group", name="Event 2")
        added.get_by_label("What happened").select_option("vessel_delay")
        added.get_by_label("Vessel", exact=True).select_option("B")
        added.get_by_label("Delay").fill("18")
        visitor.press("Plan again")

        second = visitor.plan_id()
        assert ok(client.get(f"/plans/{second}"))["based_on"] == first
        assert ok(client.get(f"/plans/{second}/outline"))["as_of"] == "2023-06-03T06:00:00+08:00"
        closure, delay = ok(client.get(f"/plans/{second}/request"))["events"]
        assert (closure["end"], delay["vessel"], delay["hours"]) == ("2023-06-11T00:00:00+08:00", "B", 18)
        result = assert_shows(visitor, client, second)
        back = sum(difference["type"] == "reinstate" for difference in result["differences"])
        assert (f"Reinstate {back} call" in page.locator("h1").inner_text()) == (back > 0)
        expect(page.locator("#differences")).to_contain_text(result["differences"][0]["text"])

        workbook = visitor.download("Export to Excel")
        assert workbook.suggested_filename == f"{second}.xlsx"
        workbook.save_as(tmp_path / "plan.xlsx")
        assert len(openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames) >= 5
        actions = visitor.download("Actions CSV").path().read_text("utf-8-sig")
        assert len(list(csv.DictReader(actions.splitlines()))) == len(result["actions"])

        visitor.open(f"/plans/{first}")
        newest = page.get_by_role("link", name="Open the newest plan")
        expect(newest).to_have_attribute("href", f"#/plans/{second}")
        visitor.open("/")
        newer, older = visitor.rows("Recent plans")
        assert newer[0].startswith("Update: Xiamen closed and B delayed by 18 h")
        assert number(newer[3]) == whole(result["recovery_cost"])
        assert "Updated since" in older[1]
        visitor.check_access()
