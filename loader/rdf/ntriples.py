"""Checks one line of N-Triples or N-Quads at a time, and spells its IRIs and labels as they are stored.

This is the slow path: for the lines that the compiled scanner does not take, and for all under --strict.
"""

import re
from functools import lru_cache

import pyoxigraph

from ..options import MAX_NESTING, SCHEME
from .diagnosis import diagnose_line

_DIAGNOSED_BYTES = 4096
BOM = b"\xef\xbb\xbf"

# The lenient grammar, which asks only that a line has the shape of a statement.
IRI = r"<([^<>]*+)>"
BLANK = r'_:([^\s<>".,;]++(?:\.++[^\s<>".,;#]++)*+)'
LITERAL = rf'"((?:[^"\\]++|\\.)*+)"(?:[ \t]*(?:@([^\s<>".,;]*+)|\^\^[ \t]*{IRI}))?'  # text, language, datatype
_NODE = f"(?:{IRI}|{BLANK})"
_GAP = r"[ \t]*+"
_END = rf"{_GAP}\.{_GAP}(?:#.*)?"
_SUBJECT = re.compile(f"{_GAP}{_NODE}".encode())
_SUBJECT_AND_PREDICATE = re.compile(f"{_GAP}{_NODE}{_GAP}{IRI}{_GAP}".encode())
_OBJECT = re.compile(f"{_NODE}|{LITERAL}".encode(), re.DOTALL)
_OBJECT_TO_END = re.compile(f"(?:{_NODE}|{LITERAL})(?:{_GAP}{_NODE})?{_END}".encode(), re.DOTALL)
_BLANK_LINE_OR_COMMENT = re.compile(rb"[ \t\x0c\x1a]*(?:#.*)?", re.DOTALL)

