"""An archive for others: as RDF for a triplestore, the SPARQL that goes with it, and a picture of its lattice."""

from collections import Counter
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, BinaryIO

import jinja2

from ...algebra import Lattice, UsageError
from ...algebra.base.progress import Progress
from ...algebra.drawing import Drawing, to_dot, to_mermaid, to_svg
from ...loader.archive import version_sets
from ...loader.archive.export import checked_style, exported
from ...loader.archive.file import ArchiveFile
from ...loader.archive.graphs_style import OWN, name_code
from ...loader.archive.paper_style import skolemised
from ...loader.archive.reader import Pattern, rows, select, string_spellings
from ...loader.rdf.terms import string_term
from ..inputs.options import PathLike
from ..results.files import rdf_suffix, write_chunks

KINDS = ("1-one-version", "2-across-versions", "3-one-delta", "4-across-deltas", "5-whole-delta", "6-whole-version")
_PICTURES = {".svg": to_svg, ".dot": to_dot, ".gv": to_dot, ".mmd": to_mermaid}


def export(file: ArchiveFile, to: PathLike | BinaryIO, style: str, progress: Progress) -> None:
    named = checked_style(style) == "graphs" or any(version.in_named_graphs for version in file.versions)
    suffix = rdf_suffix(to, ["nq", "trig"] if named else ["nt", "nq", "ttl", "trig", "n3"])
    write_chunks(to, exported(file, style, suffix == "trig", progress), file.path)


def sparql(file: ArchiveFile, style: str, pattern: Pattern, old: str | None, new: str | None) -> dict[str, str]:
    codes, last = list(map(name_code, file.names)), file.position(new)
    order = f",{','.join(codes)},"
    versions = [
        {"name": string_term(name), "iri": f"<{OWN}version:{code}>", "at": order.index(f",{code},"), "position": number}
        for number, (name, code) in enumerate(zip(file.names, codes, strict=True))
    ]
    first = 0 if old is None else file.position(old)
    page: dict[str, Any] = {
        "versions": versions,
        "order": order,
        "old": versions[max(last - 1, 0) if old is None else first],
        "new": versions[last],
        "steps": list(pairwise(versions[min(first, last) : max(first, last) + 1])),
        "span": sorted((first, last)),
        "graph": " ?graph" * any(version.in_named_graphs for version in file.versions),
    }
    given = {
        name: string_spellings(terms)
        for name, terms in zip(("s", "p", "o", "graph"), pattern, strict=True)
        if terms is not None
    }
    if checked_style(style) == "paper":
        page |= _widest(file)
        given = {name: list(map(skolemised, terms)) for name, terms in given.items()}
    elif any(term.startswith("_:") for terms in given.values() for term in terms):
        raise UsageError("SPARQL cannot name a blank node. Ask for the subject that leads to it.")
    folder = jinja2.FileSystemLoader(Path(__file__).with_name("templates") / style)
    templates = jinja2.Environment(
        loader=folder, trim_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined
    )
    return {
        kind: templates.get_template(f"{kind}.rq").render(page, given={} if "whole" in kind else given)
        for kind in KINDS
    }


def _widest(file: ArchiveFile) -> dict[str, int]:
    """SPARQL cannot split a string into rows, so a query lists as many numbers as any triple has pieces."""
    objects, runs, directed = 1, 1, False
    for _, own in groupby(rows(select(file)), lambda row: row[:2]):
        graphs: Counter[str | None] = Counter()
        for _, _, value, graph, held in own:
            directed |= value.endswith(("--ltr", "--rtl"))
            graphs[graph] += 1
            runs = max(runs, (held & ~(held << 1)).bit_count())
        objects = max(objects, *graphs.values())
    return {"most_objects": objects, "most_spans": runs, "directed": directed}


def draw(lattice: Lattice, names: list[str], title: str, path: Path, limit: int) -> None:
    if (picture := _PICTURES.get(path.suffix.lower())) is None:
        raise UsageError(f"Cannot tell the format of {path}. End its name in .svg, .dot or .mmd.")

    def caption(versions: tuple[str, ...]) -> list[str]:
        return version_sets.in_words(versions, names, "\n").split("\n")

    write_chunks(
        path, [picture(Drawing.of(lattice.family, lattice.counts, caption, limit, "triples"), f"{title}.").encode()]
    )
