"""`kglattice extract` of RDF/XML, Turtle and Wikibase JSON, against plain loops in Python."""

import io
import lzma
import re
import subprocess
import tarfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from .baselines import parsing
from .extraction import compile_kernels, extract
from .inputs import SHARED, Inputs
from .measuring import Run, measure_function, measure_kglattice, print_row, report, require, warm
from .synthetic.vocabulary import ENTITY

_DATA = SHARED / "data"
CATALOGUE_COPIES = 10
TURTLE_ITEMS = 250_000
ENTITY_COPIES = 200


def run(inputs: Inputs) -> None:
    """The Turtle is synthetic. The others are copies of real samples, from beside the checkout."""
    compile_kernels(inputs)
    items = inputs.scaled(TURTLE_ITEMS)
    turtle = inputs.cached(f"items-{items}.ttl", partial(_write_turtle, inputs.dump(items)))
    _against_loops(inputs, "Turtle", turtle, parsing.sets_of_turtle, parsing.parse_turtle)
    if not _DATA.exists():
        print_row("RDF/XML and Wikibase JSON", "skipped, since ../shared/data is not there")
        return

    copies = max(inputs.scaled(CATALOGUE_COPIES), 1)
    catalogue = inputs.cached(f"catalogue-{copies}.tar.xz", partial(_write_catalogue, copies))
    extract(inputs, _DATA / "gutenberg" / "2018-08.tar.xz")  # compiles the kernel for XML
    _against_loops(inputs, "RDF/XML", catalogue, parsing.sets_of_xml_in_tar, parsing.parse_xml_in_tar)

    copies = max(inputs.scaled(ENTITY_COPIES), 1)
    dump = inputs.cached(f"entities-{copies}.json", partial(_write_entities, copies))
    theirs = measure_function(parsing.load_each_line, warm(dump))
    for work, ours in _on_both_engines(inputs, "Wikibase JSON", dump):
        require(ours.output["subjects"] == theirs.output, work)
        report(work, ours, "json.loads of each line", theirs)
    with_values = measure_kglattice(inputs.home, "profile", dump, "--engine", "local", "--limit", "1")
    report("its profile, local", with_values, "json.loads of each line", theirs)


def _on_both_engines(inputs: Inputs, syntax: str, path: Path) -> list[tuple[str, Run]]:
    """Spark's run, and the local engine's."""
    runs = [extract(inputs, path, "--engine", engine) for engine in ("spark", "local")]
    return [(f"{syntax}, {run.output['statements']:,} triples, {run.output['engine']}", run) for run in runs]


def _against_loops(
    inputs: Inputs, syntax: str, path: Path, find_sets: Callable[[str], object], only_parse: Callable[[str], int]
) -> None:
    theirs = measure_function(find_sets, warm(path))
    bare = measure_function(only_parse, path)
    for work, ours in _on_both_engines(inputs, syntax, path):
        require(theirs.output == {name: ours.output[name] for name in theirs.output}, work)
        require(bare.output == ours.output["statements"], work)
        report(work, ours, "a loop that finds the sets", theirs)
        report(work, ours, "a loop that only parses", bare)


def _write_turtle(dump: Path, path: Path) -> None:
    from pyoxigraph import RdfFormat, parse, serialize

    prefixes = {"wd": ENTITY, "wdt": "http://www.wikidata.org/prop/direct/", "schema": "http://schema.org/"}
    serialize(parse(path=dump, format=RdfFormat.N_TRIPLES), path, RdfFormat.TURTLE, prefixes=prefixes)


def _write_catalogue(copies: int, path: Path) -> None:
    """Project Gutenberg's records several times over, each time under another address."""
    with tarfile.open(_DATA / "gutenberg" / "2025-09.tar.xz") as sample:
        files = ((member.name, sample.extractfile(member)) for member in sample)
        records = [(name, file.read()) for name, file in files if file is not None]
    with tarfile.open(path, "w") as archive:
        for copy in range(copies):
            for name, text in records:
                moved = text.replace(b"www.gutenberg.org/", b"www.gutenberg.org/%d/" % copy)
                member = tarfile.TarInfo(f"{copy}/{name}")
                member.size = len(moved)
                archive.addfile(member, io.BytesIO(moved))
    subprocess.run(["xz", "-1", "-T0", path], check=True)
    path.with_suffix(".xz").rename(path)


def _write_entities(copies: int, path: Path) -> None:
    """The head of Wikidata's dump several times over, each time under other ids."""
    sample = lzma.decompress((_DATA / "wikidata" / "dump-head.json.xz").read_bytes())
    entities = [line.rstrip(b",") for line in sample.splitlines() if line.startswith(b"{")]
    with path.open("wb") as out:
        out.write(b"[")
        for copy in range(copies):
            renamed = (re.sub(rb'"id":"Q', b'"id":"Q%d' % (1000 + copy), entity, count=1) for entity in entities)
            out.write((b",\n" if copy else b"\n") + b",\n".join(renamed))
        out.write(b"\n]\n")