# The productions of RDF 1.1 N-Triples. Its test suite forbids the colon that the grammar allows in a label.
_UCHAR = r"\\u[0-9A-Fa-f]{4}|\\U(?:000[0-9A-Fa-f]|0010)[0-9A-Fa-f]{4}"
_W3C_IRI = rf'<((?:[^\x00-\x20<>"{{}}|^`\\]++|{_UCHAR})*+)>'
_LABEL_START = (
    r"A-Za-z_0-9\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    r"\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_LABEL_REST = rf"{_LABEL_START}\-\xb7\u0300-\u036f\u203f\u2040"
_W3C_NODE = f"(?:{_W3C_IRI}|_:[{_LABEL_START}](?:[{_LABEL_REST}.]*[{_LABEL_REST}])?)"
_W3C_LITERAL = (
    rf"""\"(?:[^"\\]++|\\[tbnrf"'\\]|{_UCHAR})*+\""""
    rf"(?:{_GAP}(?:@[a-zA-Z]++(?:-[a-zA-Z0-9]++)*+|\^\^{_GAP}{_W3C_IRI}))?"
)
_W3C_TRIPLE = f"{_GAP}{_W3C_NODE}{_GAP}{_W3C_IRI}{_GAP}(?:{_W3C_NODE}|{_W3C_LITERAL})"

_SURROGATE_PAIR = r"\\u[Dd][89ABab][0-9A-Fa-f]{2}\\u[Dd][C-Fc-f][0-9A-Fa-f]{2}"
_IRI_ESCAPE = re.compile(f"{_SURROGATE_PAIR}|{_UCHAR}")
_STRING_ESCAPE = re.compile(_IRI_ESCAPE.pattern + r"""|\\[tbnrf"'\\]""")
_CONTROL_CHARACTERS = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f"}
_NOT_IN_STORED_IRI = re.compile(r"[\x00-\x1f<>\\\ud800-\udfff]")
_NOT_IN_TURTLE_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_PLAIN_LABEL = re.compile(rb"\w[\w-]*")


class NotAStatement(Exception):
    """A line is neither a statement, a comment nor blank. The message says what is wrong with it."""


def match_statement(line: bytes) -> re.Match[bytes] | None:
    """Check that a line has the shape of a statement, and match it up to its object.

    The groups are the subject's IRI, the subject's label and the predicate's IRI. A comment or a blank line gives None,
    and any other line raises NotAStatement.
    """
    start = _SUBJECT_AND_PREDICATE.match(line)
    if start and (_OBJECT_TO_END.fullmatch(line, start.end()) or _has_triple_term(line, start.end())):
        return start
    if _BLANK_LINE_OR_COMMENT.fullmatch(line):
        return None
    raise NotAStatement(_what_is_wrong(line, start))


def canonical_line(line: bytes, base: str | None) -> bytes:
    """The line's subject and predicate as the scanner takes them, or nothing for a comment or a blank line."""
    start = match_statement(line.removeprefix(BOM))  # files joined with cat keep their marks
    if start is None:
        return b""
    iri, label, predicate = start.groups()
    subject = b"<%s>" % stored_iri(iri, base) if label is None else b"_:" + plain_label(label)
    return b"%s<%s><>.\n" % (subject, stored_iri(predicate, base))


def is_statement(line: bytes) -> bool:
    """Whether the line is a statement, a comment or blank."""
    try:
        canonical_line(line, None)
    except NotAStatement:
        return False
    return True


def check_grammar(line: bytes, *, quads: bool) -> None:
    """Raise NotAStatement unless the W3C grammar allows the line: that of N-Quads with `quads`, else of N-Triples."""
    try:
        match = _w3c_line(quads).fullmatch(line.decode())
    except UnicodeDecodeError:
        raise NotAStatement("it is not UTF-8") from None
    if match is None:
        canonical_line(line, None)  # names the cause, if the line's very shape is wrong
        syntax = "N-Quads" if quads else "N-Triples"
        raise NotAStatement(f"the W3C grammar of {syntax} does not allow one of its terms")
    for iri in match.groups():
        if iri is not None and not SCHEME.match(iri) and not SCHEME.match(_unescaped_iri(iri)):
            raise NotAStatement("it has a relative IRI")


@lru_cache
def _w3c_line(quads: bool) -> re.Pattern[str]:
    """The pattern of a valid line. Its groups are the line's IRIs."""
    graph = f"(?:{_GAP}{_W3C_NODE})?" if quads else ""
    return re.compile(f"{_W3C_TRIPLE}{graph}{_END}|{_GAP}(?:#.*)?", re.DOTALL)


def _has_triple_term(line: bytes, object_start: int) -> bool:
    """Whether the line is a statement whose object is a triple term, which no regular expression can check."""
    if not line.startswith(b"<<(", object_start):
        return False
    if line.count(b"<<(") > MAX_NESTING:
        raise NotAStatement(f"its triple terms are nested more than {MAX_NESTING} deep")
    try:
        return len(list(pyoxigraph.parse(line, pyoxigraph.RdfFormat.N_QUADS, lenient=True))) == 1
    except (SyntaxError, MemoryError):
        return False


def _what_is_wrong(line: bytes, start: re.Match[bytes] | None) -> str:
    """Why a line is no statement. `start` is the match of its subject and predicate, if it has them."""
    diagnosis = diagnose_line(line[:_DIAGNOSED_BYTES].decode(errors="replace"))
    if diagnosis is not None:
        return f"{diagnosis.cause} ({diagnosis.remedy})"
    if start is None:
        if not _SUBJECT.match(line):
            return "it does not start with an IRI or a blank node"
        return "its subject is not followed by a whole predicate IRI"
    object_start = start.end()
    if _OBJECT.match(line, object_start):
        return "it does not end with a full stop after its object"
    if object_start == len(line):
        return "it has no object"
    if line.startswith(b'"', object_start):
        return "its literal is not closed"
    if line.startswith(b"<", object_start):
        return "its object IRI is not closed"
    return "its object is not an IRI, a blank node or a literal"


@lru_cache(maxsize=4096)
def stored_iri(raw: bytes, base: str | None) -> bytes:
    """The stored spelling of what a line has between < and >. A relative IRI is resolved, if there is a `base`."""
    # A byte that is not UTF-8 becomes a lone surrogate, so it is stored as \uDCxx and stays distinct.
    iri = _unescaped_iri(raw.decode("utf-8", "surrogateescape"))
    if base is not None and not SCHEME.match(iri):
        iri = resolved(iri, base)
    return escaped(iri).encode()


def resolved(relative_iri: str, base: str) -> str:
    """The absolute IRI, as the Turtle parser would resolve it."""
    subject = _NOT_IN_TURTLE_IRI.sub(unicode_escape, relative_iri)
    document = f"<{subject}> <a:> <a:> .".encode("utf-8", "replace")
    quad = next(pyoxigraph.parse(document, pyoxigraph.RdfFormat.TURTLE, base_iri=base, lenient=True))
    assert isinstance(quad.subject, pyoxigraph.NamedNode)
    return quad.subject.value


def plain_label(label: bytes) -> bytes:
    """A blank node's label in the scanner's alphabet. Labels that differ still differ."""
    if _PLAIN_LABEL.fullmatch(label):
        return label
    return b"-" + label.hex().encode()


def escaped(iri: str) -> str:
    """The stored spelling of an IRI: raw, but for what would read as syntax, a control or a blank node."""
    stored = _NOT_IN_STORED_IRI.sub(unicode_escape, iri)
    if stored.startswith("_"):
        return r"\u005F" + stored[1:]
    return stored


def unicode_escape(match: re.Match[str]) -> str:
    r"""The \uXXXX escape of the matched character, for use with `re.sub`."""
    return f"\\u{ord(match[0]):04X}"


def unescaped_string(text: bytes) -> str:
    """The characters that a line has between a literal's quotes. A backslash that starts no escape stays as it is."""
    decoded = text.decode("utf-8", "surrogateescape")
    if "\\" not in decoded:
        return decoded
    return _STRING_ESCAPE.sub(escaped_character, decoded)


def _unescaped_iri(iri: str) -> str:
    return _IRI_ESCAPE.sub(escaped_character, iri)


def escaped_character(match: re.Match[str]) -> str:
    """The character that the matched escape, or pair of escaped surrogates, stands for. For use with `re.sub`."""
    letter = match[0][1]
    if letter not in "uU":
        return _CONTROL_CHARACTERS.get(letter, letter)
    escapes = match[0].split("\\")[1:]
    code_points = "".join(chr(int(escape[1:], 16)) for escape in escapes)
    # The way through UTF-16 joins a pair of surrogates into one character.
    return code_points.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
