"""Large documents are cut into fragments and read in several processes, and plain RDF/XML by another parser."""

import json
import random
import tarfile

import psutil
import pytest
from kglattice.algebra import InputError
from kglattice.loader.engines.spark.scans import ScanStage
from kglattice.loader.options import ReadOptions
from kglattice.loader.rdf import helpers
from kglattice.loader.rdf.readers import json_lines, rdf_xml, turtle
from kglattice.loader.rdf.readers.parsing import Fragment
from kglattice.loader.rdf.readers.xml.events import XmlReader
from kglattice.loader.scan import tasks
from kglattice.loader.scan_statistics import TaskStatistics
from kglattice.loader.syntaxes import FORMATS
from pyoxigraph import CanonicalizationAlgorithm, Dataset, RdfFormat, parse
from support import EX, by_letters

RDF = f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"\n xmlns:e="{EX}">\n'
COUNT = 1500
# Each has a start, the text for subject {0}, an end, and a line that is wrong. All subjects share one blank node.
DOCUMENTS = {
    "ttl": (
        f"@prefix e: <{EX}> .\n",
        'e:s{0} e:p """ends .\n{0}""" ; # here .\n e:q _:b .\nPREFIX n{3}: <{1}>\n_:b n{3}:r 1.\n',
        "",
        "e:s e:p .\n",
    ),
    "rdf": (
        f"<?xml version='1.0'?>\n<!-- a\ncomment -->\n{RDF}",
        '<rdf:Description rdf:about="{1}s{0}"><e:p>a > b</e:p>\n<e:q><rdf:Description rdf:nodeID="b.é">'
        "<e:r>{2}</e:r></rdf:Description></e:q></rdf:Description><!-- </e:q> -->\n",
        "</rdf:RDF>",
        "<e:T>text</e:T>\n",
    ),
}


@pytest.fixture
def small_fragments(monkeypatch):
    for module in (turtle, rdf_xml, json_lines, tasks):
        monkeypatch.setattr(module, "FRAGMENT_BYTES", 9000)


