"""The `gearlib` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from importlib.metadata import version

from gearlib.cli import design, verify
from gearlib.errors import GearError

COMMANDS = (design, verify)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a subcommand. What cannot be built or read ends in a message and exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows has a code page with no π.
            stream.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="gearlib", description="Noncircular gears.")
    parser.add_argument("--version", action="version", version=version("gearlib"))
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS:
        command.add_parser(subparsers)
    options = parser.parse_args(arguments)
    try:
        return options.run(options)
    except GearError as error:
        print(f"gearlib: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        sys.stdout = io.StringIO()  # Nothing is left for the interpreter to flush at exit.
        return 141
