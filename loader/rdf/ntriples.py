"""The slow path: one line at a time, for the lines that the scanner does not take, and for all under --strict."""

import re
from functools import lru_cache

import pyoxigraph

from ..options import MAX_NESTING, SCHEME

IRI = r"<([^<>]*+)>"
BLANK = r'_:([^\s<>".,;]++(?:\.++[^\s<>".,;#]++)*+)'
_NODE = f"(?:{IRI}|{BLANK})"
_LITERAL = rf'"(?:[^"\\]++|\\.)*+"(?:[ \t]*(?:@[^\s<>".,;]*+|\^\^[ \t]*{IRI}))?'
_GAP = r"[ \t]*+"
_END = rf"{_GAP}\.{_GAP}(?:#.*)?"
_HEAD = re.compile(f"{_GAP}{_NODE}{_GAP}{IRI}{_GAP}".encode())
_TAIL = re.compile(f"(?:{_NODE}|{_LITERAL})(?:{_GAP}{_NODE})?{_END}".encode(), re.DOTALL)
_NOTHING = re.compile(rb"[ \t\x0c\x1a]*(?:#.*)?", re.DOTALL)

# The productions of RDF 1.1 N-Triples. Its test suite forbids the colon that the grammar allows in a label.
_UCHAR = r"\\u[0-9A-Fa-f]{4}|\\U(?:000[0-9A-Fa-f]|0010)[0-9A-Fa-f]{4}"
_W3C_IRI = rf'<((?:[^\x00-\x20<>"{{}}|^`\\]++|{_UCHAR})*+)>'
_LETTER = (
    r"A-Za-z_0-9\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    r"\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_INNER = rf"{_LETTER}\-\xb7\u0300-\u036f\u203f\u2040"
_W3C_NODE = f"(?:{_W3C_IRI}|_:[{_LETTER}](?:[{_INNER}.]*[{_INNER}])?)"
_W3C_LITERAL = (
    rf"""\"(?:[^"\\]++|\\[tbnrf"'\\]|{_UCHAR})*+\""""
    rf"(?:{_GAP}(?:@[a-zA-Z]++(?:-[a-zA-Z0-9]++)*+|\^\^{_GAP}{_W3C_IRI}))?"
)
_W3C_TRIPLE = f"{_GAP}{_W3C_NODE}{_GAP}{_W3C_IRI}{_GAP}(?:{_W3C_NODE}|{_W3C_LITERAL})"

_ESCAPE = re.compile(r"\\u[Dd][89ABab][0-9A-Fa-f]{2}\\u[Dd][C-Fc-f][0-9A-Fa-f]{2}|" + _UCHAR)
_STRING_ESCAPE = re.compile(_ESCAPE.pattern + r"""|\\[tbnrf"'\\]""")
STRING = rf'"((?:[^"\\]++|\\.)*+)"(?:[ \t]*(?:@([^\s<>".,;]*+)|\^\^[ \t]*{IRI}))?'
_LITERAL_PARTS = re.compile(STRING.encode(), re.DOTALL)
_XSD_STRING = "http://www.w3.org/2001/XMLSchema#string"
_UNSAFE = re.compile(r"[\x00-\x1f<>\\\ud800-\udfff]|^_")
BOM = b"\xef\xbb\xbf"


class NotAStatement(Exception):
    """The argument is the cause."""


def escaped(iri: str) -> str:
    """The stored spelling of an IRI: raw, but for what would read as syntax, a control or a blank node."""
    return _UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04X}", iri)


def _unescaped(iri: str) -> str:
    def character(match: re.Match[str]) -> str:
        halves = "".join(chr(int(part[1:], 16)) for part in match[0].split("\\")[1:])
        return halves.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")

    return _ESCAPE.sub(character, iri)


@lru_cache(maxsize=4096)
def stored_iri(raw: bytes, base: str | None) -> bytes:
    # A byte that is not UTF-8 becomes a lone surrogate, so it is stored as \uDCxx and stays distinct.
    iri = _unescaped(raw.decode("utf-8", "surrogateescape"))
    if base is not None and not SCHEME.match(iri):
        spelled = re.sub(r'[\x00-\x20<>"{}|^`\\]', lambda match: f"\\u{ord(match[0]):04X}", iri)
        document = f"<{spelled}> <a:> <a:> .".encode("utf-8", "replace")
        quad = next(pyoxigraph.parse(document, pyoxigraph.RdfFormat.TURTLE, base_iri=base, lenient=True))
        iri = getattr(quad.subject, "value")  # noqa: B009 (a subject that was just written as an IRI)
    return escaped(iri).encode()


