import argparse
import tempfile
from pathlib import Path

from . import archive, extraction, lattice, memory, overlap, store
from .inputs import Inputs

PARTS = {
    "extract": extraction.plain,
    "packed": extraction.packed,
    "memory": memory.run,
    "hasse": lattice.against_the_paper,
    "scale": lattice.at_scale,
    "load": store.against_plain_cypher,
    "closure": overlap.closure,
    "subsets": overlap.subsets,
    "lookup": archive.look_up,
    "add": archive.adding,
    "full": store.at_full_size,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks", description="Run each of ours beside its baseline.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default: all but full")
    parser.add_argument("--generator", type=Path, default=Path("../shared/tools/wikidata_shape.py"))
    parser.add_argument(
        "--work", type=Path, default=Path(tempfile.gettempdir(), "kglattice-bench"), help="keeps the input"
    )
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies every size")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    if not given.generator.exists():
        parser.error(f"there is no generator at {given.generator}; pass --generator PATH")
    inputs = Inputs(given.generator.absolute(), given.work.absolute(), given.scale)
    print("All input is synthetic. Memory is the peak of a command and its child processes.", flush=True)
    for name in given.parts or [name for name in PARTS if name != "full"]:
        PARTS[name](inputs)


if __name__ == "__main__":
    main()
