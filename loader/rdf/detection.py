"""Tells a document's encoding and syntax from its first bytes, which are called its head."""

import codecs
import re
from itertools import islice

import pyoxigraph

from ...base.errors import InputError
from ..options import ReadOptions
from ..sources.blocks import LINE_BREAK
from ..sources.streams import CHUNK_BYTES
from ..syntaxes import FORMATS, LINES, SYNTAXES, TURTLE, Syntax, extension
from .nesting import NestingCheck
from .ntriples import is_statement
from .readers.parsing import reader_of
from .relative import base_of

_LINES_SAMPLED = 200
_BYTES_SEARCHED_FOR_NUL = 1024
_TURTLE_DIRECTIVE = re.compile(r"^[ \t]*(@prefix\b|@base\b|(?i:prefix)\s+\S*:\s*<|(?i:base)\s+<)", re.MULTILINE)
_XML_PROLOG = rb"(?:\s|<\?.*?\?>|<!--.*?-->)*+"
_HTML = re.compile(
    _XML_PROLOG + rb"<(!doctype\s+html|(html|head|body)[\s>])(?!\s*<[a-z]+://)", re.IGNORECASE | re.DOTALL
)
_COMMENTS_AND_SPACE = re.compile(rb"(\s+|#[^\r\n]*)*+")
_COMMENTED_JSON = re.compile(rb'\s*+(?:(?:(?://|#)[^\r\n]*+|/\*.*?\*/)\s*+)++(?:\[\s*+)?\{\s*+"', re.DOTALL)
_OWN_SUBJECT = re.compile(rb"^[ \t]*<(#[^<>\s]*)?>", re.MULTILINE)
_AN_ONTOLOGY = "which is not RDF. Convert it to Turtle, as with `robot convert --input FILE --output FILE.ttl`"
PATCH_OPENING = rb"T[XB]\s*\.|H\s+\S+\s+[<\"]|P[AD]\s+\S+\s+[<\".]|[AD]\s+(<|_:)"
# How a file starts, past any comments, that is often taken for RDF; and what the user is told.
_NOT_RDF = {
    rb"version https://git-lfs": "is a Git LFS pointer, not the data. Run `git lfs pull` in its repository",
    rb"\$HDT": "is in the HDT format, which is not read. Convert it to N-Triples first",
    rb"7z\xbc\xaf|Rar!|\x04\x22\x4d\x18": "is packed as 7z, RAR or LZ4, which are not read. Unpack it first",
    rb"(Prefix|Ontology)\s*\(": f"is in OWL's functional syntax, {_AN_ONTOLOGY}",
    rb"Prefix:\s+[\w.-]*:\s*<|Ontology:\s": f"is in OWL's Manchester syntax, {_AN_ONTOLOGY}",
    rb"format-version:\s": f"is in the OBO format, {_AN_ONTOLOGY}",
    PATCH_OPENING: "is an RDF Patch, which is no version by itself. Apply it to one with `kglattice archive add`",
}


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a document shows or declares, unless it is plain UTF-8."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a byte-order mark, UTF-16 shows as ASCII characters that alternate with zero bytes.
    if re.match(rb"([\t-~]\x00){2}", head):
        return "utf-16-le"
    if re.match(rb"(\x00[\t-~]){2}", head):
        return "utf-16-be"
    declared = re.match(rb"<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", head)
    # A declaration that can be read as ASCII is wrong if it names UTF-16.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def is_failed_download(head: bytes) -> bool:
    """Whether the file is empty or an HTML page, which is what a failed download tends to leave."""
    return not head or bool(_HTML.match(head))


def after_comments(head: bytes) -> bytes:
    """The head without the comments and blank lines that it starts with."""
    return head[_COMMENTS_AND_SPACE.match(head).end() :]  # type: ignore[union-attr]


