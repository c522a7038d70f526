"""The table of the RDF syntaxes that are read.

To add one, give it an entry in `SYNTAXES` and a reader module in `rdf/readers/`. Option checks, help texts, version
names and the recognition of files all follow from the table. This module imports nothing heavy, since --help reads it.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Syntax:
    """One syntax, or two that a single reader serves."""

    title: str  # as messages name it
    formats: tuple[str, ...]  # the values of --format that the help offers; they are file extensions too
    aliases: tuple[str, ...] = ()  # further such values and extensions
    reader: str | None  # its module in rdf/readers/, or None if the scanner takes its lines as they are
    opening: bytes | None = None  # a regular expression that its first bytes match, and no earlier entry's do


# LINES covers N-Quads, and TURTLE covers TriG, which only add graph names. Neither entry has an `opening`, since every
# N-Triples file is Turtle too. rdf/detection.py tells them apart.
LINES = Syntax(title="N-Triples", formats=("nt", "nq"), aliases=("ntriples", "nquads"), reader=None)
TURTLE = Syntax(title="Turtle", formats=("ttl", "trig"), aliases=("turtle", "n3"), reader="turtle")

_WIKIBASE_SIGNS = (
    rb'"mainsnak"\s*:',
    rb'"(labels|descriptions|aliases)"\s*:\s*\{\s*"[\w-]+"\s*:\s*(\[\s*)?\{\s*"(language|value)"',
    rb'"type"\s*:\s*"(item|property|lexeme|mediainfo)"\s*,\s*("datatype"[^,]*,\s*)?"id"\s*:\s*"[A-Z][0-9]+"',
)

SYNTAXES = (
    LINES,
    TURTLE,
    Syntax(
        title="RDF/XML",
        formats=("rdfxml",),
        aliases=("rdf", "rdfs", "owl"),
        reader="rdf_xml",
        opening=rb"\s*(<\?xml|<!DOCTYPE|<!--|<[\w.:-]+\s+[\w.:-]+\s*=\s*[\"']|<[\w.-]+>\s*<[\w.-]+>[^<\s])",
    ),
    Syntax(
        title="Wikibase JSON",
        formats=("wikibase",),
        aliases=("wikidata",),
        reader="wikibase",
        opening=rb'(?s)\s*(\[\s*)?\{(?!.*"@(context|id)")(?=.*(%s))' % b"|".join(_WIKIBASE_SIGNS),
    ),
    Syntax(
        title="RDF/JSON",
        formats=("rj",),
        aliases=("rdfjson",),
        reader="rdf_json",
        opening=rb'\s*\{\s*"(?!@)[^"]*"\s*:\s*\{\s*"[^"]*:[^"]*"\s*:\s*\[\s*\{\s*"(type|value|lang|datatype)"',
    ),
    Syntax(
        title="JSON-LD",
        formats=("jsonld",),
        reader="json_ld",
        opening=rb'\s*(\{\s*["}]|\[\s*(\{|\]\s*\Z))',
    ),
)

# The syntax for each value of --format, and for each file extension.
FORMATS = {name: syntax for syntax in SYNTAXES for name in (*syntax.formats, *syntax.aliases)}
PATCH_EXTENSIONS = ("rdfp", "rdfpatch")
COMPRESSION_SUFFIXES = ("gz", "gzip", "bz2", "bzip2", "xz", "zst", "zstd")
PACKED_SUFFIXES = (*COMPRESSION_SUFFIXES, "zip", "tar", "tgz", "tbz2", "txz")


def format_choices() -> str:
    """The values of --format as a phrase, like "nt, nq or ttl"."""
    *others, last = (name for syntax in SYNTAXES for name in syntax.formats)
    return f"{', '.join(others)} or {last}"


def extension(name: str) -> str:
    """A file's last extension that is not a compressor's, in lower case. It is empty if there is none.

    >>> extension("dumps/30.0.NT.xz")
    'nt'
    """
    file_name = name.rpartition("/")[2]
    _stem, *suffixes = file_name.lower().split(".")
    for suffix in reversed(suffixes):
        if suffix not in COMPRESSION_SUFFIXES:
            return suffix
    return ""
