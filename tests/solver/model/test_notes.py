"""What is kept between plans on one snapshot is never stale, and goes with the snapshot."""

import gc
import weakref

import pytest
from pydantic import BaseModel

import solver
from solver.errors import InvalidInput
from solver.model.checks import check_snapshot
from solver.model.notes import Notes, notes_on
from solver.model.snapshot import Snapshot
from tests.networks import cargo, closure, line
from tests.sea_networks import sea_json

WAIT = {"method": "wait"}


def notes(snapshot):
    return notes_on(snapshot, snapshot.costs)


def containers(record, path=""):
    """Every list and dict that a record holds, however deep, with the fields that lead to it."""
    for name, value in record:
        if isinstance(value, list | dict) and name != "meta":
            yield f"{path}/{name}", value
        for part in value if isinstance(value, list) else [value]:
            if isinstance(part, BaseModel):
                yield from containers(part, f"{path}/{name}")


def fields_with_containers(schema, definitions, path=""):
    """The same paths, from a JSON schema."""
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    if schema.get("type") == "array" or (schema.get("type") == "object" and "properties" not in schema):
        yield path
    for part in [*schema.get("anyOf", ()), *schema.get("oneOf", ()), *filter(None, [schema.get("items")])]:
        yield from fields_with_containers(part, definitions, path)
    for name, field in schema.get("properties", {}).items():
        if name != "meta":
            yield from fields_with_containers(field, definitions, f"{path}/{name}")


def test_a_change_to_any_list_in_a_snapshot_is_noticed():
    schema = Snapshot.model_json_schema()
    untried = set(fields_with_containers(schema, schema["$defs"]))
    assert {"/cargo/legs", "/vessels/position/ways/via", "/vessels/tolls"} <= untried
    for seed in range(20):
        data, _ = sea_json(seed)
        data["avoid"] = ["W0"]
        data["ports"][0]["aliases"] = ["First"]
        snapshot = Snapshot.model_validate(data)
        for path, items in containers(snapshot):
            if items and path in untried:
                before = notes(snapshot)
                assert notes(snapshot) is before
                items.popitem() if isinstance(items, dict) else items.pop()
                assert notes(snapshot) is not before, path
                untried.remove(path)
    assert not untried


def test_a_copy_shares_notes_only_while_it_is_the_same():
    snapshot = Snapshot.model_validate(line())
    dearer = snapshot.costs.model_copy(update={"omit_call": 2000})
    assert notes(snapshot) is notes(snapshot.model_copy())
    assert notes(snapshot) is not notes_on(snapshot, dearer)
    assert notes(snapshot) is not notes(snapshot.model_copy(update={"currency": "EUR"}))


def test_an_answer_is_worked_out_again_for_other_givens_and_only_the_latest_three_are_kept():
    kept, worked_out = Notes(), []
    for given in "abacdab":
        assert kept.recall("topic", lambda given=given: worked_out.append(given) or given, given) == given
    assert worked_out == list("abcdb")  # d pushes out b, since a was asked for after it


def test_cargo_that_is_added_after_a_plan_is_checked_and_priced():
    snapshot = Snapshot.model_validate(line())
    assert solver.recover(snapshot, [], WAIT).baselines.undisrupted.total == 6000
    # A4 departs at 100 h, so 10 TEU are 5 h late, at 1 a TEU-hour.
    late = Snapshot.model_validate(line(cargo=[cargo("c", 10, "Q", "S", 95, ("A2", "A4"))])).cargo[0]
    snapshot.cargo.append(late)
    assert solver.recover(snapshot, [], WAIT).baselines.undisrupted.total == 6000 + 10 * 5
    late.legs[0] = late.legs[0].model_copy(update={"discharge": "A9"})
    for _ in range(2):
        with pytest.raises(InvalidInput, match="A9"):
            check_snapshot(snapshot)


def test_the_undisrupted_plan_follows_each_requests_prices():
    snapshot = Snapshot.model_validate(line())
    for price in (100, 200, 100):
        plan = solver.recover(snapshot, [closure("Q", 20, 50)], WAIT | {"costs": {"sea_fuel_per_t": price}})
        assert plan.baselines.undisrupted.total == 3 * 20 * price


def test_notes_go_when_their_snapshot_does():
    snapshot = Snapshot.model_validate(line(cargo=[cargo("c", 10, "Q", "S", 95, ("A2", "A4"))]))
    solver.recover(snapshot, [closure("Q", 20, 50)], WAIT)
    kept = weakref.ref(notes(snapshot))
    del snapshot
    gc.collect()
    assert kept() is None
