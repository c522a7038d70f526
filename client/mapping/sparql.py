"""Reads a SELECT query over one basic graph pattern with rdflib, and refuses by name whatever else it has."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple, NoReturn

import rdflib
from rdflib.plugins.sparql.algebra import translateQuery, traverse
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.term import BNode, Literal, URIRef, Variable

from ...algebra import UsageError
from ...loader.rdf.ntriples import escaped
from ...loader.rdf.terms import iri_term, string_term
from ...loader.statements import STRING_DATATYPE

# What users call the parts of rdflib's parse tree that cannot be estimated.
_REFUSED = {
    "AskQuery": "ASK",
    "Bind": "BIND",
    "ConstructQuery": "CONSTRUCT",
    "DatasetClause": "FROM",
    "DescribeQuery": "DESCRIBE",
    "Filter": "FILTER",
    "GraphGraphPattern": "GRAPH",
    "GroupClause": "GROUP BY",
    "HavingClause": "HAVING",
    "InlineData": "VALUES",
    "MinusGraphPattern": "MINUS",
    "OptionalGraphPattern": "OPTIONAL",
    "ServiceGraphPattern": "SERVICE",
    "SubSelect": "a subquery",
    "ValuesClause": "VALUES",
}


class Triple(NamedTuple):
    """A triple pattern. A variable starts with "?", and any other term is spelled as kept statements spell it."""

    subject: str
    predicate: str
    object: str


class Select(NamedTuple):
    """A query's distinct patterns, the variables after its DISTINCT if it has one, and its OFFSET and LIMIT."""

    patterns: list[Triple]
    distinct: set[str] | None
    offset: int
    limit: int | None


def refuse(what: str) -> NoReturn:
    """Raise the error for a query that has something which cannot be estimated."""
    raise UsageError(f"Cannot estimate a query with {what}. Give a SELECT whose triple patterns form stars and chains.")


def read_select(text: str, expand: Callable[[str], str]) -> Select:
    """Parse a query. `expand` gives the IRI of a name whose prefix it does not declare, or else that name again."""
    try:
        with _literals_as_written():
            prologue, tree = parsed = parseQuery(text)
            declared = {part.prefix or "": str(part.iri) for part in prologue if part.name == "PrefixDecl"}
            parsed[1] = traverse(tree, visitPre=_check, visitPost=partial(_with_iri, declared, expand))
            part = translateQuery(parsed).algebra.p
    except UsageError:
        raise
    except RecursionError:
        refuse("so many patterns or brackets")
    except Exception as error:  # rdflib raises pyparsing's errors, and plain ones of its own
        raise UsageError(f"The query is not SPARQL 1.1: {error}. Correct it.") from None

    modifiers = {}
    while part.name in ("Slice", "Distinct", "Project", "OrderBy"):
        modifiers[part.name] = part
        part = part.p
    distinct = set(map(_spelled, modifiers["Project"].PV)) if "Distinct" in modifiers else None
    sliced = modifiers.get("Slice")
    offset, limit = (sliced.start, sliced.length) if sliced else (0, None)
    return Select(list(dict.fromkeys(_patterns(part))), distinct, offset, limit)


@contextmanager
def _literals_as_written() -> Iterator[None]:
    """rdflib would turn 1.50 into 1.5, which is another term."""
    before = rdflib.NORMALIZE_LITERALS
    rdflib.NORMALIZE_LITERALS = False
    try:
        yield
    finally:
        rdflib.NORMALIZE_LITERALS = before


def _check(part: Any) -> None:
    if not isinstance(part, CompValue):
        return
    if part.name in _REFUSED:
        refuse(_REFUSED[part.name])
    if part.name.startswith("Aggregate_"):
        refuse(f"the aggregate {part.name.removeprefix('Aggregate_').upper()}")
    if part.name == "GroupOrUnionGraphPattern" and len(part.graph) > 1:
        refuse("UNION")
    if part.name == "SelectQuery" and part.modifier == "REDUCED":
        refuse("REDUCED")


def _with_iri(declared: Mapping[str, str], expand: Callable[[str], str], part: Any) -> URIRef | None:
    """Resolve a prefixed name here, since rdflib has prefixes of its own, and allows a namespace only one."""
    if not (isinstance(part, CompValue) and part.name == "pname"):
        return None
    prefix = part.prefix or ""
    local = (part.localname or "").replace("\\", "")
    if prefix in declared:
        return URIRef(declared[prefix] + local)
    if expand(f"{prefix}:") == f"{prefix}:":
        raise UsageError(f"The query's prefix {prefix}: is unknown. Declare it with PREFIX, or give --prefix.")
    return URIRef(expand(f"{prefix}:") + local)


def _patterns(part: CompValue) -> list[Triple]:
    if part.name == "Join":
        return _patterns(part.p1) + _patterns(part.p2)
    if part.name != "BGP":
        refuse("an expression after SELECT")
    return [Triple(*map(_spelled, triple)) for triple in part.triples]


def _spelled(term: object) -> str:
    if isinstance(term, Variable):
        return f"?{term}"
    if isinstance(term, BNode):
        return f"?_:{term}"
    if isinstance(term, URIRef):
        return iri_term(escaped(str(term)))
    if not isinstance(term, Literal):
        refuse("a property path")
    if term.language:
        return f"{string_term(str(term))}@{term.language.lower()}"
    datatype = f"^^{_spelled(term.datatype)}" if term.datatype else ""
    return string_term(str(term)) + datatype.removesuffix(STRING_DATATYPE)
