"""Copies all the triples of a SPARQL endpoint into a file, and makes sure that they are all.

Triples are fetched a property at a time, which an endpoint has an index for. Those with blank nodes are fetched in one
answer if they fit, since a label need mean nothing in another answer.
"""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from ...base.errors import InputError, UsageError
from ...base.progress import Progress
from ...base.wording.short_names import PREFIXES
from ..rdf.readers.spelling import blank_term, iri_term, literal_term
from ..rdf.terms import string_term
from ..sources.endpoint import PAGE_ROWS, Binding, Endpoint, NoAnswer

TIMEOUT_SECONDS = 300
RETRIES = 3
MOST_ROWS_AT_ONCE = 200_000
_ADVICE = "load its dump"
_EVERY_TRIPLE = "SELECT DISTINCT ?s ?p ?o { ?s ?p ?o }"
_HAS_BLANK_NODE = "(isBlank(?s) || isBlank(?o))"
# Virtuoso writes a double with six digits in its answer, but has all of them in STR.
_DIGITS = '(IF(isNumeric(?o), STR(?o), "") AS ?digits)'
_FLOATING = (PREFIXES["xsd"] + "double", PREFIXES["xsd"] + "float")
_NO_GRAPH = "urn:kglattice:no-such-graph"
_WITH_BLANK_NODES = f"SELECT DISTINCT ?s ?p ?o {_DIGITS} {{ ?s ?p ?o FILTER {_HAS_BLANK_NODE} }}"
_BLANK_NODES = "SELECT DISTINCT ?s { { ?s ?p ?o } UNION { ?o ?p ?s } FILTER isBlank(?s) }"
# STR of a blank node is an error in SPARQL, though some endpoints give its label.
_KEY = 'CONCAT(MD5(COALESCE(STR(?s), "")), MD5(COALESCE(STR(?o), "")))'
_TIES = "(LANG(?o)) (DATATYPE(?o))"


def is_endpoint(url: str, progress: Progress) -> bool:
    """Whether the address answers a query."""
    try:
        with Endpoint(url, None, TIMEOUT_SECONDS, 0, progress, _ADVICE) as endpoint:
            endpoint.ask("")
    except InputError:
        return False
    return True


def dump(url: str, graph: str | None, path: Path, progress: Progress) -> None:
    """Write the endpoint's default graph, or the named `graph`, as N-Triples."""
    if "graph" in parse_qs(urlsplit(url).query):
        raise UsageError("A query ignores the ?graph= of an address. Give the graph with --endpoint-graph.")
    if graph is not None:
        _require_choice_of_graph(url, progress)
    with Endpoint(url, graph, TIMEOUT_SECONDS, RETRIES, progress, _ADVICE) as endpoint, path.open("wb") as file:
        total = endpoint.count(_EVERY_TRIPLE)
        written = 0
        warnings: list[str] = []
        with progress.stage(f"Fetching {endpoint.name}", total) as advance:
            for rows in _all_rows(endpoint):
                with endpoint.expecting_sparql():
                    lines = (" ".join(_term(term, endpoint.name, warnings) for term in _triple(row)) for row in rows)
                    file.write("".join(f"{line} .\n" for line in lines).encode())
                written += len(rows)
                advance(len(rows))
        total_now = endpoint.count(_EVERY_TRIPLE)
        if not written == total == total_now:
            raise InputError(
                f"{endpoint.name} gave {written:,} triples, but counted {total:,} before and {total_now:,} after. "
                "Try again when it is not being changed, or load its dump."
            )
        for warning in warnings:
            progress.warn(warning)


def _require_choice_of_graph(url: str, progress: Progress) -> None:
    """Refuse an endpoint that answers from its default graph, whatever graph is asked for."""
    with Endpoint(url, _NO_GRAPH, TIMEOUT_SECONDS, 0, progress, _ADVICE) as endpoint:
        try:
            has_triples = endpoint.ask("?s ?p ?o")
        except InputError:  # it may refuse a graph that it lacks
            return
    if has_triples:
        raise InputError(
            f"{endpoint.name} gives triples for any graph's name, so it ignores it. Load the graph's dump."
        )


