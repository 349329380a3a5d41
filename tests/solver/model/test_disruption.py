import pytest

from solver.errors import InvalidInput
from solver.model.disruption import Disruption, Withdrawal, check_source
from solver.model.parse import parse

DELAY = {"type": "vessel_delay", "vessel": "A", "hours": 5}


def test_events_and_withdrawals_survive_storage():
    events = [DELAY | {"withdrawn": None}, {"id": "fog", "withdrawn": True}]
    disruption = parse(Disruption, {"based_on": "p", "events": events}, "request")
    assert isinstance(disruption.events[1], Withdrawal)
    assert Disruption.model_validate_json(disruption.model_dump_json()) == disruption


@pytest.mark.parametrize(
    ("event", "pointer", "words"),
    [
        ({"withdrawn": True}, "/events/0/id", "Event number 1: id is missing"),
        ({"id": "fog", "withdrawn": False}, "/events/0/withdrawn", "Event fog: withdrawn is false"),
        (DELAY | {"hours": -1}, "/events/0/hours", "hours is -1, but must be at least 0"),
        (DELAY | {"notes": "x"}, "/events/0/notes", 'Did you mean "note"?'),
        ({"id": "fog"}, "/events/0/type", "Event fog: type is missing"),
        ({"type": "storm"}, "/events/0/type", "must be one of 'port_closure'"),
        (7, "/events/0", "not an object"),
    ],
)
def test_a_bad_event_has_one_clear_fault(event, pointer, words):
    with pytest.raises(InvalidInput) as refused:
        parse(Disruption, {"network": "n", "events": [event]}, "request")
    (fault,) = refused.value.faults
    assert fault.pointer == pointer
    assert words in fault.detail


def test_a_request_names_exactly_one_source():
    check_source(Disruption(events=[], snapshot_id="s"))
    with pytest.raises(InvalidInput, match="Give one of network, snapshot_id and based_on"):
        check_source(Disruption(events=[]))
    with pytest.raises(InvalidInput, match=r"gives network and based_on\. Keep one"):
        check_source(Disruption(events=[], network="n", based_on="p"))
