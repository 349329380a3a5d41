"""Describes what users build on: the routes, the commands, the settings and the library.

record.py runs this file on a release's checkout, so it imports nothing from tests/ or benchmarks/.
"""

import argparse
import inspect
import json
import re
import tempfile
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import get_args, get_origin, get_type_hints
from unittest.mock import patch

from pydantic import BaseModel

import makeway
import solver
from service.api.app import create_app
from service.api.backend import Backend
from service.cli.arguments import parse_arguments
from service.settings import Settings, SetupError

MANY_CORES = 1024
# Each is offered to every setting, to learn what it accepts. Nothing connects to them. Never remove one.
SAMPLES = [
    *("0", "0.1", "1", "2", "120", "256", "3600", "10000", "100000", "604800", "1,2"),
    *("debug", "INFO", "warning", "error", "~/makeway", "ops.example.com,10.1.0.0/16"),
    *("postgres://host/db", "postgresql://host/db", "postgresql+psycopg://host/db", "sqlite:////data/db"),
    *("redis://host:6379/0", "rediss://host:6379/0", "http://example.com", "https://example.com/makeway/"),
    "whsec_" + "A" * 22,  # 16 bytes, the shortest secret
]


def describe():
    surface = {"routes": routes(), "commands": commands(), "settings": settings(), "library": library()}
    return json.loads(json.dumps(surface, default=str))


def routes():
    with tempfile.TemporaryDirectory() as folder:
        backend = Backend(Settings(data_dir=Path(folder), api_keys=("key",)))
        try:
            return create_app(backend).openapi()
        finally:
            backend.close()


def commands():
    # parse_arguments keeps its parser to itself, so the parser is made to answer with itself.
    with patch.object(argparse.ArgumentParser, "parse_args", lambda parser, _: parser):
        return dict(_commands(parse_arguments([])))


def _commands(parser):
    flags, positionals = {}, []
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from _commands(command)
        elif action.option_strings:
            flags |= dict.fromkeys(action.option_strings, _argument(action))
        else:
            positionals.append(_argument(action))
    yield parser.prog, {"flags": flags, "positionals": positionals}


def _argument(action):
    return {
        "required": action.required and action.nargs != "*",  # Pythons differ on whether "*" is required
        "nargs": action.nargs,
        "repeats": isinstance(action, argparse._AppendAction),
        "type": getattr(action.type, "__name__", None),
        "default": action.default,
        "choices": action.choices and list(action.choices),
    }


class _EmptyEnvironment(Mapping):
    """Notes which variables are asked for."""

    def __init__(self):
        self.asked = []

    def __getitem__(self, name):
        self.asked.append(name)
        raise KeyError(name)

    def __iter__(self):
        return iter(())

    def __len__(self):
        return 0


def settings():
    """Each variable that is read, with its default on one imaginary machine and the samples it accepts."""
    environment = _EmptyEnvironment()
    with (
        patch("os.sched_getaffinity", lambda _: range(MANY_CORES), create=True),
        patch("platformdirs.user_data_path", lambda name: f"USER_DATA/{name}"),
    ):
        defaults = asdict(Settings.from_environment(environment))
    variables = {}
    for name in environment.asked:
        default = defaults[name.removeprefix("MAKEWAY_").lower()]
        accepted = [sample for sample in SAMPLES if _accepts(name, sample)]
        variables[name] = {"default": default, "accepts": accepted}
    # The solver has no Settings, and reads its variables where it needs them.
    for path in sorted(Path(solver.__file__).parent.rglob("*.py")):
        for name in re.findall(r'"(MAKEWAY_\w+)"', path.read_text(encoding="utf-8")):
            variables.setdefault(name, {"default": None, "accepts": []})
    return variables


def _accepts(variable, text):
    with_a_database = {"MAKEWAY_DATABASE_URL": "postgresql://host/db"}  # a broker is refused without one
    try:
        Settings.from_environment(with_a_database | {variable: text})
    except SetupError:
        return False
    return True


def library():
    """The first release had only `solver`, so its names stand bare."""
    members = {name: getattr(solver, name) for name in solver.__all__}
    for name in makeway.__all__:
        member = members[f"makeway.{name}"] = getattr(makeway, name)
        members |= {f"makeway.{name}.{method}": function for method, function in _methods(member)}
    return {name: _member(member) for name, member in members.items()}


def _methods(member):
    """The public ones that a class of the package defines itself."""
    if not inspect.isclass(member) or not member.__module__.startswith("makeway."):
        return []
    functions = [(name, value) for name, value in vars(member).items() if inspect.isfunction(value)]
    return [(name, function) for name, function in functions if not name.startswith("_")]


def _member(member):
    if not inspect.isclass(member):
        return {"signature": _signature(member)}
    described = {"bases": [base.__name__ for base in member.__mro__ if _is_public(base)]}
    if issubclass(member, BaseModel):
        described["fields"] = member.model_json_schema(by_alias=False)
    elif inspect.isfunction(member.__init__):
        described["signature"] = _signature(member.__init__)
    return described


def _is_public(base):
    return base.__name__ in (*solver.__all__, *makeway.__all__) or base in (Exception, BaseModel)


def _signature(function):
    hints = _hints(function, {})
    parameters = {}
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        gathers = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        has_default = parameter.default is not parameter.empty
        parameters[parameter.name] = {
            "place": None if parameter.kind is parameter.KEYWORD_ONLY else place,
            "by_name": parameter.kind is not parameter.POSITIONAL_ONLY,
            "required": not has_default and not gathers,
            "default": repr(parameter.default) if has_default else None,
            "types": sorted(set(_type_names(hints.get(parameter.name)))),
        }
    return {"parameters": parameters, "returns": sorted(set(_type_names(hints.get("return"))))}


def _hints(function, stand_ins):
    """A type that is imported only for checking counts by its name."""
    try:
        return get_type_hints(function, localns=stand_ins)
    except NameError as error:
        return _hints(function, stand_ins | {error.name: type(error.name, (), {})})


def _type_names(annotation):
    """The types that an annotation mentions, without their modules, which are free to move."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if isinstance(annotation, list):  # a Callable's parameters
        parts = annotation
    elif inspect.isclass(named := origin or annotation) and not named.__name__.startswith("Union"):
        yield named.__name__
    for part in parts:
        yield from _type_names(part)


if __name__ == "__main__":
    print(json.dumps(describe()))
