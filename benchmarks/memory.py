"""Peak memory at two sizes under one setting. In this input, half of all subjects are in one set."""

from .extraction import ITEMS, compile_kernels, extract
from .inputs import Inputs
from .measuring import require_equal

SETTING = "256m"


def run(inputs: Inputs) -> None:
    compile_kernels(inputs)
    expected: dict[int, object] = {}
    for engine in ("local", "spark"):
        for order, make in (("in order", inputs.dump), ("shuffled", inputs.shuffled)):
            runs = {
                items: extract(inputs, make(items), "--engine", engine, "--memory", SETTING)
                for items in (inputs.scaled(ITEMS // 10), inputs.scaled(ITEMS))
            }
            for items, one in runs.items():
                require_equal(
                    found := one.output | {"engine": ""}, expected.setdefault(items, found), f"{engine}, {order}"
                )
            small, large = runs.values()
            print(
                f"| {engine}, lines {order} | {small} | {large} | {large.peak / small.peak:.1f}x the memory |",
                flush=True,
            )
