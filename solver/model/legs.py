"""The kinds of leg, as a snapshot books them and as a plan states them. Each answers for itself."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, NamedTuple

from pydantic import Discriminator, Field, Tag

from solver.model.base import Id, Record, Result


class Reference(NamedTuple):
    """A field that names another record."""

    field: str
    kind: Literal["vessel", "call", "port", "cargo", "waterway"]
    id: str | None


class _OnVessel:
    kind: ClassVar[Literal["vessel"]] = "vessel"

    if TYPE_CHECKING:  # the records declare these, each with its own checks
        vessel: str
        load: str | None
        discharge: str

    @property
    def calls(self) -> tuple[str, ...]:
        """The calls that handle the cargo."""
        return (self.discharge,) if self.load is None else (self.load, self.discharge)

    @property
    def chartered_between(self) -> tuple[str, str] | None:
        return None

    @property
    def references(self) -> list[Reference]:
        return [
            Reference("vessel", "vessel", self.vessel),
            Reference("load", "call", self.load),
            Reference("discharge", "call", self.discharge),
        ]


class _OffTheFleet:
    if TYPE_CHECKING:
        from_: str
        to: str

    @property
    def calls(self) -> tuple[str, ...]:
        return ()

    @property
    def references(self) -> list[Reference]:
        return [Reference("from", "port", self.from_), Reference("to", "port", self.to)]


class _ByCharter(_OffTheFleet):
    kind: ClassVar[Literal["charter"]] = "charter"

    @property
    def chartered_between(self) -> tuple[str, str] | None:
        return self.from_, self.to


class _OverLand(_OffTheFleet):
    kind: ClassVar[Literal["haul"]] = "haul"

    @property
    def chartered_between(self) -> tuple[str, str] | None:
        return None


class VesselLeg(Record, _OnVessel):
    vessel: Id
    load: Id | None = None
    discharge: Id


class CharterLeg(Record, _ByCharter):
    charter: Literal[True]
    from_: Id = Field(alias="from")
    to: Id


class HaulLeg(Record, _OverLand):
    haul: Literal[True]
    from_: Id = Field(alias="from")
    to: Id


class PlannedVesselLeg(Result, _OnVessel):
    vessel: str
    load: str | None
    discharge: str
    departure: datetime = Field(description="as_of for cargo already on board")
    arrival: datetime = Field(description="When it counts as landed: the discharge call's departure")


class PlannedCharterLeg(Result, _ByCharter):
    charter: Literal[True]
    from_: str = Field(alias="from")
    to: str
    departure: datetime
    arrival: datetime


class PlannedHaulLeg(Result, _OverLand):
    haul: Literal[True]
    from_: str = Field(alias="from")
    to: str
    departure: datetime
    arrival: datetime


def leg_kind(leg: Any) -> str:
    """Tells Pydantic which record a leg is, before it has been validated or after."""
    if not isinstance(leg, dict):
        return f"{getattr(leg, 'kind', 'vessel')} leg"
    if leg.get("vessel") is not None:
        return "vessel leg"
    if leg.get("haul") is not None:
        return "haul leg"
    names_ports = any(leg.get(key) is not None for key in ("charter", "from", "to"))
    return "charter leg" if names_ports else "vessel leg"


Leg = Annotated[
    Annotated[VesselLeg, Tag("vessel leg")]
    | Annotated[CharterLeg, Tag("charter leg")]
    | Annotated[HaulLeg, Tag("haul leg")],
    Discriminator(leg_kind),
]
PlannedLeg = Annotated[
    Annotated[PlannedVesselLeg, Tag("vessel leg")]
    | Annotated[PlannedCharterLeg, Tag("charter leg")]
    | Annotated[PlannedHaulLeg, Tag("haul leg")],
    Discriminator(leg_kind),
]
