"""Declares a command with its options, and parses a command line."""

import difflib
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn

from xl_ldp.estimation.errors import InputError
from xl_ldp.version import __version__

Command = Callable[[Namespace], int | None]  # gives the exit status, unless that is 0
# The type and the help, by the usage: "-o --output FILE", or "INPUT" for the argument `file`.
Options = Mapping[str, tuple[type, str]]

FORCE: Options = {"--force": (bool, "Replace the output, unless it is an input.")}
_ACTIONS: dict[type, str] = {bool: "store_true", list: "append"}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        message = message.replace("the following arguments are required:", "Missing argument")
        raise InputError(f"{message}. See {self.prog} --help.")


_PARSER = _Parser("xl-ldp", description="Probabilities of default for low-default portfolios.")
_PARSER.add_argument("--version", action="version", version=f"xl-ldp {__version__}")
_COMMANDS = _PARSER.add_subparsers(title="commands", metavar="COMMAND", required=True)


def command(options: Options) -> Callable[[Command], Command]:
    """The function's name is the command's, and its docstring the help."""

    def declare(function: Command) -> Command:
        name, about = function.__name__.replace("_", "-"), function.__doc__
        parser = _COMMANDS.add_parser(name, help=about, description=about, allow_abbrev=False)
        known = []
        for usage, (kind, text) in options.items():
            flags = [word for word in usage.split() if word.startswith("-")]
            how: dict[str, Any] = {"action": _ACTIONS[kind]} if kind in _ACTIONS else {"type": kind}
            if (value := usage.split()[-1]) not in flags:
                how["metavar"] = value
            parser.add_argument(*flags or ["file"], help=text.replace("%", "%%"), **how)
            known += flags
        parser.set_defaults(command=function, parser=parser, flags=known)
        return function

    return declare


def parsed(arguments: Sequence[str]) -> Namespace:
    given, unknown = _PARSER.parse_known_args(arguments or ["--help"])
    if unknown:
        near = difflib.get_close_matches(unknown[0].partition("=")[0], given.flags, 1)
        advice = f" (did you mean {near[0]}?)" if near else ""
        given.parser.error(f"No such option or argument: {unknown[0]}{advice}")
    return given
