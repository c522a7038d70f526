"""`kglattice extract` against SQL, and against merely unpacking."""

from pathlib import Path

from .baselines.sets import fingerprint, sets_by_duckdb, sets_by_spark_sql
from .inputs import Inputs
from .measuring import Run, measure, measure_function, measure_kglattice, report, require, warm

ITEMS = 1_000_000


def extract(inputs: Inputs, path: Path, *options: str) -> Run:
    """Measure the whole command, on a file that is in the page cache."""
    return measure_kglattice(inputs.home, "extract", warm(path), *options)


def compile_kernels(inputs: Inputs) -> None:
    """Extract a small dump, so that no later timing includes compiling."""
    extract(inputs, inputs.dump(inputs.scaled(ITEMS // 10)), "--engine", "local")


def _fingerprint_of_sets(inputs: Inputs, path: Path, engine: str) -> str:
    rows = extract(inputs, path, "--limit", "0", "--engine", engine).output["largest"]
    return fingerprint((row["properties"], row["subjects"]) for row in rows)


def plain(inputs: Inputs) -> None:
    """Each engine on an unpacked dump, against SQL in DuckDB or in Spark."""
    compile_kernels(inputs)
    dump = inputs.dump(inputs.scaled(ITEMS))
    for engine, name, baseline in (("local", "DuckDB SQL", sets_by_duckdb), ("spark", "Spark SQL", sets_by_spark_sql)):
        ours = extract(inputs, dump, "--engine", engine)
        theirs = measure_function(baseline, dump)
        fetch_seconds, expected = theirs.output
        require(_fingerprint_of_sets(inputs, dump, engine) == expected, name)
        report(f"extract, --engine {engine}", ours, name, Run(theirs.seconds - fetch_seconds, theirs.peak))


def packed(inputs: Inputs) -> None:
    """The local engine on a packed dump, against the tool that only unpacks it."""
    items = inputs.scaled(ITEMS)
    expected = extract(inputs, inputs.dump(items), "--engine", "local").output
    for tool in ("gzip", "bzip2"):
        path = inputs.packed(items, tool)
        ours = extract(inputs, path, "--engine", "local")
        require(ours.output == expected, path.name)
        report(f"extract of {path.suffix}", ours, f"{tool} -dc", measure([tool, "-dc", path], discard=True))
