"""Exports an archive: as RDF for a triplestore, with the SPARQL that queries it, and as a picture of its lattice."""

from collections import Counter
from itertools import chain, groupby, pairwise
from operator import itemgetter
from pathlib import Path
from typing import Any, BinaryIO

import jinja2

from ...algebra import Lattice, UsageError
from ...algebra.layout import draw_sets
from ...base.drawing.languages import to_dot, to_mermaid
from ...base.drawing.svg import to_svg
from ...base.progress import Progress
from ...base.results.files import write_chunks
from ...loader.archive import version_sets
from ...loader.archive.export import checked_style, export_chunks
from ...loader.archive.file import ArchiveFile
from ...loader.archive.graphs_style import OWN, name_code
from ...loader.archive.paper_style import skolemised
from ...loader.archive.reader import Pattern, rows, select, string_spellings
from ...loader.rdf.terms import string_term
from ..inputs.names import rdf_suffix
from ..inputs.options import PathLike

# The kinds of question. Each style has a template of each name.
KINDS = ("1-one-version", "2-across-versions", "3-one-delta", "4-across-deltas", "5-whole-delta", "6-whole-version")

_PATTERN_VARIABLES = ("s", "p", "o", "graph")
_RENDERERS = {".svg": to_svg, ".dot": to_dot, ".gv": to_dot, ".mmd": to_mermaid}


def export(file: ArchiveFile, to: PathLike | BinaryIO, style: str, progress: Progress) -> None:
    """Write all versions as one RDF dataset, in the style "graphs" or "paper"."""
    needs_quads = checked_style(style) == "graphs" or _has_named_graphs(file)
    suffix = rdf_suffix(to, ["nq", "trig"] if needs_quads else ["nt", "nq", "ttl", "trig", "n3"])
    write_chunks(to, export_chunks(file, style, suffix == "trig", progress), file.path)


def _has_named_graphs(file: ArchiveFile) -> bool:
    return any(version.in_named_graphs for version in file.versions)


def sparql(file: ArchiveFile, style: str, pattern: Pattern, old: str | None, new: str | None) -> dict[str, str]:
    """A query for each of `KINDS`, to run on the export in this style. The "whole" kinds ignore the pattern."""
    variables = _version_variables(file, old, new)
    given = {
        variable: string_spellings(terms)
        for variable, terms in zip(_PATTERN_VARIABLES, pattern, strict=True)
        if terms is not None
    }
    if checked_style(style) == "paper":
        variables |= _paper_variables(file)
        given = {variable: list(map(skolemised, terms)) for variable, terms in given.items()}
    elif any(term.startswith("_:") for term in chain.from_iterable(given.values())):
        raise UsageError("SPARQL cannot name a blank node. Ask for the subject that leads to it.")
    loader = jinja2.FileSystemLoader(Path(__file__).with_name("templates") / style)
    templates = jinja2.Environment(
        loader=loader, trim_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined
    )
    return {
        kind: templates.get_template(f"{kind}.rq").render(variables, given={} if "whole" in kind else given)
        for kind in KINDS
    }


def _version_variables(file: ArchiveFile, old: str | None, new: str | None) -> dict[str, Any]:
    """What the templates of both styles know of the versions.

    Without `old`, the one delta starts at the version before `new`, and the steps across deltas at the first version.
    """
    last = file.position(new)
    if old is None:
        first = 0
        delta_start = max(last - 1, 0)
    else:
        first = file.position(old)
        delta_start = first
    earliest, latest = sorted((first, last))

    # The paper style's queries compare versions by the offsets of their codes in this string.
    codes = [name_code(name) for name in file.names]
    order = f",{','.join(codes)},"
    versions = [
        {"name": string_term(name), "iri": f"<{OWN}version:{code}>", "offset": order.index(f",{code},")}
        for name, code in zip(file.names, codes, strict=True)
    ]
    return {
        "versions": versions,
        "order": order,
        "old": versions[delta_start],
        "new": versions[last],
        "steps": list(pairwise(versions[earliest : latest + 1])),
        "earliest": earliest,
        "latest": latest,
        "graph": " ?graph" if _has_named_graphs(file) else "",
    }


def _paper_variables(file: ArchiveFile) -> dict[str, int]:
    """The most objects and spans that a triple of the paper style packs, and whether any literal has a direction.

    SPARQL cannot split a string into rows, so a query lists as many numbers as any triple has pieces.
    """
    most_objects = 1
    most_spans = 1
    directed = False
    subject_and_predicate = itemgetter(0, 1)
    for _, statements in groupby(rows(select(file)), subject_and_predicate):
        objects_by_graph: Counter[str | None] = Counter()
        for _, _, value, graph, version_bits in statements:
            directed |= value.endswith(("--ltr", "--rtl"))
            objects_by_graph[graph] += 1
            span_starts = version_bits & ~(version_bits << 1)
            most_spans = max(most_spans, span_starts.bit_count())
        most_objects = max(most_objects, *objects_by_graph.values())
    return {"most_objects": most_objects, "most_spans": most_spans, "directed": directed}


def draw(lattice: Lattice, names: list[str], title: str, path: Path, limit: int) -> None:
    """Draw the `limit` largest sets of versions, in the format of the path's suffix. `names` are all the versions."""
    render = _RENDERERS.get(path.suffix.lower())
    if render is None:
        raise UsageError(f"Cannot tell the format of {path}. End its name in .svg, .dot or .mmd.")

    def caption(versions: tuple[str, ...]) -> list[str]:
        return version_sets.in_words(versions, names, "\n").split("\n")

    drawing = draw_sets(lattice.family, lattice.counts, caption, limit, "triples")
    write_chunks(path, [render(drawing, f"{title}.").encode()])
