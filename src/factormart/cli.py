"""The `factormart` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import importlib
import io
import sys
from collections.abc import Sequence

from factormart import __version__
from factormart.errors import UserError
from factormart.i18n import add_language_argument, speaking

COMMANDS = {
    "backtest": ("factormart.strategies.backtest_command", "walk a strategy through the past"),
    "build": ("factormart.engine.command", "build or update the warehouse"),
    "check": ("factormart.check.command", "say what the input holds, what is wrong and what it can feed"),
    "compare": ("factormart.compare.command", "show our factors beside a vendor's"),
    "dashboard": ("factormart.dashboard.command", "open the warehouse in Apache Superset"),
    "demo-data": ("factormart.demo.command", "write a synthetic market"),
    "fetch": ("factormart.fetch.command", "download prices and statements into a folder"),
    "optimize": ("factormart.strategies.optimize_command", "turn a strategy into a list of trades"),
    "publish": ("factormart.publish.command", "copy the marts to a folder or to PostgreSQL"),
    "report": ("factormart.report.command", "write the warehouse as one HTML page"),
}
TRANSLATED = ("backtest", "build", "check", "compare", "dashboard", "report")
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        # A Windows code page cannot show every name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        args = _parser(arguments).parse_args(arguments)
        with speaking(getattr(args, "lang", None)):
            return int(args.run(args))
    except (UserError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="factormart", description="The open equity factor warehouse.")
    parser.add_argument("--version", action="version", version=f"factormart {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (module_name, summary) in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        # Only the chosen command pays for its imports.
        if name in arguments[:1]:
            module = importlib.import_module(module_name)
            module.add_arguments(command)
            if name in TRANSLATED:
                add_language_argument(command)
            command.set_defaults(run=module.run)
    return parser
