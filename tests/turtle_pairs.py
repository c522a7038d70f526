"""Fixtures that compare two texts of Turtle."""

import pytest
from kglattice.base.wording.short_names import PREFIXES
from kglattice.client import compare
from support import EX

HEADER = f"@prefix : <{EX}> .\n" + "".join(
    f"@prefix {prefix}: <{PREFIXES[prefix]}> .\n"
    for prefix in ("dcterms", "owl", "rdf", "rdfs", "schema", "sh", "skos", "xsd")
)


@pytest.fixture
def turtle(tmp_path):
    """Writes an old and a new text of Turtle, under the common prefixes, and gives the two paths."""

    def write(old, new):
        for name, text in (("old", old), ("new", new)):
            (tmp_path / f"{name}.ttl").write_text(HEADER + text, encoding="utf-8")
        return tmp_path / "old.ttl", tmp_path / "new.ttl"

    return write


@pytest.fixture
def changes(turtle):
    return lambda old, new, **options: compare(*turtle(old, new), **options)
