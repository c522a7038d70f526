"""The command line of the benchmarks. Each part prints rows of a table, as docs/performance.md has them."""

import argparse
import tempfile
from pathlib import Path

from . import archive, extraction, findings, lattice, memory, overlap, profile, shape, store, syntaxes, values
from .forecasts import record
from .inputs import Inputs
from .schema import estimates, groups
from .week import loads, own_server, questions, rules

PARTS = {
    "shape": shape.run,
    "extract": extraction.plain,
    "packed": extraction.packed,
    "syntaxes": syntaxes.run,
    "profile": profile.run,
    "memory": memory.run,
    "hasse": lattice.against_the_paper,
    "scale": lattice.at_scale,
    "findings": findings.run,
    "values": values.run,
    "groups": groups.run,
    "estimates": estimates.run,
    "load": store.against_plain_cypher,
    "closure": overlap.closure,
    "subsets": overlap.subsets,
    "lookup": archive.look_up,
    "add": archive.adding,
    "sizes": archive.sizes,
}
DEFAULT_PARTS = list(PARTS)
PARTS |= {
    "week": loads.run,
    "week-all": loads.keeping_all,
    "week-rules": rules.run,
    "engines": loads.engines,
    "questions": questions.run,
    "own-server": own_server.run,
    "forecasts": record.run,
}


def main() -> None:
    """Run the parts that the command line names."""
    parser = argparse.ArgumentParser(prog="benchmarks", description="Run each of ours beside its baseline.")
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default: those before week"
    )
    parser.add_argument(
        "--work", type=Path, default=Path(tempfile.gettempdir(), "kglattice-bench"), help="keeps the input"
    )
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies every size")
    parser.add_argument("--against", metavar="COMMIT", help="an earlier kglattice, for week and questions")
    arguments = parser.parse_args()
    unknown = set(arguments.parts) - set(PARTS)
    if unknown:
        parser.error(f"there is no part {min(unknown)}")
    inputs = Inputs(arguments.work.absolute(), arguments.scale, arguments.against)
    if arguments.parts not in (["forecasts"], ["estimates"]):
        print("Timed input is synthetic, or made of copies. Memory is the peak of a command and its child processes.")
    for name in arguments.parts or DEFAULT_PARTS:
        PARTS[name](inputs)


if __name__ == "__main__":
    main()