def _all_rows(endpoint: Endpoint) -> Iterator[list[Binding]]:
    blank_total = endpoint.count(_WITH_BLANK_NODES)
    at_once = endpoint.bindings(_WITH_BLANK_NODES) if 0 < blank_total <= MOST_ROWS_AT_ONCE else []
    has_all_blanks = len(at_once) == blank_total
    if has_all_blanks:
        yield at_once
    else:
        _require_lasting_labels(endpoint, blank_total)
    labels = set()
    for (predicate,) in endpoint.select_all("?s ?p ?o", "p"):
        for rows in _rows_of(endpoint, predicate, with_blank_nodes=not has_all_blanks):
            labels |= {row[name]["value"] for row in rows for name in "so" if row[name]["type"] == "bnode"}
            yield rows
    if not has_all_blanks and len(labels) != endpoint.count(_BLANK_NODES):
        raise _no_lasting_labels(endpoint, blank_total)


def _rows_of(endpoint: Endpoint, predicate: str, *, with_blank_nodes: bool) -> Iterator[list[Binding]]:
    """One property's triples. They are sorted and paged only if one answer does not have all."""
    if any(character in predicate for character in '<>"{}|^`\\') or min(predicate, default="!") <= " ":
        pattern = f"?s ?p ?o FILTER (STR(?p) = {string_term(predicate)})"  # a query cannot hold it as an IRI
    else:
        pattern = f"?s <{predicate}> ?o"
    query = (
        f"SELECT DISTINCT ?s ?o {_DIGITS} {{ {pattern} {'' if with_blank_nodes else f'FILTER (!{_HAS_BLANK_NODE})'} }}"
    )
    total = endpoint.count(query)
    rows = endpoint.bindings(query) if 0 < total <= 2 * PAGE_ROWS else []
    ties = f"{_TIES} ?s (IF(isLiteral(?o), 0, ?o))" if with_blank_nodes else f"{_TIES} (isLiteral(?o))"
    for page in [rows] if len(rows) == total else endpoint.pages(query, _KEY, total, ties=ties):
        yield [row | {"p": {"type": "uri", "value": predicate}} for row in page]


def _require_lasting_labels(endpoint: Endpoint, blank_total: int) -> None:
    """Refuse an endpoint that numbers the blank nodes of each answer anew."""
    first_two = endpoint.select(f"{_BLANK_NODES} ORDER BY ?s LIMIT 2", "s")
    second = endpoint.select(f"{_BLANK_NODES} ORDER BY ?s LIMIT 1 OFFSET 1", "s")
    if first_two[1:] != second:
        raise _no_lasting_labels(endpoint, blank_total)


def _no_lasting_labels(endpoint: Endpoint, blank_total: int) -> NoAnswer:
    return NoAnswer(
        f"{endpoint.name} has {blank_total:,} triples with blank nodes, which one answer does not hold, "
        "and it labels those anew in each. Load its dump."
    )


def _triple(row: Binding) -> list[Binding]:
    """A row's three terms, with all the digits of a number."""
    value = row["o"]
    if value.get("datatype") in _FLOATING and row.get("digits", {}).get("value"):
        with suppress(ValueError):
            if float(row["digits"]["value"]) != float(value["value"]):
                value = value | {"value": row["digits"]["value"]}
    return [row["s"], row["p"], value]


def _term(value: Binding, name: str, warnings: list[str]) -> str:
    kind = value["type"]
    text = value["value"]
    if kind == "uri":
        return iri_term(text)
    if kind == "bnode":
        return blank_term(text)
    if kind == "triple":
        return f"<<( {' '.join(_term(text[role], name, warnings) for role in ('subject', 'predicate', 'object'))} )>>"
    language = value.get("xml:lang")
    if language and "its:dir" in value:
        language += f"--{value['its:dir']}"
    return literal_term(text, language, value.get("datatype"), name, warnings)
