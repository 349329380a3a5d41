"""The five kinds of disruption."""

from typing import Annotated, Literal

from pydantic import Field

from solver.model.base import Hours, Id, Knots, Record, Text, Time, absent


class _Event(Record):
    id: Id | None = absent()
    reason: Id | None = absent(description="An SMDG delay code, such as WEA")
    note: Text | None = absent()


class PortEvent(_Event):
    port: Id
    start: Time
    end: Time


class PortClosure(PortEvent):
    type: Literal["port_closure"]


class PortSlowdown(PortEvent):
    type: Literal["port_slowdown"]
    productivity: Annotated[float, Field(strict=True, gt=0, le=1)]


class PortCongestion(PortEvent):
    type: Literal["port_congestion"]
    wait_hours: Hours


class VesselDelay(_Event):
    type: Literal["vessel_delay"]
    vessel: Id
    hours: Hours


class VesselSpeedLimit(_Event):
    type: Literal["vessel_speed_limit"]
    vessel: Id
    max_speed_kn: Knots


Event = Annotated[
    PortClosure | PortSlowdown | PortCongestion | VesselDelay | VesselSpeedLimit, Field(discriminator="type")
]
