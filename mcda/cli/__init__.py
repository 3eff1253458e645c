"""The ``mcda`` command. Results go to standard output, notes to standard error; bad input exits 2."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence

from mcda import __version__
from mcda.cli import app, apply, audit, compare, project, report
from mcda.cli.output import say
from mcda.errors import InputError, NotApplicableError

COMMANDS = app, project, apply, compare, audit, report


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    usual = warnings.showwarning
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
    try:
        arguments.run(arguments)
    except (InputError, NotApplicableError) as error:
        setting = getattr(error, "setting", None)
        flag = f" (--{setting.replace('_', '-')})" if setting in vars(arguments) and setting else ""
        say(f"error: {error}{flag}")
        return 2
    except BrokenPipeError:  # as in "mcda project ... | head"
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    finally:
        warnings.showwarning = usual
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="mcda", description="Supervised projections, with their evidence.")
    parser.add_argument("--version", action="version", version=f"mcda-explorer {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in COMMANDS:
        command = commands.add_parser(
            module.__name__.rpartition(".")[2], help=module.__doc__, description=module.__doc__
        )
        command.set_defaults(run=module.run)
        module.add_flags(command)
    return parser
