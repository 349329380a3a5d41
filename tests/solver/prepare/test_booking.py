from solver.model.snapshot import Snapshot
from solver.prepare.booking import book
from tests.networks import CHARTER, cargo, line


def test_scarce_room_goes_to_the_cargo_that_is_dearest_to_charter():
    # Largest first would seat 700 TEU and charter 600 for 600 nmi (36,000). The other way round costs 14,000.
    lots = [cargo("short", 700, "P", "Q", 500), cargo("long", 600, "P", "S", 500)]
    ports = [{"id": port, "transship_per_teu": 100} for port in "PQRS"]
    booked, _ = book(
        Snapshot.model_validate(line(cargo=lots, ports=ports, charter=CHARTER)), ["short", "long"]
    )
    assert {lot.id: hasattr(lot.legs[0], "charter") for lot in booked.cargo} == {"short": True, "long": False}
