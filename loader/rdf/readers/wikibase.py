"""Reads Wikibase's JSON as the statements that Wikidata's truthy dump has of each entity.

It takes the dump, which is an array with an entity to a line; the same without the array; and the document that
Special:EntityData gives. Only the fields that are declared here are decoded, so the rest costs little.
"""

import secrets
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, count
from json.encoder import encode_basestring as quoted  # JSON's strings are N-Triples' too

import msgspec

from ....algebra.base.property_names import PREFIXES, RDF_TYPE
from ...findings import ParseError, TaskFindings
from ...options import ReadOptions
from .json_lines import each_line, first_lines, line_parts
from .parsing import Document, Part, Text
from .wikibase_values import ENTITY, Snak, checked_name, value_term

_ONTOLOGY = "http://wikiba.se/ontology#"
_NO_VALUE = "http://www.wikidata.org/prop/novalue/"
_DIRECT = PREFIXES["wdt"]
_LABEL_PROPERTIES = (PREFIXES["rdfs"] + "label", PREFIXES["skos"] + "prefLabel", PREFIXES["schema-http"] + "name")
_DESCRIPTION = PREFIXES["schema-http"] + "description"
_ALIAS = PREFIXES["skos"] + "altLabel"
_CLASSES = {
    "item": _ONTOLOGY + "Item",
    "property": _ONTOLOGY + "Property",
    "lexeme": "http://www.w3.org/ns/lemon/ontolex#LexicalEntry",
    "mediainfo": _ONTOLOGY + "Mediainfo",
}
_LEFT_OUT = (
    "Wikibase JSON is read as the truthy dump gives its entities. Left out are statements below the best rank, "
    "qualifiers, references, sitelinks, revisions, normalised values, and the forms and senses of lexemes."
)

_Nothing = tuple[()]  # PHP writes an empty object as an empty array


class _Term(msgspec.Struct, gc=False):
    language: str
    value: str


class _Statement(msgspec.Struct, gc=False):
    mainsnak: Snak
    rank: str = "normal"


class _Entity(msgspec.Struct, gc=False):
    """An entity, or with `entities` a document of several."""

    id: str | None = None
    type: str | None = None
    labels: dict[str, _Term] | _Nothing = ()
    descriptions: dict[str, _Term] | _Nothing = ()
    aliases: dict[str, list[_Term]] | _Nothing = ()
    claims: dict[str, list[_Statement]] | _Nothing = ()
    statements: dict[str, list[_Statement]] | _Nothing = ()  # what Commons calls its claims
    entities: "dict[str, _Entity] | None" = None
    missing: str | None = None  # in the API's answer for an entity that does not exist


_DECODER = msgspec.json.Decoder(_Entity | list[_Entity])


def looks_like_rdf(head: bytes) -> bool:
    """True, since no other JSON opens as this does."""
    return True


def split(document: Document, options: ReadOptions) -> Iterator[Text]:
    """Runs of lines if each is an entity, and otherwise all of it. A dump that lacks its last line is refused."""
    start, lines = first_lines(document.stream, 2)
    is_dump = lines[:1] == [b"["]
    entity_line = b"".join(lines[1:2] if is_dump else lines[:1])
    if not (entity_line.startswith(b"{") and entity_line.endswith((b"}", b"},"))):
        yield document.part(start + document.stream.readall())
        return
    is_closed = False
    for part in line_parts(document, start):
        if part.text and not part.text.isspace():
            is_closed = part.text.rstrip().endswith(b"]")
        yield part
    if is_dump and not is_closed and not options.skip_bad_lines:
        raise ParseError(
            f"{document.name} is cut short: it lacks the ] that ends a dump. "
            "Fetch it again, or pass --skip-bad-lines to read its whole entities."
        )


def read_lines(text: Text, options: ReadOptions, findings: TaskFindings, keep_case: bool) -> Iterator[bytes]:
    """The statements of the entities."""
    assert isinstance(text, Part)
    findings.notes.append(_LEFT_OUT)
    blank_nodes = map(f"_:{secrets.token_hex(12)}n{{}}".format, count())
    read = partial(_read_json, blank_nodes)
    yield from each_line(text, options, findings, read) if text.by_line else [read(text)]


def _read_json(blank_nodes: Iterator[str], part: Part) -> bytes:
    source = part.text.strip()
    if part.by_line and source in (b"[", b"]"):
        return b""
    lines: list[str] = []
    try:
        decoded = _DECODER.decode(memoryview(source)[:-1] if part.by_line and source.endswith(b",") else source)
        for given in decoded if isinstance(decoded, list) else [decoded]:
            for entity in [given] if given.entities is None else given.entities.values():
                if entity.missing is None:
                    _add_entity(entity, lines, blank_nodes)
    except (msgspec.DecodeError, ValueError, RecursionError) as error:
        where = f"{part.name}, line {part.lines_before + 1}" if part.by_line else part.name
        skipping = ", or pass --skip-bad-lines" if part.by_line else ""
        raise ParseError(
            f"{where}: it is not valid Wikibase JSON ({error}). Mend it, or fetch it again{skipping}."
        ) from None
    return "".join(lines).encode()


def _add_entity(entity: _Entity, lines: list[str], blank_nodes: Iterator[str]) -> None:
    if entity.id is None:
        raise ValueError("an entity has no id")
    subject = f"<{ENTITY}{checked_name(entity.id)}>"

    def add(predicate: str, values: list[str]) -> None:
        if values:
            start = f"{subject} <{predicate}> "
            lines.append(start + f" .\n{start}".join(values) + " .\n")

    if entity.type in _CLASSES:
        add(RDF_TYPE, [f"<{_CLASSES[entity.type]}>"])
    if entity.labels:
        labels = _tagged(entity.labels.values())
        for predicate in _LABEL_PROPERTIES:
            add(predicate, labels)
    if entity.descriptions:
        add(_DESCRIPTION, _tagged(entity.descriptions.values()))
    if entity.aliases:
        add(_ALIAS, _tagged(chain.from_iterable(entity.aliases.values())))
    for property_id, statements in (entity.claims or entity.statements or {}).items():
        checked_name(property_id)
        values = []
        for snak in _best_snaks(statements):
            if snak.snaktype == "novalue":
                add(RDF_TYPE, [f"<{_NO_VALUE}{property_id}>"])
            else:
                values.append(next(blank_nodes) if snak.snaktype == "somevalue" else value_term(snak))
        add(_DIRECT + property_id, values)


def _tagged(terms: Iterable[_Term]) -> list[str]:
    return [f"{quoted(term.value)}@{checked_name(term.language)}" for term in terms]


def _best_snaks(statements: list[_Statement]) -> list[Snak]:
    """Those of the preferred statements, or without any, those of the normal ones."""
    preferred = [statement.mainsnak for statement in statements if statement.rank == "preferred"]
    return preferred or [statement.mainsnak for statement in statements if statement.rank == "normal"]