def canonical_line(line: bytes, base: str | None) -> bytes:
    """The line's subject and predicate as the scanner takes them, or nothing for a comment or a blank line."""
    line = line.removeprefix(BOM)  # files joined with cat keep their marks
    head = _HEAD.match(line)
    if head is None or not (_TAIL.fullmatch(line, head.end()) or _has_triple_term(line, head.end())):
        if _NOTHING.fullmatch(line):
            return b""
        raise NotAStatement(_cause(line, head))
    iri, label, predicate = head.groups()
    subject = b"<%s>" % stored_iri(iri, base) if label is None else b"_:" + plain_label(label)
    return b"%s<%s><>.\n" % (subject, stored_iri(predicate, base))


def terms(line: bytes, base: str | None) -> tuple[str, str, str, bool] | None:
    """A statement's subject, predicate and object as they are stored, and whether the object is not a node."""
    line = line.removeprefix(BOM)
    head = _HEAD.match(line)
    tail = head and _TAIL.fullmatch(line, head.end())
    if head is None or (tail is None and not _has_triple_term(line, head.end())):
        canonical_line(line, base)  # raises, unless the line is blank or a comment
        return None

    def node(iri: bytes | None, label: bytes) -> str:
        return (b"_:" + plain_label(label) if iri is None else stored_iri(iri, base)).decode()

    subject, predicate = node(head[1], head[2]), node(head[3], b"")
    if tail is None:
        (quad,) = pyoxigraph.parse(line, pyoxigraph.RdfFormat.N_QUADS, lenient=True)
        return subject, predicate, f'"({escaped(str(quad.object))})"', True
    if line[head.end()] != ord('"'):
        return subject, predicate, node(tail[1], tail[2]), False
    text, language, datatype = _LITERAL_PARTS.match(line, head.end()).groups()  # type: ignore[union-attr]
    suffix = "@" + escaped(language.decode(errors="replace").lower()) if language is not None else ""
    if datatype is not None and (iri := node(datatype, b"")) != _XSD_STRING:
        suffix = f"^^{iri}"
    return subject, predicate, f'"{escaped(unescaped_string(text))}"{suffix}', True


def unescaped_string(text: bytes) -> str:
    """A backslash that starts no escape stands for itself."""
    return _STRING_ESCAPE.sub(_string_character, text.decode("utf-8", "surrogateescape"))


def _string_character(match: re.Match[str]) -> str:
    letter = match[0][1]
    return _unescaped(match[0]) if letter in "uU" else dict(zip("tbnrf", "\t\b\n\r\f", strict=True)).get(letter, letter)


def plain_label(label: bytes) -> bytes:
    """A blank node's label in the scanner's alphabet. Labels that differ still differ."""
    if re.fullmatch(rb"\w[\w-]*", label):
        return label
    return b"-" + label.hex().encode()


def is_statement(line: bytes) -> bool:
    """Whether the line is a statement, a comment or blank."""
    try:
        canonical_line(line, None)
    except NotAStatement:
        return False
    return True


def _has_triple_term(line: bytes, at: int) -> bool:
    if not line.startswith(b"<<(", at):
        return False
    if line.count(b"<<(") > MAX_NESTING:
        raise NotAStatement(f"its triple terms are nested more than {MAX_NESTING} deep")
    try:
        return len(list(pyoxigraph.parse(line, pyoxigraph.RdfFormat.N_QUADS, lenient=True))) == 1
    except (SyntaxError, MemoryError):
        return False


def _cause(line: bytes, head: re.Match[bytes] | None) -> str:
    if head is None:
        if not re.match(f"{_GAP}{_NODE}".encode(), line):
            return "it does not start with an IRI or a blank node"
        return "its subject is not followed by a whole predicate IRI"
    term = re.compile(f"{_NODE}|{_LITERAL}".encode(), re.DOTALL).match(line, head.end())
    if term is None:
        kinds = {b'"': "its literal is not closed", b"<": "its object IRI is not closed", b"": "it has no object"}
        return kinds.get(line[head.end() : head.end() + 1], "its object is not an IRI, a blank node or a literal")
    return "it does not end with a full stop after its object"


@lru_cache
def _grammar(quads: bool) -> re.Pattern[str]:
    graph = f"(?:{_GAP}{_W3C_NODE})?" if quads else ""
    return re.compile(f"{_W3C_TRIPLE}{graph}{_END}|{_GAP}(?:#.*)?", re.DOTALL)


def check_grammar(line: bytes, *, quads: bool) -> None:
    try:
        match = _grammar(quads).fullmatch(line.decode())
    except UnicodeDecodeError:
        raise NotAStatement("it is not UTF-8") from None
    if match is None:
        canonical_line(line, None)  # names the cause, if the line's very shape is wrong
        raise NotAStatement(f"the W3C grammar of {'N-Quads' if quads else 'N-Triples'} does not allow one of its terms")
    for iri in match.groups():
        if iri is not None and not SCHEME.match(iri) and not SCHEME.match(_unescaped(iri)):
            raise NotAStatement("it has a relative IRI")
