"""The short cuts of setting up and of the audit give what the long way gives."""

import gc
from dataclasses import replace

import pytest

from solver.audit.check import audit
from solver.collector import full_collections_put_off
from solver.errors import NoValidPlan
from solver.model.options import Options, Pins
from solver.rules.case import Case
from solver.rules.schedule import Schedule
from solver.search.phases.baselines import Beginning
from solver.search.watch import Watch
from solver.search.workspace.extras import with_likely_extra_calls
from solver.search.workspace.schedules import schedule_from
from solver.search.workspace.space import Workspace
from tests.networks import records
from tests.sea_networks import sea_json

SEEDS = range(25)


def with_twins(seed):
    """Each cargo has a smaller twin, which is from another port if they are on board."""
    snapshot, request = sea_json(seed)
    for booked in list(snapshot["cargo"]):
        twin = booked | {"id": f"{booked['id']}-twin", "teu": booked["teu"] / 8}
        if booked["legs"] and booked["legs"][0].get("vessel") and not booked["legs"][0].get("load"):
            twin["origin"] = snapshot["ports"][0]["id"]
        snapshot["cargo"].append(twin)
    return records(snapshot, request)


def beginnings():
    for seed in SEEDS:
        try:
            yield Beginning(with_likely_extra_calls(Case(*with_twins(seed))), Watch(600))
        except NoValidPlan:
            continue


def arrays(case):
    state = Workspace(with_likely_extra_calls(case)).state
    fleet, chart, manifest = state.fleet, state.chart, state.manifest
    tables = [fleet.vessels, fleet.stops, manifest.groups, manifest.cargoes]
    tables += [chart.routes, chart.stretches, chart.nmi, chart.clear_h, state.charter.per_teu]
    return [repr(table.array.tolist()) for table in tables]  # as text, since NaN equals nothing


@pytest.mark.parametrize("seed", SEEDS)
def test_earlier_plans_on_a_snapshot_leave_no_trace_in_a_workspace(seed):
    snapshot, events, options = with_twins(seed)
    barred = Options(pins=Pins(keep_vessels=[snapshot.vessels[0].id], keep_cargo=[snapshot.cargo[0].id]))
    requests = [([], options), (events, options), (events[-1:], barred), ([], Options())]
    for request in requests:
        assert arrays(Case(snapshot, *request)) == arrays(Case(snapshot.model_copy(deep=True), *request))


def test_the_undisrupted_plans_terms_are_those_of_its_audit():
    terms_met = set()
    for beginning in beginnings():
        if terms := beginning.baselines.terms:
            audited = audit(beginning.space.case.under([]), beginning.baselines.published)
            assert terms == pytest.approx(audited.cost, rel=1e-12)
            terms_met |= {term for term, amount in terms.items() if amount}
    assert terms_met >= {"late_delivery", "late_loading", "transshipment", "unserved", "haulage"}


def test_like_cargoes_get_the_verdicts_that_each_would_get_alone():
    broken = 0
    for beginning in beginnings():
        case = beginning.space.case
        assert len({cargo.like for cargo in case.cargoes.values()}) <= len(case.cargoes) / 2
        alone = case.under(case.events)
        alone.cargoes = {name: replace(cargo, like=name) for name, cargo in case.cargoes.items()}
        waiting = schedule_from(beginning.space, beginning.wait)
        for schedule in (waiting, Schedule(waiting.voyages, {})):  # bookings miss their connections there
            shared, full = audit(case, schedule), audit(alone, schedule)
            for load, teu in vars(shared.stowage).items():
                assert teu == pytest.approx(getattr(full.stowage, load), rel=1e-12)
            assert shared.cost == pytest.approx(full.cost, rel=1e-12)
            assert shared.cargo_costs == pytest.approx(full.cargo_costs, rel=1e-12)
            for finding in ("broken", "burns", "journeys", "holds", "chartered_teu"):
                assert getattr(shared, finding) == getattr(full, finding)
            broken += len(full.broken)
    assert broken


def test_full_collections_are_put_off_until_the_last_of_two_searches_ends():
    usual = gc.get_threshold()
    first, second = full_collections_put_off(), full_collections_put_off()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert gc.get_threshold()[:2] == usual[:2]
    assert gc.get_threshold()[2] > 1_000_000
    second.__exit__(None, None, None)
    assert gc.get_threshold() == usual
