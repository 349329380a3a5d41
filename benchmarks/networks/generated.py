"""Made-up networks, for those who have no LINERLIB: trunk lines between hubs, and feeder loops from each."""

import math
from collections import Counter
from itertools import pairwise, permutations
from random import Random

from benchmarks.networks.design import Design, Flow, Hop, Place, Service, VesselClass

# Hubs, feeder loops at each hub, and pairs of ports with cargo.
SIZES = {"coast": (1, 3, 30), "region": (3, 3, 400), "ocean": (7, 4, 2500)}

_FEEDER, _TRUNK = VesselClass(800, 10, 17, 14, 24, 2.5), VesselClass(4200, 12, 23, 17, 82, 7)
_HUBS_APART_NMI, _SPOKES_PER_LOOP = 1500, 3


def generate(name: str) -> Design:
    hubs, loops, pairs = SIZES[name]
    rng, at_nmi, rotations, hub_of = Random(name), {}, [], {}
    for h in range(hubs):
        hub = f"HUB{h:02}"
        at_nmi[hub], hub_of[hub] = complex(h * _HUBS_APART_NMI, rng.uniform(-600, 600)), hub
        for k in range(loops):
            spokes = [f"P{h:02}{k}{i}" for i in range(_SPOKES_PER_LOOP)]
            for port in spokes:
                at_nmi[port] = at_nmi[hub] + complex(rng.uniform(-600, 600), rng.uniform(-600, 600))
                hub_of[port] = hub
            rotations.append((_FEEDER, [hub, *spokes]))
    trunk = sorted(set(hub_of.values()))
    rotations += [(_TRUNK, [*trunk, *trunk[-2:0:-1]])] * (hubs // 2)
    nmi = {(a, b): round(abs(at_nmi[a] - at_nmi[b]) * 1.15) + 20 for a, b in permutations(at_nmi, 2)}
    services = {}
    for i, (kind, ports) in enumerate(rotations):
        hours = sum(nmi[pair] / kind.design_speed_kn + 24 for pair in pairwise([*ports, ports[0]]))
        services[i] = Service(kind, math.ceil(hours / 168), ports)
    places = {port: Place(port, z.imag / 60, z.real / 60, 120, 5000, 4) for port, z in at_nmi.items()}
    trades = [rng.sample(sorted(at_nmi), 2) for _ in range(pairs)]
    paths = [_hops(services, hub_of, origin, to, rng) for origin, to in trades]
    users = Counter(hop.service for hops in paths for hop in hops)
    share_ffe = {i: 1.6 * services[i].vessel_class.ffe / count for i, count in users.items()}
    flows = [
        Flow(rng.uniform(0.2, 1.8) * min(share_ffe[hop.service] for hop in hops), hops) for hops in paths
    ]
    return Design(name, places, nmi, services, flows)


def _hops(
    services: dict[int, Service], hub_of: dict[str, str], origin: str, to: str, rng: Random
) -> list[Hop]:
    def lines(a: str, b: str) -> list[int]:
        return [i for i, service in services.items() if a in service.ports and b in service.ports]

    stops = [origin, to] if lines(origin, to) else dict.fromkeys([origin, hub_of[origin], hub_of[to], to])
    return [Hop(a, rng.choice(lines(a, b)), b) for a, b in pairwise(stops)]
