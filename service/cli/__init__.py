"""The makeway command. Each subcommand imports only what it needs, so that `solve` starts quickly."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from service.cli.arguments import parse_arguments
from solver.errors import InvalidInput, MakewayError
from solver.prepare.guesses import printable


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a terminal's code page may lack a port's name
    module, function = arguments.run.split(":")
    try:
        status: int | None = getattr(import_module(f"service.cli.{module}"), function)(arguments)
        sys.stdout.flush()
    except InvalidInput as error:
        every = arguments.command == "validate"
        return _fail(2, *([fault.detail for fault in error.faults] if every else [str(error)]))
    except MakewayError as error:
        return _fail(1, str(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again at exit
        return 141
    except OSError as error:
        return _fail(2, f"{error.filename or 'A file'}: {error.strerror or error}. Check the path.")
    except KeyboardInterrupt:
        return 130
    return status or 0


def _fail(status: int, *lines: str) -> int:
    for line in lines:
        print(f"makeway: {printable(line)}", file=sys.stderr)
    return status
