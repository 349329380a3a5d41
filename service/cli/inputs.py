"""The files that a command names, as records."""

import errno
import os
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from service.problems import invalid
from solver.errors import Fault, InvalidInput
from solver.formats.json_text import read_json
from solver.formats.settings import ReadSettings
from solver.formats.snapshots import Loaded, read_snapshot
from solver.model import limits
from solver.model.checks import check_snapshot
from solver.model.disruption import Scenario
from solver.model.options import Request
from solver.model.parse import parse, show
from solver.model.plan import Plan
from solver.model.snapshot import Snapshot
from solver.planning.replanning import Basis, Problem
from solver.prepare.requests import tidy_request

S = TypeVar("S", bound=Scenario)

_FLAGS = {"time_limit": "time_limit_s", "seed": "seed", "threads": "threads", "method": "method"}


@dataclass(frozen=True)
class Inputs(Generic[S]):
    snapshot: Snapshot
    scenario: S
    basis: Basis | None
    warnings: list[str]


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """A command reads several files, so a fault says which."""
    try:
        yield
    except InvalidInput as error:
        named = (f.detail if f.detail.startswith(path.name) else f"{path}: {f.detail}" for f in error.faults)
        raise InvalidInput(Fault("", detail) for detail in named) from None


def load_json(path: Path) -> Any:
    with path.open("rb") as file, naming(path):
        if not (data := file.read(limits.REQUEST_BYTES + 1)):
            raise invalid("", "The file is empty. Save it again.")
        return read_json(data)


def load_snapshot(arguments: Namespace) -> Loaded:
    flags = {
        name: value for name in ReadSettings.model_fields if (value := getattr(arguments, name)) is not None
    }
    settings, earlier = parse(ReadSettings, flags, "the flags"), None
    if arguments.earlier is not None:
        with naming(arguments.earlier):
            earlier = read_snapshot(arguments.earlier).snapshot
    paths: list[Path] = arguments.snapshot
    if len(paths) > 1:
        return read_snapshot(paths, settings, earlier)
    with naming(paths[0]):
        return read_snapshot(paths[0], settings, earlier)


def flagged_options(arguments: Namespace) -> dict[str, Any]:
    """Those that the flags give in place of the request's."""
    given = {
        option: value
        for flag, option in _FLAGS.items()
        if (value := getattr(arguments, flag, None)) is not None
    }
    parse(Request, {"events": [], "options": given}, "the flags")
    return given


def load_request(arguments: Namespace) -> Any:
    """As parsed JSON, with the flags' options in it."""
    data = load_json(arguments.request)
    given = flagged_options(arguments)
    if given and isinstance(data, dict) and isinstance(options := data.get("options") or {}, dict):
        data["options"] = options | given
    return data


def load_inputs(arguments: Namespace, record: type[S]) -> Inputs[S]:
    if bool(arguments.snapshot) == (arguments.based_on is not None):
        raise invalid("", "Give a snapshot and a request, or --based-on FOLDER and a request.")
    data = load_request(arguments)  # first, since a snapshot may take a while
    loaded, basis = load_saved(arguments.based_on) if arguments.based_on else (load_snapshot(arguments), None)
    with naming(arguments.request):
        scenario, warnings = read_scenario(data, record, loaded.snapshot, basis is not None)
    return Inputs(loaded.snapshot, scenario, basis, [*loaded.warnings, *warnings])


def read_scenario(data: Any, record: type[S], snapshot: Snapshot, has_basis: bool) -> tuple[S, list[str]]:
    data, warnings = tidy_request(data, snapshot)
    scenario = parse(record, data, "the request")
    if scenario.based_on is not None and not has_basis:
        raise invalid(
            "/based_on",
            "based_on names a plan in a service. Post the request there, or keep the earlier plan with "
            "`solve --save FOLDER` and give --based-on FOLDER in place of the snapshot.",
        )
    if scenario.network not in (None, snapshot.name):
        warnings.append(
            f"The request is for {show(scenario.network)}, but the snapshot is {show(snapshot.name)}."
        )
    return scenario, warnings


def save(folder: Path, problem: Problem, plan: Plan) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, record in {"snapshot": problem.snapshot, "request": problem.request, "plan": plan}.items():
        (folder / f"{name}.json").write_text(record.model_dump_json(), encoding="utf-8")


def load_saved(folder: Path) -> tuple[Loaded, Basis]:
    data = {name: load_json(folder / f"{name}.json") for name in ("snapshot", "request", "plan")}
    with naming(folder):
        snapshot = parse(Snapshot, data["snapshot"], "snapshot.json")
        check_snapshot(snapshot)
        basis = Basis(parse(Request, data["request"], "request.json"), parse(Plan, data["plan"], "plan.json"))
        calls = {call.id for vessel in snapshot.vessels for call in vessel.calls}
        made = {call.id for voyage in basis.plan.vessels for call in voyage.calls if not call.extra}
        if calls != made.union(*(voyage.omitted for voyage in basis.plan.vessels)):
            raise invalid(
                "", "plan.json is not a plan for snapshot.json. Write the folder again with --save."
            )
    return Loaded(snapshot, []), basis


def check_output(path: Path, *suffixes: str) -> None:
    """Before a long search, not after it."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise invalid("", f"{path}: the name must end in {' or '.join(suffixes)}. Rename it.")
    if not path.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path.parent))
