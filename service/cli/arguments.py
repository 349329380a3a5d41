"""Every subcommand's arguments."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn, get_args

from solver.formats.settings import ReadSettings
from solver.model.messages import Audience
from solver.prepare.guesses import printable

_SNAPSHOT = "JSON, a workbook, a DCSA feed, or CSV files: listed, in a folder or zipped"
_Command = Callable[[str, str, str], argparse.ArgumentParser]  # from its name, function and help


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"makeway: {printable(message)}. See `{self.prog} --help`.\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version  # slow to import

        print(f"makeway {version('makeway')}")
        parser.exit()


class _Server(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        namespace.server, namespace.run = values, "remote:solve"


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    root = _Parser(
        prog="makeway", description="Gets a container carrier's fleet back on schedule.", allow_abbrev=False
    )
    root.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, run: str, about: str) -> argparse.ArgumentParser:
        one = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        one.set_defaults(command=name, run=run)
        return one

    demo = command("demo", "demo:demo", "Start the embedded service, and recover the example over HTTP.")
    demo.add_argument("--exit", action="store_true", help="stop afterwards, rather than keep serving")
    demo.add_argument("--port", type=int, help="default: 8000, or a free one")

    solve = command("solve", "solve:solve", "Find a recovery plan, here or with --server.")
    _scenario(solve, "REQUEST", "JSON, as for POST /disruptions")
    solve.add_argument("--method", choices=["hea", "wait"], help="in place of the request's")
    solve.add_argument(
        "--server",
        action=_Server,
        metavar="URL",
        help="have this service solve it; the key is MAKEWAY_API_KEY",
    )
    _outputs(solve)
    _reading(solve)

    _on_saved_plans(command)

    study = command("study", "study:study", "Solve a disruption for each value of a sweep, with no server.")
    _scenario(study, "STUDY", "JSON, as for POST /studies")
    study.add_argument("--csv", type=Path, metavar="FILE", help="write the table")
    study.add_argument("--plot", type=Path, metavar="FILE", help="write the plot, as .svg")
    _reading(study)

    validate = command("validate", "files:validate", "Check a snapshot, and list its faults or warnings.")
    validate.add_argument("snapshot", type=Path, nargs="+", metavar="SNAPSHOT", help=_SNAPSHOT)
    validate.add_argument("--request", type=Path, metavar="FILE", help="also check this request or study")
    _reading(validate)

    convert = command("convert", "files:convert", "Write a snapshot in normal form.")
    convert.add_argument("snapshot", type=Path, nargs="+", metavar="SNAPSHOT", help=_SNAPSHOT)
    convert.add_argument(
        "output",
        metavar="OUTPUT",
        help=".json, .xlsx, .zip, a folder for CSV files, or - for JSON on standard output",
    )
    _workbook_format(convert)
    _reading(convert)

    serve = command("serve", "servers:serve", "Run the API. Settings come from MAKEWAY_* variables.")
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    command("worker", "servers:worker", "Run a Celery worker.")
    command("migrate", "servers:migrate", "Bring the database's schema up to date.")
    prune = command("prune", "prune:prune", "Remove old drafts from the database.")
    prune.add_argument("--older-than", type=float, metavar="DAYS", help="default: MAKEWAY_KEEP_DRAFTS_DAYS")
    prune.add_argument("--dry-run", action="store_true", help="say what would go, and remove nothing")
    _on_the_database(command)
    if argv and argv[0] in commands.choices:
        return commands.choices[argv[0]].parse_intermixed_args(argv[1:])  # flags may stand between files
    return root.parse_args(argv)


def _scenario(command: argparse.ArgumentParser, name: str, about: str) -> None:
    command.add_argument("snapshot", type=Path, nargs="*", metavar="SNAPSHOT", help=_SNAPSHOT)
    command.add_argument("request", type=Path, metavar=name, help=about)
    command.add_argument(
        "--based-on",
        type=Path,
        metavar="FOLDER",
        help="in place of SNAPSHOT: re-plan from what `solve --save` wrote",
    )
    _search(command)


def _search(command: argparse.ArgumentParser) -> None:
    _json(command)
    command.add_argument(
        "--time-limit", type=float, metavar="S", help="seconds a plan, in place of the request's"
    )
    command.add_argument("--seed", type=int, metavar="N", help="in place of the request's")
    command.add_argument("--threads", type=int, metavar="N", help="cores a search, in place of the request's")


def _json(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print the result alone, as JSON")


def _outputs(command: argparse.ArgumentParser) -> None:
    command.add_argument("--all", action="store_true", help="list every decision, action and changed vessel")
    command.add_argument(
        "--save",
        type=Path,
        metavar="FOLDER",
        help="write plan.json, what it was solved on, and what its orders need",
    )
    command.add_argument(
        "--export",
        type=Path,
        metavar="FILE",
        action="append",
        default=[],
        help="write the plan as .xlsx, .csv, or .json for DCSA; may be repeated",
    )
    _workbook_format(command)


def _workbook_format(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--format",
        choices=["long-range"],
        help="write the .xlsx file as a long-range schedule: a sheet a service, a row a voyage",
    )


def _on_saved_plans(command: _Command) -> None:
    def on_folder(name: str, run: str, about: str) -> argparse.ArgumentParser:
        one = command(name, run, about)
        one.add_argument("folder", type=Path, metavar="FOLDER", help="a plan, as `--save` wrote it")
        return one

    overrule = on_folder(
        "overrule", "overruling:overrule", "Pin one of a saved plan's decisions, and re-plan."
    )
    overrule.add_argument("decision", metavar="DECISION", help="its id")
    overrule.add_argument("verdict", choices=["keep", "dont"], help="hold to it, or do without it")
    alternative = on_folder(
        "alternative", "overruling:alternative", "Solve one of a saved plan's alternatives."
    )
    alternative.add_argument("name", metavar="NAME", help="such as speed, or lowest_co2")
    for solving in (overrule, alternative):
        _search(solving)
        _outputs(solving)

    compare = on_folder("compare", "overruling:compare", "Say what a saved plan does otherwise than another.")
    compare.add_argument("other", type=Path, metavar="OTHER", help="the folder of the other plan")
    compare.add_argument("--all", action="store_true", help="list every difference")
    _json(compare)

    orders = on_folder(
        "orders", "sending:orders", "Write a saved plan's messages to ships, ports or customers."
    )
    orders.add_argument("--to", choices=get_args(Audience), default="vessel", help="default: %(default)s")
    orders.add_argument("--recipient", metavar="ID", help="only the message for this one")
    orders.add_argument(
        "--export",
        type=Path,
        metavar="FILE",
        action="append",
        default=[],
        help="write them as .txt, .xlsx or .json; may be repeated",
    )
    standing = on_folder("standing", "sending:standing", "List the omissions, moves and hires that stand.")
    for marked in (orders, standing):
        marked.add_argument(
            "--since",
            type=Path,
            metavar="FOLDER",
            help="the plan that was sent last; default: the one followed",
        )
        _json(marked)


def _on_the_database(command: _Command) -> None:
    settings = "The database is the one that the MAKEWAY_* variables name."
    adopt = command("adopt", "adopting:adopt", f"Put a stored plan in force. {settings}")
    adopt.add_argument("plan", metavar="PLAN_ID")
    adopt.add_argument("--by", metavar="NAME", help="who adopts it")
    adopt.add_argument("--note", metavar="TEXT", help="kept with the adoption")
    adopt.add_argument("--webhook-url", metavar="URL", help="in place of the plan's")
    adopt.add_argument("--force", action="store_true", help="even over a plan that it takes no account of")
    _json(adopt)
    networks = command(
        "networks", "adopting:networks", f"List the networks and their plans in force. {settings}"
    )
    networks.add_argument("name", nargs="?", metavar="NAME", help="show this one, with its adoptions")
    _json(networks)


def _reading(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("reading the snapshot")
    group.add_argument(
        "--earlier", type=Path, metavar="SNAPSHOT", help="supplies what a DCSA feed or a set of tables lacks"
    )
    for name, field in ReadSettings.model_fields.items():
        flag, about = f"--{name.replace('_', '-')}", (field.description or "").replace("%", "%%")
        if field.annotation is bool:
            group.add_argument(flag, action="store_true", default=None, help=about)
        else:
            group.add_argument(flag, choices=_choices(field.annotation) or None, help=about)


def _choices(annotation: Any) -> list[str]:
    """The values of a Literal, optional or not."""
    return (
        [annotation]
        if isinstance(annotation, str)
        else [c for part in get_args(annotation) for c in _choices(part)]
    )
