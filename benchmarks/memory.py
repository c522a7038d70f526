"""Peak memory at two sizes under one setting. In this input, half of all subjects are in one set."""

from .extraction import ITEMS, compile_kernels, every_set
from .inputs import Inputs
from .measuring import require_equal

SETTING = "256m"


def run(inputs: Inputs) -> None:
    compile_kernels(inputs)
    expected: dict[int, str] = {}
    for engine in ("local", "spark"):
        for order, make in (("in order", inputs.dump), ("shuffled", inputs.shuffled)):
            runs = {
                items: every_set(inputs, make(items), "--engine", engine, "--memory", SETTING)
                for items in (inputs.scaled(ITEMS // 10), inputs.scaled(ITEMS))
            }
            for items, one in runs.items():
                require_equal(one.output, expected.setdefault(items, one.output), f"{engine}, {order}")
            small, large = runs.values()
            print(
                f"| {engine}, lines {order} | {small} | {large} | {large.peak / small.peak:.1f}x the memory |",
                flush=True,
            )
