"""`kglattice extract` against SQL, and against merely unpacking."""

from pathlib import Path

from .baselines import fingerprint, sets_by_duckdb, sets_by_spark_sql
from .inputs import Inputs
from .measuring import KGLATTICE, Run, measure, measure_function, report, require_equal, warm

ITEMS = 1_000_000


def extract(inputs: Inputs, path: Path, *options: str) -> Run:
    return measure([*KGLATTICE, "extract", warm(path), "--json", *options], {"KGLATTICE_HOME": inputs.work / "home"})


def every_set(inputs: Inputs, path: Path, *options: str) -> Run:
    run = extract(inputs, path, "--limit", "0", *options)
    return run._replace(output=fingerprint((one["properties"], one["subjects"]) for one in run.output["largest"]))


def compile_kernels(inputs: Inputs) -> None:
    extract(inputs, inputs.dump(inputs.scaled(ITEMS // 10)), "--engine", "local")


def plain(inputs: Inputs) -> None:
    compile_kernels(inputs)
    dump = inputs.dump(inputs.scaled(ITEMS))
    for engine, name, baseline in (("local", "DuckDB SQL", sets_by_duckdb), ("spark", "Spark SQL", sets_by_spark_sql)):
        ours, theirs = extract(inputs, dump, "--engine", engine), measure_function(baseline, dump)
        fetching, expected = theirs.output
        require_equal(every_set(inputs, dump, "--engine", engine).output, expected, name)
        report(f"extract, --engine {engine}", ours, name, theirs._replace(seconds=theirs.seconds - fetching))


def packed(inputs: Inputs) -> None:
    items = inputs.scaled(ITEMS)
    expected = extract(inputs, inputs.dump(items), "--engine", "local").output
    for tool in ("gzip", "bzip2"):
        path = inputs.packed(items, tool)
        ours = extract(inputs, path, "--engine", "local")
        require_equal(ours.output, expected, path.name)
        report(f"extract of {path.suffix}", ours, f"{tool} -dc", measure([tool, "-dc", path], discard=True))