def chosen_syntax(head: bytes, name: str, options: ReadOptions, *, among_others: bool = False) -> Syntax:
    """The syntax to read a document in: that of --format, that of its extension under --strict, or its content's.

    Lines with a subject such as <#this> are Turtle if the document is `among_others`, whose <#this> is another thing.
    """
    if options.format:
        return FORMATS[options.format]
    if options.strict and extension(name) in FORMATS:
        _refuse_if_not_rdf(head, name)
        return FORMATS[extension(name)]
    syntax = _syntax_of_content(head, name)
    has_own_subject = among_others and syntax == LINES and _OWN_SUBJECT.search(head)
    return TURTLE if has_own_subject and reads_as_turtle(head.decode(errors="replace")) else syntax


def looks_like_rdf(head: bytes, name: str) -> bool:
    """For a file that was not asked for by name: whether its extension or its content says that it is RDF."""
    if extension(name) in FORMATS:
        return True
    try:
        syntax = _syntax_of_content(head, name)
    except InputError:
        return False
    if syntax != LINES:
        return reader_of(syntax).looks_like_rdf(head)
    first_line = LINE_BREAK.split(after_comments(head), 1)[0]
    return bool(first_line) and is_statement(first_line)


def claims_turtle(name: str, window: str) -> bool:
    """Whether the file's extension, or a prefix or base directive in this part of its text, says that it is Turtle."""
    return FORMATS.get(extension(name)) == TURTLE or bool(_TURTLE_DIRECTIVE.search(window))


def reads_as_turtle(window: str, *, is_complete: bool = False) -> bool:
    """Whether this text could be the rest of a Turtle or TriG document.

    Unless it `is_complete`, it may be cut off anywhere.
    """
    if _TURTLE_DIRECTIVE.match(window):
        return True
    try:
        text = NestingCheck("").check(window.encode())
        for _ in pyoxigraph.parse(text, pyoxigraph.RdfFormat.TRIG, base_iri=base_of("", None), lenient=True):
            pass
    except InputError:
        return False
    except SyntaxError as error:
        if is_complete:
            return False
        # An error in the last of several lines may come from the cut alone.
        last_line = len(re.findall(r"\r\n?|\n", window)) + 1
        return last_line > 1 and (error.end_lineno or 0) >= last_line
    return True


def _syntax_of_content(head: bytes, name: str) -> Syntax:
    """The syntax that the content shows. Raises if it shows that this is no RDF."""
    _refuse_if_not_rdf(head, name)
    content = after_comments(head)
    for syntax in SYNTAXES:
        if syntax.opening is not None and re.match(syntax.opening, content):
            is_unclear_json = syntax.reader == "json_ld" and extension(name) == "rj"
            return FORMATS["rj"] if is_unclear_json else syntax
    return _lines_or_turtle(head, name)


def _refuse_if_not_rdf(head: bytes, name: str) -> None:
    content = after_comments(head)
    for magic, verdict in _NOT_RDF.items():
        if re.match(magic, content):
            raise InputError(f"{name} {verdict}.")
    if _COMMENTED_JSON.match(head):
        raise InputError(f"{name} is JSON that opens with a comment, which JSON does not allow. Remove the comment.")
    if _HTML.match(head):
        raise InputError(f"{name} is an HTML page, not RDF. Download it again, from the address of the raw file.")


def _lines_or_turtle(head: bytes, name: str) -> Syntax:
    """Turtle if the text reads as Turtle from its first line that is not N-Triples. Otherwise that is a bad line."""
    is_whole_file = len(head) < CHUNK_BYTES
    start = _first_other_line(head + b"\n" if is_whole_file else head)
    if start is None:
        return LINES
    rest = head[start:].decode(errors="replace")
    has_nul = start == 0 and b"\0" in head[:_BYTES_SEARCHED_FOR_NUL]  # which a literal may hold
    if rest and reads_as_turtle(rest, is_complete=is_whole_file and not claims_turtle(name, rest)):
        return TURTLE
    if has_nul:
        raise InputError(f"{name} is binary data in no format that is read. Give RDF, plain or compressed.")
    return LINES


def _first_other_line(head: bytes) -> int | None:
    """Where the first line starts that is not N-Triples or N-Quads, among the first whole lines."""
    start = 0
    for line_break in islice(LINE_BREAK.finditer(head), _LINES_SAMPLED):
        if not is_statement(head[start : line_break.start()]):
            return start
        start = line_break.end()
    return None
