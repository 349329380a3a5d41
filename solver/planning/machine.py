"""The cores that this process may use, and how many of them the machine's plans have claimed. For Linux.

A claim is a name in the abstract namespace of Unix sockets, to which nothing listens. The kernel gives a name
to one holder, be it a thread or a process of any user, and frees it when the holder dies. Unlike a lock file,
it needs no folder that all may write to.
"""

import errno
import itertools
import os
import re
import socket
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_CLAIM_PREFIX = "makeway-core"
_SOCKETS = Path("/proc/net/unix")
_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """By the process's affinity, and the whole cores of its container's quota."""
    return max(min([len(_affinity()), *_quotas()]), 1)


def claimed_cores() -> int:
    """The claims on this process's cores, its own among them. Raises OSError."""
    pattern = rf" @{_CLAIM_PREFIX}-(\d+)-\d+$".encode()
    claimed = re.findall(pattern, _SOCKETS.read_bytes(), re.MULTILINE)
    own = _affinity()
    return sum(int(core) in own for core in claimed)


def claim_core() -> socket.socket:
    """It lasts until it is closed. When every core is claimed, one is shared. Raises OSError."""
    cores = sorted(_affinity())
    names = (f"\0{_CLAIM_PREFIX}-{core}-{turn}" for turn in itertools.count() for core in cores)
    claim = socket.socket(socket.AF_UNIX)
    while True:
        try:
            claim.bind(next(names))
            return claim
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                claim.close()
                raise


def _affinity() -> set[int]:
    return os.sched_getaffinity(0)


def _quotas() -> Iterator[int]:
    """In whole cores, of each control group that has one."""
    for folder in _group_folders():
        with suppress(OSError, ValueError):  # cgroup v2, which writes no quota as "max"
            quota_us, period_us = (folder / "cpu.max").read_text().split()
            yield int(quota_us) // int(period_us)
        with suppress(OSError, ValueError):  # v1, which writes it as -1
            quota_us = (folder / "cpu.cfs_quota_us").read_text()
            period_us = (folder / "cpu.cfs_period_us").read_text()
            if int(quota_us) > 0:
                yield int(quota_us) // int(period_us)


def _group_folders() -> Iterator[Path]:
    """Of this process's groups and those above them. A container may see only the top one, as its own."""
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            is_v1 = "cpu" in controllers.split(",")
            if is_v1 or not controllers:
                top = _GROUPS / "cpu" if is_v1 else _GROUPS
                group = Path(name.lstrip("/"))
                yield from (top / folder for folder in (group, *group.parents))
