"""The peak memory of `extract` at two sizes under one setting. In this input, half of all subjects are in one set."""

from .extraction import ITEMS, compile_kernels, extract
from .inputs import Inputs
from .measuring import print_row, require

SETTING = "256m"


def run(inputs: Inputs) -> None:
    """Measure each engine on ordered and on shuffled lines, and check that all four agree."""
    compile_kernels(inputs)
    first_results: dict[int, object] = {}  # by the number of items
    for engine in ("local", "spark"):
        for order, dump_of in (("in order", inputs.dump), ("shuffled", inputs.shuffled)):
            runs = []
            for items in (inputs.scaled(ITEMS // 10), inputs.scaled(ITEMS)):
                measured = extract(inputs, dump_of(items), "--engine", engine, "--memory", SETTING)
                result = measured.output | {"engine": ""}  # the only field that may differ
                first_results.setdefault(items, result)
                require(result == first_results[items], f"{engine}, {order}")
                runs.append(measured)
            small, large = runs
            print_row(f"{engine}, lines {order}", small, large, f"{large.peak / small.peak:.1f}x the memory")
