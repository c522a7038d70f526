"""Reads Wikibase's JSON as the statements that Wikidata's truthy dump has of each entity.

It takes the dump, which is an array with an entity to a line; the same without the array; and the document that
Special:EntityData gives. Only the fields that are declared here are decoded, so the rest costs little.
"""

import secrets
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, count
from json.encoder import encode_basestring as quoted  # JSON's strings are N-Triples' too
from typing import Any, Generic, TypeVar

import msgspec

from ....base.wording.short_names import PREFIXES, RDF_TYPE
from ...options import ReadOptions
from ...scan_statistics import ParseError, TaskStatistics
from .json_lines import each_line, first_lines, line_fragments
from .parsing import Document, Fragment, Text
from .wikibase_values import Snak, checked_name, entity_term, value_term

_ONTOLOGY = "http://wikiba.se/ontology#"
_NO_VALUE = "http://www.wikidata.org/prop/novalue/"
_DIRECT = PREFIXES["wdt"]
_LABEL_PROPERTIES = (PREFIXES["rdfs"] + "label", PREFIXES["skos"] + "prefLabel", PREFIXES["schema-http"] + "name")
_CAPTION_PROPERTIES = (PREFIXES["schema-http"] + "caption", PREFIXES["rdfs"] + "label")
_MEDIA_OBJECT = PREFIXES["schema-http"] + "MediaObject"
_DESCRIPTION = PREFIXES["schema-http"] + "description"
_ALIAS = PREFIXES["skos"] + "altLabel"
_CLASSES = {
    "item": _ONTOLOGY + "Item",
    "property": _ONTOLOGY + "Property",
    "lexeme": "http://www.w3.org/ns/lemon/ontolex#LexicalEntry",
    "mediainfo": _ONTOLOGY + "Mediainfo",
}
_ENDING_BYTES = 4096
_LEFT_OUT = (
    "Wikibase JSON is read as the truthy dump gives its entities. Left out are statements below the best rank, "
    "qualifiers, references, sitelinks, revisions, normalised values, and the forms and senses of lexemes."
)

_Nothing = tuple[()]  # PHP writes an empty object as an empty array


_TermType = TypeVar("_TermType")
_SnakType = TypeVar("_SnakType")


class _Term(msgspec.Struct, gc=False):
    language: str
    value: str


class _Unread(msgspec.Struct, gc=False):
    """A term or a snak whose value is not needed."""

    snaktype: str = "value"


class _Statement(msgspec.Struct, Generic[_SnakType], gc=False):
    mainsnak: _SnakType
    rank: str = "normal"


class _Entity(msgspec.Struct, Generic[_TermType, _SnakType], gc=False):
    """An entity, or with `entities` a document of several."""

    id: str | None = None
    type: str | None = None
    labels: dict[str, _TermType] | _Nothing = ()
    descriptions: dict[str, _TermType] | _Nothing = ()
    aliases: dict[str, list[_TermType]] | _Nothing = ()
    claims: dict[str, list[_Statement[_SnakType]]] | _Nothing = ()
    statements: dict[str, list[_Statement[_SnakType]]] | _Nothing = ()  # what Commons calls its claims
    entities: "dict[str, _Entity[_TermType, _SnakType]] | None" = None
    missing: str | None = None  # in the API's answer for an entity that does not exist


_WITH_VALUES = msgspec.json.Decoder(_Entity[_Term, Snak] | list[_Entity[_Term, Snak]])
_WITHOUT_VALUES = msgspec.json.Decoder(_Entity[_Unread, _Unread] | list[_Entity[_Unread, _Unread]])


def looks_like_rdf(head: bytes) -> bool:
    """True, since no other JSON opens as this does."""
    return True


def split(document: Document, options: ReadOptions) -> Iterator[Text]:
    """Runs of lines if each is an entity, and otherwise all of it. A dump that lacks its last line is refused."""
    start, lines = first_lines(document.stream, 2)
    is_dump = lines[:1] == [b"["]
    entity_line = b"".join(lines[1:2] if is_dump else lines[:1])
    if not (entity_line.startswith(b"{") and entity_line.endswith((b"}", b"},"))):
        yield document.fragment(start + document.stream.readall())
        return
    is_closed = False
    for fragment in line_fragments(document, start):
        if ending := fragment.text[-_ENDING_BYTES:].rstrip():
            is_closed = ending.endswith(b"]")
        yield fragment
    if is_dump and not is_closed and not options.skip_bad_lines:
        raise ParseError(
            f"{document.name} is cut short: it lacks the ] that ends a dump. "
            "Fetch it again, or pass --skip-bad-lines to read its whole entities."
        )


