"""Prometheus metrics. Those of plans and webhooks come from the database, so every process gives the same."""

from collections.abc import Iterator, Mapping
from itertools import accumulate

from prometheus_client import CollectorRegistry, Histogram, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString
from starlette.types import Scope

from service.store.counters import SOLVE_BUCKETS_S

_KINDS = ("live", "study")
_GAUGES = {
    "queued": ("makeway_queue_depth", "Plans that are queued"),
    "queued_age": ("makeway_queue_age_seconds", "Since the oldest queued plan was accepted"),
    "running": ("makeway_plans_running", "Plans that are running"),
}
_COUNTERS = {
    "outcome": ("makeway_plans", "Plans that have ended", "status", ("succeeded", "failed", "cancelled")),
    "delivery": (
        "makeway_webhook_attempts",
        "Attempts, by the state that they left the webhook in",
        "result",
        ("delivered", "pending", "failed"),
    ),
}


class RequestMetrics:
    """This process's own."""

    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        self._seconds = Histogram(
            "makeway_request_seconds",
            "Time to answer a request",
            ["route", "status"],
            buckets=(0.01, 0.025, 0.1, 0.25, 1, 5, 30),
            registry=self.registry,
        )

    def observe(self, scope: Scope, status: int, duration_s: float) -> None:
        self._seconds.labels(getattr(scope.get("route"), "name", "other"), status).observe(duration_s)


class _Stored(Collector):
    def __init__(self, figures: Mapping[str, float]) -> None:
        self._figures = figures

    def collect(self) -> Iterator[Metric]:
        figures = self._figures
        for key, (name, about) in _GAUGES.items():
            gauge = GaugeMetricFamily(name, about, labels=["kind"])
            for kind in _KINDS:
                gauge.add_metric([kind], figures[f"{key}:{kind}"])
            yield gauge
        for key, (name, about, label, values) in _COUNTERS.items():
            counter = CounterMetricFamily(name, about, labels=[label])
            for value in values:
                counter.add_metric([value], figures[f"{key}:{value}"])
            yield counter
        yield GaugeMetricFamily(
            "makeway_webhooks_pending", "Webhooks still to be delivered", figures["webhooks_pending"]
        )
        counts = accumulate(figures[f"solve:{top}"] for top in SOLVE_BUCKETS_S)
        buckets = list(zip(map(floatToGoString, SOLVE_BUCKETS_S), counts, strict=True))
        yield HistogramMetricFamily(
            "makeway_solve_seconds", "From a plan's start to its result", buckets, figures["solve_sum"]
        )


def exposition(figures: Mapping[str, float], requests: RequestMetrics) -> bytes:
    return generate_latest(_Stored(figures)) + generate_latest(requests.registry)
