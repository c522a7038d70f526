"""`kglattice profile` against `extract`, against the same profile in SQL, and against sheXer."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .baselines.profiles import profile_by_duckdb, shapes_by_shexer
from .baselines.sets import fingerprint
from .extraction import ITEMS, compile_kernels, extract
from .inputs import Inputs
from .measuring import Run, measure_function, measure_kglattice, print_row, report, require, warm
from .synthetic.vocabulary import INSTANCE_OF, IRIS, TYPE

SHEXER_ITEMS = 50_000  # which take it about a minute

_LOCAL = ("--engine", "local")
_VALUES = ("--values", "rdf:type", "--multiplicity")


def profile(inputs: Inputs, path: Path, *options: str) -> Run:
    """Measure the whole command, on a file that is in the page cache. The output is the profile, as rows."""
    measured = measure_kglattice(inputs.home, "profile", warm(path), *options)
    return measured._replace(output=_as_rows(measured.output))


def compile_profile_kernels(inputs: Inputs) -> None:
    """`compile_kernels`, with those that read values too."""
    compile_kernels(inputs)
    small_dump = inputs.dump(inputs.scaled(ITEMS // 10))
    profile(inputs, small_dump, *_LOCAL)
    extract(inputs, small_dump, *_LOCAL, *_VALUES)


def same_rows(one: dict[str, list[Any]], other: dict[str, list[Any]]) -> bool:
    """Whether two profiles have the same rows, in any order."""
    return all(fingerprint(one[name]) == fingerprint(other[name]) for name in one | other)


def run(inputs: Inputs) -> None:
    """Measure on the dump of the part `extract`. sheXer gets a smaller one."""
    compile_profile_kernels(inputs)
    dump = inputs.dump(inputs.scaled(ITEMS))
    sets_only = extract(inputs, dump, *_LOCAL)
    triples = sets_only.output["statements"]
    ours = profile(inputs, dump, *_LOCAL)
    report("profile, --engine local", ours, "extract", sets_only)

    sets_on_spark = extract(inputs, dump, "--engine", "spark")
    on_spark = profile(inputs, dump, "--engine", "spark")
    require(same_rows(on_spark.output, ours.output), "Spark's profile")
    report("profile, --engine spark", on_spark, "extract", sets_on_spark)

    # By rdf:type the dump has two classes, as Wikidata has few. Its hundreds of classes are values of wdt:P31.
    _against_sql(dump, ours, "rdf:type", IRIS[TYPE])
    _against_sql(dump, profile(inputs, dump, *_LOCAL, "--class-property", "wdt:P31"), "wdt:P31", IRIS[INSTANCE_OF])
    _against_shexer(inputs, ours, triples)

    with_values = extract(inputs, dump, *_LOCAL, *_VALUES)
    require(with_values.output["subjects"] == sets_only.output["subjects"], "the subjects, with values")
    _report_rates(f"extract {' '.join(_VALUES)}", with_values, triples, "extract", sets_only, triples)


def _against_sql(dump: Path, ours: Run, property_name: str, class_property: str) -> None:
    theirs = measure_function(profile_by_duckdb, warm(dump), class_property)
    require(same_rows(ours.output, theirs.output), f"DuckDB SQL, by {property_name}")
    report(f"profile of {len(_class_sizes(ours)):,} classes by {property_name}", ours, "DuckDB SQL", theirs)


def _against_shexer(inputs: Inputs, whole: Run, whole_triples: int) -> None:
    """sheXer's rate on a smaller dump, against ours on the whole one, and on that same one with its start-up."""
    if find_spec("shexer") is None:
        print_row("profile", whole, "sheXer", "skipped, since it is not installed", "`make bench` installs it")
        return
    dump = inputs.dump(inputs.scaled(SHEXER_ITEMS))
    triples = extract(inputs, dump, *_LOCAL).output["statements"]
    ours = profile(inputs, dump, *_LOCAL)
    theirs = measure_function(shapes_by_shexer, dump)
    require(theirs.output == _class_sizes(ours), "the sizes of sheXer's classes")
    baseline = f"sheXer, on {triples:,}"
    _report_rates(f"profile of {whole_triples:,} triples", whole, whole_triples, baseline, theirs, triples)
    _report_rates(f"profile of {triples:,} triples", ours, triples, baseline, theirs, triples)


def _report_rates(work: str, ours: Run, our_triples: int, baseline: str, theirs: Run, their_triples: int) -> None:
    """Print a row with both measurements, their rates, and the ratio of those."""
    our_rate = our_triples / ours.seconds / 1e6
    their_rate = their_triples / theirs.seconds / 1e6
    print_row(
        work,
        f"{ours}, {our_rate:.3g} M triples a second",
        baseline,
        f"{theirs}, {their_rate:.3g} M triples a second",
        f"{our_rate / their_rate:.2f}x the rate",
    )


def _class_sizes(measured: Run) -> list[int]:
    """The number of members of each class, largest first, without the untyped."""
    return [subjects for iri, subjects in measured.output["classes"] if iri is not None]


def _as_rows(printed: dict[str, Any]) -> dict[str, list[Any]]:
    """What `profile --json` prints, as the rows that `profile_by_duckdb` gives."""
    uses = [(entry["class"], used) for entry in printed["classes"] for used in entry["properties"]]
    return {
        "classes": [[entry["class"], entry["subjects"]] for entry in printed["classes"]],
        "properties": [[iri, used["property"], used["subjects"], used["many"]] for iri, used in uses],
        "kinds": [[iri, used["property"], *kind] for iri, used in uses for kind in used["kinds"].items()],
        "languages": [[iri, *language] for iri, tags in printed["languages"].items() for language in tags.items()],
    }
