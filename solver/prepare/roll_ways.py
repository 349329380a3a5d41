"""The ways from a point on a passage to every port, worked out from the chart's own routes.

Waterways cut a passage into stretches. The chart knows ways from both ends of a stretch, be they ports or
waterways, and a way from a point between them differs only in its first stretch.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.model import limits
from solver.rules.chart import STAYING, Chart, Route, Via

Course = tuple[str, Via]  # to a port, by these waterways
Ways = dict[Course, Route]

# The nearest ports, whose routes narrow down a way that only one end of the stretch knows. More is slower.
_LANDMARKS = 6
# Two ways that reach a waterway after miles this much alike are taken to reach it from the same side.
_SAME_APPROACH_SHARE = 0.05


class _Spot(NamedTuple):
    """A point on a stretch, and the waterways at that stretch's ends."""

    sailed_nmi: float
    left_nmi: float
    behind: Via
    ahead: Via


class Pilot:
    def __init__(self, chart: Chart) -> None:
        self._from_port: dict[str, Ways] = defaultdict(dict)
        # By waterway: each half of a route through it, and the halves on the other side that it goes with.
        self._halves: dict[str, dict[Course, Ways]] = defaultdict(lambda: defaultdict(dict))
        self._mouths: dict[tuple[str, Course], Ways] = {}
        for origin, port in chart.pairs():
            for route in chart.routes(origin, port):
                self._from_port[origin][port, route.via] = route
                for passed, waterway in enumerate(route.via, 1):
                    onward = beyond(route, passed)
                    back = origin, route.via[: passed - 1][::-1]
                    self._halves[waterway][back][port, onward.via] = onward

    def from_port(self, port: str) -> Ways:
        return {(port, ()): STAYING} | self._from_port[port]

    def along(self, start: Ways, route: Route, port: str, passed: int, sailed_nmi: float) -> Ways:
        """From `sailed_nmi` past the first `passed` waterways of a route to `port`.

        `start` holds the ways from where that route begins.
        """
        ahead = self._from_stretch_ends(route, port)
        ways = start
        for i, nmi in enumerate(route.stretches_nmi[: passed + 1]):
            done_nmi = nmi if i < passed else sailed_nmi
            spot = _Spot(done_nmi, nmi - done_nmi, behind=route.via[:i][-1:], ahead=route.via[i : i + 1])
            ways = self._between(ways, ahead[i], spot)
            if i < passed:
                ways = _across(ways, route.via[i])
        return _sensible(ways)

    def _from_stretch_ends(self, route: Route, port: str) -> list[Ways]:
        """The ways from the end of each stretch, before its waterway."""
        ends = [self.from_port(port)]
        for i, waterway in reversed(list(enumerate(route.via))):
            nmi = route.stretches_nmi[i + 1]
            from_exit = {
                course: _starting(way, 0.0 if way.via[:1] == (waterway,) else _first_nmi(way) + nmi)
                for course, way in ends[0].items()
            }
            known = self._mouth(waterway, (port, route.via[i + 1 :]))
            ends.insert(0, _shortest([*known.items(), *_across(from_exit, waterway).items()]))
        return ends

    def _mouth(self, waterway: str, onward: Course) -> Ways:
        """What the routes through a waterway tell of the ways from its mouth. `onward` starts at the other.

        The halves of one route lie on opposite sides, which sorts them all, starting from `onward`.
        """
        if (waterway, onward) not in self._mouths:
            ways: Ways = {}
            seen = {onward}
            queue = deque([(onward, True)])
            while queue:
                half, is_beyond = queue.popleft()
                for other, way in self._halves[waterway][half].items():
                    if other not in seen:
                        seen.add(other)
                        queue.append((other, not is_beyond))
                        ways |= {other: way} if is_beyond else _across({other: way}, waterway)
            self._mouths[waterway, onward] = ways
        return self._mouths[waterway, onward]

    def _between(self, behind: Ways, ahead: Ways, spot: _Spot) -> Ways:
        """`behind` and `ahead` hold the ways from the two ends of the spot's stretch."""
        known = dict(_known_ways(behind, ahead, spot))
        bounds = {course: _starting(way, _first_nmi(way) + spot.left_nmi) for course, way in ahead.items()}
        bounds |= {
            course: _starting(way, _first_nmi(way) + spot.sailed_nmi) for course, way in behind.items()
        }
        landmarks = self._landmarks(bounds | known)
        ways = _shortened(bounds, landmarks, known) | known
        neared = {port for (port, via), way in known.items() if way.nmi < behind.get((port, via), way).nmi}
        forks = {
            course: _forking(course, ways[course], [(spot.sailed_nmi, {course: way}), *landmarks])
            for course, way in behind.items()
            if course[0] in neared and course not in known
        }
        farther = [(course, way) for course, way in self._farther(forks) if course not in behind]
        return _shortest([*ways.items(), *farther]) | forks | known

    def _farther(self, ways: Ways) -> Iterator[tuple[Course, Route]]:
        """These ways, each carried on by the open sea to another port."""
        for (port, via), way in ways.items():
            for (other, onward_via), onward in self._from_port[port].items():
                if not onward_via:
                    yield (other, via), Route(way.nmi + onward.nmi, via, way.at_nmi)

    def _landmarks(self, ways: Ways) -> list[tuple[float, Ways]]:
        """The nearest ports on this side of every waterway: the miles to each, and the ways from it."""
        nearest = sorted((way.nmi, port) for (port, via), way in ways.items() if not via)[:_LANDMARKS]
        return [(nmi, self._from_port[port]) for nmi, port in nearest]