def document(syntax, wrong_from=None):
    start, each, end, wrong = DOCUMENTS[syntax]
    texts = [
        each.format(number, EX, "<![CDATA[<a>]]>" if number % 400 == 0 else "x", number // 100)
        for number in range(COUNT)
    ]
    if wrong_from is None:
        return start + "".join(texts) + end
    before = start + "".join(texts[:wrong_from])
    return before + wrong + "".join(texts[wrong_from:]) + end, before.count("\n") + 1


@pytest.mark.parametrize("largest_fragment", [1 << 20, 10])
@pytest.mark.parametrize("syntax", DOCUMENTS)
def test_fragments_state_what_the_whole_does(read, tmp_path, small_fragments, monkeypatch, syntax, largest_fragment):
    if largest_fragment == 10:  # with fragments shorter than a statement, the rest is soon read as a stream
        for module in (turtle, rdf_xml):
            monkeypatch.setattr(module, "FRAGMENT_BYTES", 100)
            monkeypatch.setattr(module, "LARGEST_FRAGMENT_BYTES", largest_fragment)
    (file := tmp_path / "dump").write_text(document(syntax))
    found = read(file)
    assert (by_letters(found.lattice), found.statements) == ({"pq": COUNT, "r": 1}, 3 * COUNT)
    assert found.prefixes["e"] == EX
    text, line = document(syntax, wrong_from=1234)
    file.write_text(text)
    with pytest.raises(InputError, match=f"dump, line {line}: it is not valid"):
        read(file)
    file.write_text(document(syntax)[:-4])
    with pytest.raises(InputError):
        read(file)


def test_a_prefix_that_is_declared_anew_holds_for_later_fragments(read, tmp_path, small_fragments):
    body = "".join(f"<s{number}> e:p 1 .\n" for number in range(6000))
    (file := tmp_path / "a.ttl").write_text(f"@prefix e: <a:> .\n{body}@prefix\ne:<b:>.BASE<{EX}>\n{body}")
    read(file)
    assert (read.subjects()["s5999"], read.subjects()[EX + "s5999"]) == ({"a:p"}, {"b:p"})


@pytest.fixture
def members(tmp_path):
    """A tar of files that all use one label and one relative IRI."""
    texts = {
        "ttl": f"<#this> <{EX}p> _:b . _:b <{EX}q> 1 .",
        "rdf": RDF + '<e:T rdf:ID="this"><e:p rdf:nodeID="b"/></e:T><e:T rdf:nodeID="b"/></rdf:RDF>',
        "xml": RDF + '<e:T rdf:about="#this"><e:p rdf:nodeID="b"/></e:T><e:T rdf:nodeID="b"/></rdf:RDF>',
        "jsonld": json.dumps({"@id": "#this", f"{EX}p": {"@id": "_:b", f"{EX}q": 1}}),
        "rj": json.dumps({name: {f"{EX}p": [{"type": "bnode", "value": "_:b"}]} for name in ("#this", "_:b")}),
        "nt": f"<#this> <{EX}p> _:b .\n_:b <{EX}q> <a:o> .\n",
    }
    (folder := tmp_path / "release-1").mkdir()
    for number in range(20):
        for extension, text in texts.items():
            (folder / f"{number}.{extension}").write_text(text)
    with tarfile.open(tmp_path / "all.tar.gz", "w:gz") as packed:
        packed.add(folder, folder.name)
    return tmp_path / "all.tar.gz"


def test_each_file_has_its_own_blank_nodes_and_relative_iris(read, members):
    packed = read(members)
    assert packed.subjects == 2 * 120 and "7.ttl#this" in read.subjects()
    assert read(members.with_name("release-1")).digest == packed.digest
    assert read(members, shared_blank_nodes=True).subjects == 120 + 1
    assert read(members, base=EX).subjects == 2 * 120 and f"{EX}7.ttl#this" in read.subjects()
    assert read(members, base=f"{EX}one").subjects == 1 + 120
    assert "relative IRI such as <#this> is the same in all" in read.warnings[0]


@pytest.mark.parametrize(
    "reference", ["", "#a", "a", "a/b#c", "../a", "../../a", "/a", "//host/a", "?a", "./a:b", "./"]
)
def test_a_relative_iri_stays_as_it_is_written(read, tmp_path, reference):
    (file := tmp_path / "a.ttl").write_text(f"@prefix : <{reference}> . : <a:p> 1 .")
    read(file, strict=True)
    assert list(read.subjects()) == [reference]


@pytest.mark.slow
def test_helpers_give_the_same_and_end(read, members, tmp_path, small_fragments, monkeypatch):
    expected = read(members).digest
    children = set(psutil.Process().children())
    monkeypatch.setattr(helpers, "SECONDS_BEFORE_HELPERS", 0)
    monkeypatch.setattr("kglattice.loader.engines.local.cores", lambda: 2)
    with monkeypatch.context() as patch:
        patch.setattr(helpers, "read_fragments", None)  # so that only a helper can do the work
        assert read(members).digest == expected
        text, line = document("ttl", wrong_from=1234)
        (tmp_path / "a.ttl").write_text(text)
        with pytest.raises(InputError, match=f"line {line}:"):
            read(tmp_path / "a.ttl")
    assert set(psutil.Process().children()) <= children
    monkeypatch.setattr("sys.executable", "/bin/false")
    assert read(members).digest == expected


def test_a_cluster_shards_the_members(read, read_on_spark, members, monkeypatch):
    monkeypatch.setattr(tasks, "_SHARD_BYTES", 100)
    monkeypatch.setattr(ScanStage, "_is_one_machine", lambda stage: False)
    planned = []
    monkeypatch.setattr(
        "kglattice.loader.engines.spark.scans.plan",
        lambda files, job, range_bytes, machines: planned.extend(tasks.plan(files, job, range_bytes, 3)) or planned,
    )
    assert read_on_spark(members).digest == read(members).digest
    assert [task.shard.number for task in planned] == [0, 1, 2]


def random_xml(rng):
    """Mostly plain RDF/XML, with now and then something odd or wrong."""

    def pick(usual, odd):
        return rng.choice(odd if rng.random() < 0.04 else usual)

    def iri():
        return pick(
            ["a:x", "b", "#c", "", "../d", "http://h/a/b?c&amp;d"],
            ["a b", "a:\\u0041", "a:&gt;", "a\nb", "http://h/a/../b"],
        )

    def attributes():
        usual = ["", "", "", f' rdf:about="{iri()}"', " rdf:nodeID='n'", ' e:a="1 &lt; 2"', ' xml:lang="en"']
        return pick(
            usual,
            [' rdf:ID="i"', ' about="z"', ' rdf:resource="r"', ' xml:lang="EN"', ' xml:lang=""', ' xml:base="x/"'],
        )

    def text():
        usual = ["", "a", " a\n b ", "&amp;&#13;", "é\r\nz", '"\\']
        return pick(usual, [" ", "\n", "a<!-- c -->b", "<![CDATA[ x ]]>", "&#32;", " &#10; ", "<?p i?>", "\x05"])

    def node(depth):
        name = pick(["rdf:Description", "e:T", "rdf:Bag"], ["rdf:li", "T", "rdf:RDF"])
        properties = "\n".join(property_(depth + 1) for _ in range(rng.randrange(4 - depth) if depth < 3 else 0))
        return f"<{name}{attributes()}>{properties}{pick([''], ['x', '<!-- c -->'])}</{name}>"

    def property_(depth):
        name = pick(["e:p", "e:q", "rdf:li", "rdf:type"], ["rdf:Description", "rdf:about", "p"])
        usual = [
            ("", text),
            (' xml:lang="de-at"', text),
            (f' rdf:datatype="{iri()}"', text),
            (f' rdf:resource="{iri()}"', str),
            (' rdf:nodeID="n"', str),
            ("", lambda: f" {node(depth)} "),
            (' rdf:parseType="Resource"', lambda: property_(depth + 1) if depth < 3 else ""),
            (' rdf:parseType="Collection"', lambda: "".join(node(depth) for _ in range(rng.randrange(3)))),
        ]
        odd = [(' rdf:resource="r"', text), ("", lambda: node(depth) * 2), (' e:a="1"', text), (' rdf:ID="j"', text)]
        given, content = pick(usual, [*odd, (' rdf:parseType="Literal"', lambda: node(depth)), (' rdf:about="x"', str)])
        return f"<{name}{given}>{content()}</{name}>".replace(f"></{name}>", rng.choice(["/>", f"></{name}>"]))

    root = RDF.replace(">", rng.choice([">", ' xml:base="http://b/c/d#e">', ' xml:lang="fr">']))
    return f"{root}{node(0)}<!-- c -->{node(0)}</rdf:RDF>".encode()


def canonical(lines):
    dataset = Dataset(parse(lines, RdfFormat.N_QUADS, lenient=True))
    dataset.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


def test_both_parsers_agree_on_whatever_is_plain():
    rng = random.Random(0)
    plain = 0
    for _ in range(3000):
        fragment = Fragment("random.rdf", FORMATS["rdf"], random_xml(rng), place="")
        lines = rdf_xml.plain_lines(fragment, ReadOptions(), TaskStatistics())
        if lines is not None:
            plain += 1
            statistics = TaskStatistics()
            assert canonical(lines) == canonical(b"".join(XmlReader(fragment, ReadOptions(), statistics).lines())), (
                fragment.text
            )
            assert statistics.warnings == []
    assert 1000 < plain < 2700