def read_lines(text: Text, options: ReadOptions, statistics: TaskStatistics, exact: bool) -> Iterator[bytes]:
    """The statements of the entities."""
    assert isinstance(text, Fragment)
    statistics.notes.append(_LEFT_OUT)
    blank_nodes = map(f"_:{secrets.token_hex(12)}n{{}}".format, count())
    read = partial(_read_json, exact or options.needs_objects, blank_nodes)
    yield from each_line(text, options, statistics, read) if text.by_line else [read(text)]


def _read_json(with_values: bool, blank_nodes: Iterator[str], fragment: Fragment) -> bytes:
    source = fragment.text.strip()
    if fragment.by_line and source in (b"[", b"]"):
        return b""
    lines: list[bytes] = []
    try:
        decoder = _WITH_VALUES if with_values else _WITHOUT_VALUES
        decoded = decoder.decode(memoryview(source)[:-1] if fragment.by_line and source.endswith(b",") else source)
        for given in decoded if isinstance(decoded, list) else [decoded]:
            for entity in [given] if given.entities is None else given.entities.values():
                if entity.missing is None:
                    _add_entity(entity, lines, blank_nodes, with_values)
    except (msgspec.DecodeError, ValueError, RecursionError) as error:
        where = f"{fragment.name}, line {fragment.lines_before + 1}" if fragment.by_line else fragment.name
        skipping = ", or pass --skip-bad-lines" if fragment.by_line else ""
        raise ParseError(
            f"{where}: it is not valid Wikibase JSON ({error}). Mend it, or fetch it again{skipping}."
        ) from None
    return b"".join(lines)


def _add_entity(entity: _Entity[Any, Any], lines: list[bytes], blank_nodes: Iterator[str], with_values: bool) -> None:
    """Without values, the lines are as many, but their objects are empty."""
    of_terms = _tagged if with_values else _without_texts
    if entity.id is None:
        raise ValueError("an entity has no id")
    if entity.type not in _CLASSES:
        raise ValueError(f"the type of {entity.id} is none of {', '.join(_CLASSES)}")
    subject = entity_term(checked_name(entity.id))
    is_media = entity.type == "mediainfo"
    if entity.labels:
        lines += of_terms(subject, _CAPTION_PROPERTIES if is_media else _LABEL_PROPERTIES, entity.labels.values())
    if entity.descriptions:
        lines += of_terms(subject, [_DESCRIPTION], entity.descriptions.values())
    if entity.aliases:
        lines += of_terms(subject, [_ALIAS], chain.from_iterable(entity.aliases.values()))

    claims = [f"{subject} <{RDF_TYPE}> <{_CLASSES[entity.type]}> .\n"]
    if is_media:
        claims.append(f"{subject} <{RDF_TYPE}> <{_MEDIA_OBJECT}> .\n")
    for property_id, statements in (entity.claims or entity.statements or {}).items():
        checked_name(property_id)
        # Most properties have one statement, which needs no search for a better.
        has_preferred = len(statements) > 1 and any(statement.rank == "preferred" for statement in statements)
        for statement in statements:
            if statement.rank == "deprecated" or (has_preferred and statement.rank != "preferred"):
                continue
            snak = statement.mainsnak
            if snak.snaktype == "novalue":
                claims.append(f"{subject} <{RDF_TYPE}> <{_NO_VALUE}{property_id}> .\n")
            elif not with_values:
                claims.append(f"{subject} <{_DIRECT}{property_id}> <> .\n")
            else:
                value = next(blank_nodes) if snak.snaktype == "somevalue" else value_term(snak)
                claims.append(f"{subject} <{_DIRECT}{property_id}> {value} .\n")
    lines.append("".join(claims).encode())


def _tagged(subject: str, predicates: Iterable[str], terms: Iterable[_Term]) -> list[bytes]:
    """For each predicate, the lines that give it these texts."""
    line_ends = [b"", *[f"{quoted(term.value)}@{checked_name(term.language)} .\n".encode() for term in terms]]
    return [f"{subject} <{predicate}> ".encode().join(line_ends) for predicate in predicates]


def _without_texts(subject: str, predicates: Iterable[str], terms: Iterable[object]) -> list[bytes]:
    times = len(list(terms))
    return [f"{subject} <{predicate}> <> .\n".encode() * times for predicate in predicates]
