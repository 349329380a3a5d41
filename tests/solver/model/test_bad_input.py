"""Each refusal names the record, the value and the remedy."""

import math

import pytest

import solver
from solver.formats.json_text import read_json
from tests.networks import at, cargo, closure, line


def changed(pointer, value):
    snapshot = record = line(cargo=[cargo("box", 10, "P", "R", 99, ("A1", "A2"), ("A2", "A3"))])
    *path, field = pointer.strip("/").split("/")
    for step in path:
        record = record[int(step) if step.isdigit() else step]
    record[field] = value
    return snapshot


@pytest.mark.parametrize(
    ("pointer", "value", "words"),
    [
        ("/cargo/0/teu", math.nan, "Cargo box: teu is NaN, which is not a finite number"),
        ("/cargo/0/teu", math.inf, "not a finite number"),
        ("/cargo/0/teu", 0, "Cargo box: teu is 0, but must be above 0. Raise it"),
        ("/cargo/0/teu", "10", "Write a number, without quotes"),
        ("/vessels/0/name", "a\x00b", "such as NUL. Remove it"),
        ("/vessels/0/name", "\ud800", "half a surrogate pair"),
        ("/vessels/0/min_speed_kn", 11, "Vessel A: min_speed_kn is 11, above economic_speed_kn (10)"),
        ("/vessels/0/capacity", 5, "capacity_teu"),
        ("/vessels/0/calls/1/id", "A1", 'the id "A1" is used twice'),
        ("/vessels/0/calls/1/port", "X", 'call A2: port is "X", which is not a known port'),
        ("/vessels/0/calls/1/departure", at(29), "before its arrival"),
        ("/vessels/0/calls/3/departure", at(24 * 4000), "beyond the horizon's limit"),
        ("/cargo/0/legs/1/load", "A3", "but the cargo is at Q. Join the legs up"),
        ("/cargo/0/legs/1/discharge", "A1", "which is not after its load"),
        ("/cargo/0/legs/1/vessel", "Z", "not a known vessel"),
        ("/cargo/0/legs", [], "no cargo may be left behind"),
    ],
)
def test_a_bad_snapshot(pointer, value, words):
    with pytest.raises(solver.InvalidInput) as refusal:
        solver.recover(changed(pointer, value), [])
    assert refusal.value.faults[0].pointer == pointer
    assert words in refusal.value.faults[0].detail
    str(refusal.value).encode()  # it can be printed, whatever the input held


def test_a_published_passage_needs_a_distance():
    snapshot = line()
    del snapshot["distances"][0]
    with pytest.raises(solver.InvalidInput, match="call A2: no distance from P to Q"):
        solver.recover(snapshot, [])


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (closure("Q", 5, 5), "not after its start"),
        (closure("X", 0, 5), "not a known port"),
        ({"type": "vessel_delay", "vessel": "A", "hours": -1}, "must be at least 0"),
        ({"type": "kraken"}, "port_closure"),
    ],
)
def test_a_bad_event(event, words):
    with pytest.raises(solver.InvalidInput, match=words):
        solver.recover(line(), [event])


def test_every_fault_is_listed_at_once():
    snapshot = changed("/cargo/0/teu", -1)
    snapshot["vessels"][0]["capacity_teu"] = -1
    with pytest.raises(solver.InvalidInput) as refusal:
        solver.recover(snapshot, [])
    assert {fault.pointer for fault in refusal.value.faults} == {"/cargo/0/teu", "/vessels/0/capacity_teu"}


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ('{"a": 1, // why\n}', "Remove the comment"),
        ("```json\n{}\n```", "Remove the Markdown fence"),
        ("{'a': 1}", "Use double quotes"),
        ('{"a": [1,\n ]}', "Remove the comma"),
    ],
)
def test_json_as_people_paste_it_is_refused_with_the_remedy(text, remedy):
    with pytest.raises(solver.InvalidInput, match=remedy):
        read_json(text.encode())


def test_a_whole_number_may_have_a_point_but_no_fraction():
    assert solver.recover(line(), [], {"seed": 3.0}).search.seed == 3
    with pytest.raises(solver.InvalidInput, match=r"seed is 3\.5, which is not a whole number"):
        solver.recover(line(), [], {"seed": 3.5})
