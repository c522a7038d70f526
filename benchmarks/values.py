"""`diff` of two files as a whole command, against a script that parses both, canonicalises them and subtracts."""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from .inputs import Inputs
from .measuring import KGLATTICE, Run, measure, print_row, report, require

_CHECKOUT = Path(__file__).parent.parent
_RELEASES = _CHECKOUT.parent / "shared" / "data" / "releases"
_STEPS = {
    "schema.org 29.3 to 29.4": ("schemaorg", "29.3", "29.4"),
    "QUDT 3.1.10 to 3.1.11": ("qudt", "3.1.10", "3.1.11"),
}
_REPEATS = 5
_BASELINE = """
import lzma, sys
from pyoxigraph import CanonicalizationAlgorithm, Dataset, RdfFormat, parse

def read(path):
    dataset = Dataset(parse(lzma.open(path), RdfFormat.N_TRIPLES))
    dataset.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)

old, new = map(read, sys.argv[1:])
print(len(old - new) + len(new - old))
"""


def run(_: Inputs) -> None:
    """Time real releases, a first run after an install, and synthetic input of two sizes."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if _RELEASES.exists():
            _real_releases(folder)
            _first_run(folder)
        for title, write, size in (("Subjects", _write_records, 10_000), ("Items of a list", _write_list, 10_000)):
            small, large = (_diff(folder, *_pair(folder, write, times * size)) for times in (1, 10))
            idle = _diff(folder, *_pair(folder, write, 10))
            beyond_start = (large.seconds - idle.seconds) / (small.seconds - idle.seconds)
            ratios = f"{large.seconds / small.seconds:.1f}x as long; {beyond_start:.1f}x without the start"
            print_row(f"{title}, {10 * size:,} (synthetic)", large, f"{size:,}", small, ratios)


def _files(step: str) -> list[Path]:
    project, *versions = _STEPS[step]
    return [_RELEASES / project / f"{version}.nt.xz" for version in versions]


def _real_releases(folder: Path) -> None:
    for step in _STEPS:
        theirs = _median(lambda step=step: measure([sys.executable, "-c", _BASELINE, *_files(step)]))
        report(step, _diff(folder, *_files(step)), "pyoxigraph", theirs)


def _first_run(folder: Path) -> None:
    """Install this checkout as a user would, which compiles Python's modules and no kernel."""
    subprocess.run([sys.executable, "-m", "venv", folder / "installed"], check=True)
    programs = folder / "installed" / "bin"
    constraints = _CHECKOUT / "constraints.txt"
    subprocess.run([programs / "pip", "install", "--quiet", "--constraint", constraints, _CHECKOUT], check=True)
    command = [programs / "kglattice", "diff", *_files(next(iter(_STEPS)))]
    home = {"KGLATTICE_HOME": folder / "first-home"}
    first = measure(command, home, discard=True)
    report(
        "The first run after an install", first, "A later one", _median(lambda: measure(command, home, discard=True))
    )


def _diff(folder: Path, old: Path, new: Path) -> Run:
    """The plain command is timed, and one with --json shows that all values were compared."""
    command = [*KGLATTICE, "diff", old, new]
    home = {"KGLATTICE_HOME": folder / "home"}
    values = measure([*command, "--json"], home).output["values"]
    require(values["checked"] == 1 and values["added"], "every value is compared, and some changed")
    return _median(lambda: measure(command, home, discard=True))


def _median(measured: Callable[[], Run]) -> Run:
    runs = {run.seconds: run for run in (measured() for _ in range(_REPEATS))}
    return runs[statistics.median_low(runs)]


def _pair(folder: Path, write: Callable[[int, int], Sequence[str]], size: int) -> list[Path]:
    paths = [folder / f"{side}.ttl" for side in ("old", "new")]
    for edit, path in enumerate(paths):
        path.write_text("\n".join(["@prefix : <http://example.org/> .", *write(size, edit)]))
    return paths


def _write_records(subjects: int, edit: int) -> list[str]:
    """Six triples for each subject, two of them in a blank node. One subject in ten is edited."""
    return [
        f':s{n} a :C; :name "{n}"; :size {n}; :address [ :zip {n + edit * (n % 10 == 0)}; :city :c{n % 100} ] .'
        for n in range(subjects)
    ]


def _write_list(items: int, edit: int) -> list[str]:
    """One list, whose last item is edited."""
    return [":s :stops (", *(f":i{n}" for n in range(items - 1)), f":last{edit} ) ."]
