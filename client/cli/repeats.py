"""Finds the options that take one value and were given several, of which the parser silently keeps the last."""

from collections import Counter
from typing import Any


def repeated_options(command: Any, arguments: list[str]) -> list[str]:
    """The names of such options in the arguments of Typer's top-level `command`."""
    times_given: Counter[str] = Counter()
    remaining = iter(arguments)
    for argument in remaining:
        if argument == "--":
            break
        if argument in getattr(command, "commands", {}):
            command = command.commands[argument]
            continue
        name, has_value, _ = argument.partition("=")
        option = next((known for known in command.params if name.startswith("-") and name in known.opts), None)
        if option is None or option.is_flag:
            continue
        if not has_value:
            next(remaining, None)
        if not option.multiple:
            times_given[option.opts[0]] += 1
    return [name for name, times in times_given.items() if times > 1]
