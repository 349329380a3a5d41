"""Writes OUT/NETWORK/snapshot.json, with its requests beside it."""

import argparse
from pathlib import Path

from benchmarks.networks.files import NETWORKS, write_network


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.networks", description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("networks", nargs="+", choices=NETWORKS)
    parser.add_argument("--linerlib", type=Path, help="a checkout of github.com/blof/LINERLIB")
    parser.add_argument("--seed", type=int, default=0, help="other disruptions on the same network")
    parser.add_argument("--days", type=int, default=35, help="the horizon")
    parser.add_argument("--copies", type=int, default=1, help="overlay the fleet this many times")
    args = parser.parse_args()
    for name in args.networks:
        write_network(args.out / name, name, args.linerlib, args.seed, args.days, args.copies)
        print(args.out / name)


if __name__ == "__main__":
    main()
