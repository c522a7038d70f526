"""Extracts and loads the weeks, with the time of each stage, and checks what was stored against the local engine."""

import re
import shutil
import sys
import threading
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from kglattice.client import connect, db, extract

from .. import extraction
from ..inputs import Inputs
from ..measuring import GIB, Run, measure, print_row, report, require, warm
from .setup import OURS, Program, dumps, earlier_program, new_home, weeks_home

_WEEKS = ("first week", "next week")
_STAGE = re.compile(r"^(.*) took ([\d.]+) s$", re.MULTILINE)
_VERSION_IN_LABEL = re.compile(r" (of |to )?\S*w[12]\S*( with w2)?")
_STORED_COUNTS = """
    MATCH (version:Version {graph: $graph})<-[held:IN_VERSION]-()
    RETURN version.name AS name, count(held) AS sets, sum(held.subjects) AS subjects ORDER BY name"""


class Load(NamedTuple):
    """A load's measurement, and in bytes the most that it added to the disk and what the home has after it."""

    run: Run
    peak_disk: int
    home_bytes: int


def measure_load(program: Program, home: Path, dump: Path, *options: object, **environment: object) -> Load:
    """Run `load`. The memory includes the home's Neo4j."""
    server = db.status(home=home).pid
    used = [shutil.disk_usage(home.parent).used]
    ended = threading.Event()

    def watch_disk() -> None:
        while not ended.wait(1):
            used.append(shutil.disk_usage(home.parent).used)

    threading.Thread(target=watch_disk, daemon=True).start()
    environment |= {"KGLATTICE_HOME": home, "KGLATTICE_DEBUG": 1}
    run = measure(
        [*program.command, "load", warm(dump), *options, "--json"], environment, servers=[server] * bool(server)
    )
    ended.set()
    return Load(run, max(used) - used[0], _bytes_in(home))


def compile_kernels(inputs: Inputs, program: Program) -> None:
    """Load two small versions, so that no timing includes compiling. A file in the work folder says that it is done."""
    done = inputs.work / f"compiled-{program.name}"
    options = ["--keep", "50%"] if program == OURS else []
    if program == OURS or not done.exists():
        with new_home(inputs.work / "server") as home:
            for dump in inputs.versions(2000):
                measure_load(program, home, dump, "--engine", "local", *options)
        done.touch()


def _load_both(program: Program, home: Path, inputs: Inputs, *options: str) -> list[Load]:
    return [measure_load(program, home, dump, *options) for dump in dumps(inputs)]


def run(inputs: Inputs) -> None:
    """Both weeks' loads with all defaults. With --against, that commit's too."""
    _, second = dumps(inputs)
    compile_kernels(inputs, OURS)
    with new_home(weeks_home(inputs), keep=True) as home:
        loads = _load_both(OURS, home, inputs)
        _print_loads(loads, home)
        _check(home, loads[0].run.output[0], second)
    if earlier := earlier_program(inputs):
        compile_kernels(inputs, earlier)
        with new_home(inputs.work / "server") as home:
            baselines = _load_both(earlier, home, inputs)
        for week, ours, theirs in zip(_WEEKS, loads, baselines, strict=True):
            figures = [[load.run.output[0][name] for name in ("subjects", "sets")] for load in (ours, theirs)]
            require(figures[0] == figures[1], week)
            report(f"the {week}", ours.run, earlier.name, theirs.run)


def keeping_all(inputs: Inputs) -> None:
    """Both weeks with all their statements."""
    compile_kernels(inputs, OURS)
    with new_home(inputs.work / "server") as home:
        print_row("With --keep all")
        _print_loads(_load_both(OURS, home, inputs, "--keep", "all"), home)


def engines(inputs: Inputs) -> None:
    """The first week's extraction on each engine."""
    first, _ = dumps(inputs)
    unpacking = measure([sys.executable, "-m", "isal.igzip", "-dc", warm(first)], discard=True)
    local, spark = (extraction.extract(inputs, first, "--engine", engine) for engine in ("local", "spark"))
    require(spark.output | {"engine": "local"} == local.output, "the two engines' figures")
    print_row(*(f"{local.output[figure]:,} {figure}" for figure in ("statements", "subjects", "sets")))
    report("extract, --engine local", local, "isal, to /dev/null", unpacking)
    report("extract, --engine spark", spark, "--engine local", local)


def _print_loads(loads: list[Load], home: Path) -> None:
    """A row for each stage, and a column for each load."""
    stages: list[Counter[str]] = [Counter() for _ in loads]
    for seconds_by_stage, load in zip(stages, loads, strict=True):
        for label, seconds in _STAGE.findall(load.run.log):
            seconds_by_stage[_VERSION_IN_LABEL.sub("", label)] += float(seconds)
        seconds_by_stage["In no named stage"] = load.run.seconds - seconds_by_stage.total()
    for label in dict.fromkeys(label for seconds_by_stage in stages for label in seconds_by_stage):
        print_row(label, *(f"{column[label]:.1f} s" if label in column else "" for column in stages))
    print_row("Whole command, with Neo4j's memory", *(load.run for load in loads))
    print_row("Most disk added", *(f"{load.peak_disk / GIB:.1f} GiB" for load in loads))
    print_row("The home afterwards", *(f"{load.home_bytes / GIB:.1f} GiB" for load in loads))
    print_row("Share of the statements kept", *(f"{load.run.output[0]['kept']:.1%}" for load in loads))
    for kind in ("versions", "statements"):
        sizes = (_bytes_in(folder) for folder in home.glob(f"graphs/*/{kind}/*"))
        print_row(f"A version's folder under {kind}/", f"{max(sizes) / 1e6:,.0f} MB")
    with connect(home=home) as kg:
        changes = kg.changes(limit=1)
    print_row(f"{len(changes.findings):,} findings", f"values compared on {changes.values.checked:.1%} of the subjects")


def _bytes_in(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def _check(home: Path, first_figures: dict[str, int], second: Path) -> None:
    """Neo4j must hold the first week's totals, and each set and count that the local engine finds in the second."""
    expected = extract(second, engine="local", home=home).lattice
    with connect(home=home) as kg:
        require(kg.lattice("w2") == expected, "the second week's sets")
        stored = [(row["sets"], row["subjects"]) for row in kg.query(_STORED_COUNTS)]
        totals = [(first_figures["sets"], first_figures["subjects"]), (len(expected), expected.subjects)]
        require(stored == totals, "the counts in Neo4j")
        changes = kg.changes(limit=1)
        kept = changes.stayed + changes.moved
        require([kept + changes.deleted, kept + changes.created] == [subjects for _, subjects in totals], "the diff")
        rare_set = expected.family[int(np.argmax(expected.family.sizes == 12))]
        require(kg.count(*rare_set).at_least == expected.at_least(*rare_set), "a count by traversal")
        (row,) = kg.query("MATCH ()-[edge:SUBSET_OF]->() RETURN count(edge) AS edges")
    print_row(f"{row['edges']:,} edges", f"{changes.moved:,} subjects moved", "the figures are the local engine's")