def beyond(route: Route, passed: int, sailed_nmi: float = 0.0) -> Route:
    """What is left of a route from `sailed_nmi` past its first `passed` waterways."""
    here_nmi = (0.0, *route.at_nmi)[passed] + sailed_nmi
    at_nmi = tuple([max(mark - here_nmi, 0.0) for mark in route.at_nmi[passed:]])
    return Route(max(route.nmi - here_nmi, 0.0), route.via[passed:], at_nmi)


def lengthened(way: Route, nmi: float) -> Route:
    return _starting(way, _first_nmi(way) + nmi)


def _first_nmi(way: Route) -> float:
    """To its first waterway, or else to its end."""
    return way.at_nmi[0] if way.via else way.nmi


def _starting(way: Route, first_nmi: float) -> Route:
    """The way with a first stretch of another length."""
    if not way.via:
        return Route(first_nmi)
    old_nmi = way.at_nmi[0]
    at_nmi = tuple([mark - old_nmi + first_nmi for mark in way.at_nmi])
    return Route(way.nmi - old_nmi + first_nmi, way.via, at_nmi)


def _across(ways: Ways, waterway: str) -> Ways:
    """The ways from one mouth of a waterway, as they are from the other."""
    found = {}
    for (port, via), way in ways.items():
        if via[:1] == (waterway,):
            found[port, via[1:]] = beyond(way, 1)
        else:
            found[port, (waterway, *via)] = Route(way.nmi, (waterway, *via), (0.0, *way.at_nmi))
    return found


def _shortest(ways: Iterable[tuple[Course, Route]]) -> Ways:
    found: Ways = {}
    for course, way in ways:
        if course not in found or way.nmi < found[course].nmi:
            found[course] = way
    return found


def _shortened(ways: Ways, landmarks: Iterable[tuple[float, Ways]], known: Ways) -> Ways:
    """With each way by a landmark that is new or shorter, unless its course is known."""
    found = dict(ways)
    for nmi, onward in landmarks:
        for course, way in onward.items():
            if course not in known:
                first_nmi = _first_nmi(way)
                if course not in found or way.nmi - first_nmi + (first_nmi + nmi) < found[course].nmi:
                    found[course] = _starting(way, first_nmi + nmi)
    return found


def _known_ways(behind: Ways, ahead: Ways, spot: _Spot) -> Iterator[tuple[Course, Route]]:
    """Those that begin with a waterway at an end of the stretch, or with what both ends know the way to."""
    approaches: dict[Via, tuple[float, float]] = {}  # to a waterway: the miles from behind, and from the spot
    one_sided = []
    for course, way in (ahead | behind).items():
        first = way.via[:1]
        if first and first in (spot.ahead, spot.behind):
            yield course, _starting(way, spot.left_nmi if first == spot.ahead else spot.sailed_nmi)
        elif course in behind and course in ahead:
            nmi = _across_triangle_nmi(_first_nmi(way), _first_nmi(ahead[course]), spot)
            approaches.setdefault(first, (_first_nmi(way), nmi))
            yield course, _starting(way, nmi)
        elif first and course in behind:
            one_sided.append((course, way))
    for course, way in one_sided:
        from_behind_nmi, nmi = approaches.get(way.via[:1], (math.inf, 0.0))
        if math.isclose(from_behind_nmi, _first_nmi(way), rel_tol=_SAME_APPROACH_SHARE):
            yield course, _starting(way, nmi)


def _across_triangle_nmi(from_start_nmi: float, from_end_nmi: float, spot: _Spot) -> float:
    """To a place that lies so far from the two ends of the spot's stretch, by Stewart's theorem."""
    nmi = spot.sailed_nmi + spot.left_nmi
    if not spot.sailed_nmi:
        return from_start_nmi
    if not spot.left_nmi:
        return from_end_nmi
    if (
        not abs(from_start_nmi - from_end_nmi) <= nmi <= from_start_nmi + from_end_nmi
    ):  # they make no triangle
        return min(spot.sailed_nmi + from_start_nmi, spot.left_nmi + from_end_nmi)
    mean_square = (spot.left_nmi * from_start_nmi**2 + spot.sailed_nmi * from_end_nmi**2) / nmi
    return math.sqrt(max(mean_square - spot.sailed_nmi * spot.left_nmi, 0.0))


def _forking(course: Course, longest: Route, landmarks: Iterable[tuple[float, Ways]]) -> Route:
    """Another route to a port that the vessel is nearing. The two share their start, but who knows how far.

    So it lies halfway between the most and the least that the landmarks allow.
    """
    most_nmi = _first_nmi(longest)
    least_nmi = max(_first_nmi(ways[course]) - nmi for nmi, ways in landmarks if course in ways)
    return _starting(longest, (most_nmi + min(max(least_nmi, 0.0), most_nmi)) / 2)


def _sensible(ways: Ways) -> Ways:
    """Shortest first. None passes a waterway twice, or is both longer than another and passes more."""
    kept: dict[str, list[set[str]]] = defaultdict(list)
    found = {}
    for (port, via), way in sorted(ways.items(), key=lambda item: (item[1].nmi, len(item[1].via))):
        passed = set(via)
        is_in_limits = way.nmi <= limits.DISTANCE_NMI and len(via) <= limits.WATERWAYS_PER_ROUTE
        if is_in_limits and len(passed) == len(via) and not any(other <= passed for other in kept[port]):
            kept[port].append(passed)
            found[port, via] = way
    return found
