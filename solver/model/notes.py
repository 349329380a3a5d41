"""What has been worked out from a snapshot alone, kept for its next plan.

A record can't be changed, but a list in it can. So notes are found by the very objects that a snapshot
holds, and one that has gained, lost or exchanged any of them starts with none.
"""

import weakref
from collections.abc import Callable, Hashable
from operator import is_
from typing import Any, NamedTuple, TypeVar

from solver.model.snapshot import Costs, Snapshot, Vessel

T = TypeVar("T")

# More save time where snapshots or options take turns, and hold more memory.
_MOST_SNAPSHOTS = 4
_MOST_VARIANTS = 3


class Notes:
    """Whatever is noted is shared between plans and threads, so it is at most added to.

    It must not refer to the Snapshot, which would then never be freed.
    """

    def __init__(self) -> None:
        self._variants: dict[str, list[tuple[Hashable, Any]]] = {}

    def recall(self, topic: str, work_out: Callable[[], T], given: Hashable = None) -> T:
        """`given` is all that the answer depends on, beside the snapshot and its costs."""
        variants = self._variants.get(topic, [])
        known = next((variant for variant in variants if variant[0] == given), None) or (given, work_out())
        others = [variant for variant in variants if variant is not known]
        self._variants[topic] = [known, *others][:_MOST_VARIANTS]
        answer: T = known[1]
        return answer


class _Entry(NamedTuple):
    owner: weakref.ref[Snapshot]  # the entry goes when this is freed
    contents: list[object]
    costs: Costs
    notes: Notes


_entries: dict[int, _Entry] = {}  # by the id of the owner's reference, the oldest first


def notes_on(snapshot: Snapshot, costs: Costs) -> Notes:
    """At these costs, which may be others than its own. Its unchanged copies have the same notes."""
    contents = _contents(snapshot)
    for entry in _entries.copy().values():
        if entry.costs == costs and _are_same(entry.contents, contents):
            return entry.notes
    entry = _Entry(weakref.ref(snapshot, _forget), contents, costs, Notes())
    _entries[id(entry.owner)] = entry
    for oldest in list(_entries)[:-_MOST_SNAPSHOTS]:
        _entries.pop(oldest, None)
    return entry.notes


def _forget(owner: weakref.ref[Snapshot]) -> None:
    _entries.pop(id(owner), None)


def _are_same(these: list[object], those: list[object]) -> bool:
    return len(these) == len(those) and all(map(is_, these, those))


def _contents(snapshot: Snapshot) -> list[object]:
    """Each record, followed by the items of its lists."""
    contents: list[object] = []
    for name, value in snapshot:
        if name != "costs":
            contents += [name, *value] if isinstance(value, list) else [value]
    for port in snapshot.ports:
        contents += [port, *(port.aliases or ())]
    for distance in snapshot.distances:
        contents.append(distance)
        contents += distance.via
    for vessel in snapshot.vessels:
        contents += _vessel_contents(vessel)
    for cargo in snapshot.cargo:
        contents.append(cargo)
        contents += cargo.legs
    return contents


def _vessel_contents(vessel: Vessel) -> list[object]:
    tolls = vessel.tolls or {}
    contents: list[object] = [vessel, *vessel.cabotage, *tolls, *tolls.values()]
    for call in vessel.calls:
        contents += [call, *(call.via or ())]
    if position := vessel.position:
        contents.append((position.meta or {}).get("sailed_from"))  # no rule reads any other meta
        for way in position.ways or ():
            contents.append(way)
            contents += way.via
    return contents
