"""The peak memory of `extract` and of `profile` at two sizes under one setting. Half of all subjects are in one set."""

from collections.abc import Callable
from typing import Any

from .extraction import ITEMS, extract
from .inputs import Inputs
from .measuring import Run, print_row, require
from .profile import compile_profile_kernels, profile, same_rows

SETTING = "256m"


def run(inputs: Inputs) -> None:
    """Measure both commands."""
    compile_profile_kernels(inputs)
    _at_two_sizes(inputs, extract, _same_sets)
    _at_two_sizes(inputs, profile, same_rows)


def _at_two_sizes(inputs: Inputs, command: Callable[..., Run], agree: Callable[[Any, Any], bool]) -> None:
    """Measure a command with each engine on ordered and on shuffled lines, and check that all four agree."""
    first_results: dict[int, object] = {}  # by the number of items
    for engine in ("local", "spark"):
        for order, dump_of in (("in order", inputs.dump), ("shuffled", inputs.shuffled)):
            work = f"{command.__name__}, {engine}, lines {order}"
            runs = []
            for items in (inputs.scaled(ITEMS // 10), inputs.scaled(ITEMS)):
                measured = command(inputs, dump_of(items), "--engine", engine, "--memory", SETTING)
                first_results.setdefault(items, measured.output)
                require(agree(measured.output, first_results[items]), work)
                runs.append(measured)
            small, large = runs
            print_row(work, small, large, f"{large.peak / small.peak:.1f}x the memory")


def _same_sets(one: dict[str, Any], other: dict[str, Any]) -> bool:
    """Whether `extract` printed the same twice, but for the engine."""
    return one | {"engine": ""} == other | {"engine": ""}
