"""Tells a document's encoding and syntax from its first bytes."""

import codecs
import re

import pyoxigraph

from ...algebra.base.errors import InputError
from ..options import ReadOptions
from ..sources.blocks import LINE_BREAK
from ..sources.streams import CHUNK_BYTES
from ..syntaxes import FORMATS, LINES, SYNTAXES, TURTLE, Syntax, extension
from .nesting import well_bracketed
from .ntriples import is_statement
from .readers.parsing import reader_of

_DIRECTIVE = re.compile(r"^[ \t]*(@prefix\b|@base\b|(?i:prefix)\s+\S*:\s*<|(?i:base)\s+<)", re.MULTILINE)
_PROLOG = rb"(?:\s|<\?.*?\?>|<!--.*?-->)*+"
_HTML = re.compile(_PROLOG + rb"<(!doctype\s+html|(html|head|body)[\s>])(?!\s*<[a-z]+://)", re.IGNORECASE | re.DOTALL)
_NOT_RDF = {
    rb"version https://git-lfs": "is a Git LFS pointer, not the data. Run `git lfs pull` in its repository",
    rb"\$HDT": "is in the HDT format, which is not read. Convert it to N-Triples first",
    rb"7z\xbc\xaf|Rar!|\x04\x22\x4d\x18": "is packed as 7z, RAR or LZ4, which are not read. Unpack it first",
    rb"(Prefix|Ontology)\(|Prefix: |format-version: ": "is an ontology in a syntax that is not RDF. Save it as Turtle",
}


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a document shows or declares, unless it is plain UTF-8."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if re.match(rb"([\t-~]\x00){2}|(\x00[\t-~]){2}", head):
        return "utf-16-le" if head[0] else "utf-16-be"
    declared = re.match(rb"<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", head)
    # A declaration that can be read as ASCII is wrong if it names UTF-16.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def first_odd_line(head: bytes) -> int | None:
    """Where the first line starts that is not N-Triples or N-Quads, among the first whole lines."""
    start = 0
    for _, match in zip(range(200), LINE_BREAK.finditer(head), strict=False):
        if not is_statement(head[start : match.start()]):
            return start
        start = match.end()
    return None


def reads_as_turtle(window: str, *, whole: bool = False) -> bool:
    """Whether this text could be the rest of a Turtle or TriG document. Unless `whole`, it may be cut off anywhere."""
    if _DIRECTIVE.match(window):
        return True
    try:
        (text,) = well_bracketed(iter([window.encode()]), "")
        for _ in pyoxigraph.parse(text, pyoxigraph.RdfFormat.TRIG, lenient=True):
            pass
    except InputError:
        return False
    except SyntaxError as error:
        lines = len(re.findall(r"\r\n?|\n", window)) + 1
        return not whole and lines > 1 and (error.end_lineno or 0) >= lines
    return True


def is_failed_download(head: bytes) -> bool:
    return not head or bool(_HTML.match(head))


def chosen_syntax(head: bytes, name: str, options: ReadOptions) -> Syntax:
    """To be strict is to hold a file to the syntax that it is said to have."""
    return FORMATS.get(options.format or (extension(name) if options.strict else "")) or syntax_of(head, name)


def syntax_of(head: bytes, name: str) -> Syntax:
    """The syntax that the content shows. Raises if it shows that this is no RDF."""
    for magic, verdict in _NOT_RDF.items():
        if re.match(magic, head):
            raise InputError(f"{name} {verdict}.")
    if _HTML.match(head):
        raise InputError(f"{name} is an HTML page, not RDF. Download it again, from the address of the raw file.")
    for syntax in SYNTAXES:
        if syntax.opening is not None and re.match(syntax.opening, head):
            return syntax
    whole = len(head) < CHUNK_BYTES
    odd = first_odd_line(head + b"\n" * whole)
    if odd == 0 and b"\0" in head[:1024]:
        raise InputError(f"{name} is binary data in no format that is read. Give RDF, plain or compressed.")
    rest = "" if odd is None else head[odd:].decode(errors="replace")
    if rest and reads_as_turtle(rest, whole=whole and not claims_turtle(name, rest)):
        return TURTLE
    return LINES


def claims_turtle(name: str, window: str) -> bool:
    return FORMATS.get(extension(name)) == TURTLE or bool(_DIRECTIVE.search(window))


def looks_like_rdf(head: bytes, name: str) -> bool:
    """For a file that was not asked for by name: whether its extension or its content says that it is RDF."""
    if extension(name) in FORMATS:
        return True
    try:
        syntax = syntax_of(head, name)
    except InputError:
        return False
    if syntax != LINES:
        return reader_of(syntax).looks_like_rdf(head)
    content = re.sub(rb"\A(\s+|#[^\r\n]*)*+", b"", head)
    return bool(content) and is_statement(LINE_BREAK.split(content, 1)[0])
