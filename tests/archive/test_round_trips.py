"""Whatever goes into an archive comes out."""

import json
import lzma
import random
import re

import pytest
from archive.graphs import by_pyoxigraph, by_rdflib, canonical, written
from kglattice.algebra import InputError
from kglattice.client import Archive, extract
from kglattice.client.archive import editing
from kglattice.loader.archive import blank_nodes
from kglattice.loader.archive import writer as archive_writer
from support import EX, shared

XSD = "http://www.w3.org/2001/XMLSchema#"
IRIS = [f"<{EX}{name}>" for name in ("a", "a#b", "a,b-c", "p?v=1", "p?v=1:a/2:b#x?v=", "%23%25", "é/東", "", "a;b=c")]
IRIS += ["<urn:kglattice:blank:x>", "<urn:kglattice:archive:position>", "<urn:kglattice:iri:a>", "<urn:a>"]
TEXTS = [
    "",
    "a",
    "#",
    ",",
    "-",
    "%23",
    "#2:",
    '\\"',
    "\\\\",
    "\\n",
    "\\r",
    "\\t",
    "\\u0000",
    "\u2028",
    "\x85",
    "🚀",
    " _:b ",
]
TEXTS += ["<a:b>", "@en", "^^", " . ", "\\\\u0041", "01", "1", "1.0", "$1"]
SUFFIXES = ["", "", "@en", "@en-GB", "@EN-gb", f"^^<{XSD}integer>", f"^^<{XSD}string>", f"^^<{EX}t#%23>"]
NAMES = [
    "1.0",
    "1-0",
    "a,b",
    "a#b",
    "a/b:c",
    "é 東",
    "%2D",
    '"x"',
    "=1+1",
    "v=1?v=2",
    "10",
    "9",
    "a\\b",
    " x",
    "{{ 1 }}",
]


def awkward_history(rng, *, blanks=True, triple_terms=True):
    """Each version is a set of lines as the archive spells them."""

    def node():
        return f"_:b{rng.randrange(5)}" if blanks and rng.random() < 0.15 else rng.choice(IRIS)

    def value(depth=0):
        if triple_terms and depth < 2 and rng.random() < 0.08:
            return f"<<( {node()} {rng.choice(IRIS)} {value(depth + 1)} )>>"
        return (
            node()
            if rng.random() < 0.3
            else f'"{"".join(rng.choices(TEXTS, k=rng.randint(0, 3)))}"{rng.choice(SUFFIXES)}'
        )

    graphs = [""] if rng.random() < 0.5 else ["", "", f" {IRIS[1]}", f" {node()}"]
    subjects = [node() for _ in range(4)]
    pool = sorted(
        {
            f"{rng.choice(subjects)} {rng.choice(IRIS[1:5] + IRIS[-3:])} {value()}{rng.choice(graphs)} .\n"
            for _ in range(50)
        }
    )
    versions = {name: {line for line in pool if rng.random() < 0.6} for name in rng.sample(NAMES, rng.randint(2, 5))}
    if rng.random() < 0.3:
        versions[rng.choice(list(versions))] = set()
    return versions


def without_labels(text):
    return sorted(re.sub(r"_:b[0-9a-z]+", "_:", line) for line in text.split("\n") if line)


@pytest.mark.parametrize("seed", range(12))
def test_awkward_terms_and_names(pack, tmp_path, seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(archive_writer, "GROUP_BYTES", rng.choice([1, 700, 1 << 20]))
    versions = awkward_history(rng)
    archive = pack({name: "".join(lines) for name, lines in versions.items()}, allow_empty=True)
    assert [(one.name, one.triples) for one in archive.versions()] == [(k, len(v)) for k, v in versions.items()]
    for name, lines in versions.items():
        found = written(archive.checkout, name).decode()
        assert without_labels(found) == without_labels("".join(lines))
        assert canonical(found) == canonical("".join(lines))
    for style, name in (("graphs", "out.nq.gz"), ("paper", "out.nq"), (rng.choice(["graphs", "paper"]), "out.trig")):
        archive.export(tmp_path / name, style=style)
        back = Archive(tmp_path / "back.kga").restore(tmp_path / name, replace=True, skip_bad_lines=name == "out.trig")
        assert [one[:2] for one in back.versions()] == [one[:2] for one in archive.versions()] or name == "out.trig"
        for version in versions:
            if name == "out.trig":  # its parser takes "a"^^xsd:string for "a", as RDF does
                assert canonical(written(back.checkout, version)) == canonical("".join(versions[version]))
            else:
                assert written(back.checkout, version) == written(archive.checkout, version)
    subject = next(iter(archive.match())).subject
    assert list(archive.match(subject=subject)) == [row for row in archive.match() if row.subject == subject]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(("seed", "engine"), [(0, by_rdflib), *((seed, by_pyoxigraph) for seed in range(5))])
def test_the_sparql_of_both_styles_agrees_on_awkward_terms(pack, seed, engine):
    history = awkward_history(random.Random(seed), blanks=False, triple_terms=False)
    # Stores change these: they keep one spelling of a number, a tag or a string, and our own IRIs are escaped.
    changed = re.compile("integer|string|EN-gb|en-GB|urn:kglattice")
    versions = {name: [line for line in lines if not changed.search(line)] for name, lines in history.items()}
    archive = pack({name: "".join(lines) for name, lines in versions.items()}, allow_empty=True)
    asked = {style: engine(written(archive.export, style=style)) for style in ("graphs", "paper")}
    graphs, paper = ([ask(query) for query in archive.sparql(style).values()] for style, ask in asked.items())
    assert graphs == paper
    assert len(graphs[1]) == sum(map(len, versions.values())) > 0
    assert len(graphs[3]) == len(list(archive.diff(each=True))) and len(graphs[4]) == len(list(archive.diff()))


@pytest.mark.slow
@pytest.mark.parametrize(
    "history",
    ["schemaorg", pytest.param("qudt", marks=pytest.mark.thorough), pytest.param("gsq", marks=pytest.mark.thorough)],
)
def test_the_shared_histories(history, archived_history):
    files = list(shared("data", "histories", history).glob("*.xz"))
    archive = archived_history(history)
    assert archive.path.stat().st_size <= sum(file.stat().st_size for file in files) / 7
    assert len(archive.versions()) == len(files)
    for file in files:
        ours = set(written(archive.checkout, file.name.removesuffix(".nt.xz")).split(b"\n"))
        theirs = set(lzma.decompress(file.read_bytes()).split(b"\n"))
        # A line without a blank node that both have needs no parsing.
        same = {line for line in ours & theirs if b"_:" not in line}
        assert canonical(b"\n".join(ours - same)) == canonical(b"\n".join(theirs - same))


def test_spark_writes_the_same_file(spark, tmp_path):
    files = sorted(shared("data", "histories", "gsq").glob("*.xz"))[-2:]
    local = Archive(tmp_path / "a").create(*files)
    on_spark = Archive(tmp_path / "b").create(*files, spark=spark)
    assert local.path.read_bytes() == on_spark.path.read_bytes()


@pytest.mark.slow
def test_every_syntax_gives_the_same_triples(tmp_path):
    archive = Archive(tmp_path / "a.kga").create(shared("data", "histories", "schemaorg", "30.0.nt.xz"))
    expected = written(archive.checkout, "30.0")
    for file in sorted(shared("data", "formats").iterdir()):
        other = Archive(tmp_path / file.name).create(file)
        assert written(other.checkout, None, merge_graphs=True) == expected, file.name


@pytest.mark.slow
def test_the_w3c_suites(tmp_path):
    good = [path for path in shared("data", "w3c").glob("*/*.n[tq]") if "bad" not in path.name]
    for suite in {path.parent for path in good}:
        own = [path for path in good if path.parent == suite]
        archive = Archive(tmp_path / suite.name).create(*own, allow_empty=True)
        for path in own:
            assert canonical(written(archive.checkout, path.stem)) == canonical(path.read_bytes()), path.name
    assert len(good) > 80


@pytest.mark.slow
def test_messy_files_are_read_or_refused_as_by_load(tmp_path, subtests):
    for case in json.loads(shared("data", "messy", "cases.json").read_text()):
        with subtests.test(case["source"]):
            archive = Archive(tmp_path / case["source"])
            source = shared("data", "messy", case["source"])
            if case.get("refused") or case["source"] == "stray-latin1.nt":
                with pytest.raises(InputError) as refusal:
                    archive.create(source)
                assert all(word in str(refusal.value) for word in case.get("message_mentions", ["--encoding"]))
                assert not archive.path.exists()
            else:
                archive.create(source).checkout(None, tmp_path / "out.nq")
                assert extract(tmp_path / "out.nq").lattice == extract(source).lattice


def test_escapes_are_spelled_one_way_and_nothing_else_changes(pack):
    archive = pack(
        {
            "1": f'<{EX}\\u00e9>\t<{EX}p>"\\u00E9\\U0001F680\\uD83D\\uDE80\\\'\t\\u000A"@en-GB.\n'
            f'<{EX}a b> <{EX}p> "C:\\dir" .',
            "2": f'<{EX}é> <{EX}p> "é🚀🚀\'\\t\\n"@en-GB .\n<{EX}a\\u0020b> <{EX}p> "C:\\\\dir" .\n',
        }
    )
    expected = f'<{EX}a\\u0020b> <{EX}p> "C:\\\\dir" .\n<{EX}é> <{EX}p> "é🚀🚀\'\\t\\n"@en-GB .\n'
    assert written(archive.checkout, "1").decode() == expected and archive.info().triples == 2


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("ttl", '@prefix : <a:> . :s :p "x"@en-GB, \'y\' @ZH-hant, "z"@en-gb, """\\"@Home \'@Work""", 01 . # "@Note\n'),
        (
            "rdf",
            '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="a:"><r:Description r:about="a:s">'
            '<p xml:lang="en-GB">x</p><p xml:lang = \'ZH-hant\'>y</p><p xml:lang="en-gb">z</p><p>"@Home \'@Work</p>'
            f'<p r:datatype="{XSD}integer">01</p></r:Description></r:RDF>',
        ),
    ],
)
@pytest.mark.parametrize("padding", [0, 64_500, 65_500])
def test_a_parser_does_not_change_language_tags_or_numbers(pack, extension, text, padding):
    archive = pack({"1": text.replace(" ", " " * (padding + 1), 1)}, extension=extension, strict=bool(padding))
    found = [row.object for row in archive.match()]
    assert found == [f'"01"^^<{XSD}integer>', '"\\"@Home \'@Work"', '"x"@en-GB', '"y"@ZH-hant', '"z"@en-gb']
    assert [row.object for row in archive.match(object='"x"@EN-gb')] == ['"x"@en-GB']


@pytest.mark.parametrize(
    ("element", "expected"),
    [
        ("<p>a\r\nb\rc&#13;</p>", '"a\\nb\\nc\\r"'),
        ("<p>\n<![CDATA[<b>]]> &e;<!-- c --> </p>", '"\\n<b> & "'),
        ('<p xml:lang="">a</p>', '"a"'),
        ("<p> </p>", '" "'),
        ('<p><r:Description r:value="a\nb&#10;"/></p>', '"a b\\n"'),
    ],
)
def test_xml_text_is_read_as_xml_defines_it(pack, element, expected):
    rdf = (
        '<!DOCTYPE r:RDF [<!ENTITY e "&amp;">]><r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="a:">'
    )
    archive = pack({"1": f"{rdf}<r:Description>{element}</r:Description></r:RDF>"}, extension="rdf")
    assert [row.object for row in archive.match() if row.object.startswith('"')] == [expected]


def test_the_papers_sparql_keeps_a_literals_direction(pack):
    archive = pack({"1": '<a:s> <a:p> "a"@ar--rtl .\n<a:s> <a:p> "b"@en .\n'})
    ask = by_pyoxigraph(written(archive.export, style="paper"))
    assert ask(archive.sparql("paper", object='"a"@ar--rtl')["1-one-version"]) == [("a:s", "a:p", "a")]


STRUCTURES = """@prefix : <a:> .
:list :is (ONES [:a 1]) .
:twins :have [:a [:b 1], [:b 1]], [:a [:b 1], [:b 1]] .
_:r1 :next _:r2 . _:r2 :next _:r3 . _:r3 :next _:r1 .
_:said :that <<( _:said :is [] )>> . _:graph { _:graph :is :here }
""".replace("ONES", "1 " * 50)


@pytest.mark.parametrize("seed", range(3))
def test_structures_are_stored_once_whatever_their_labels(pack, tmp_path, seed):
    rng = random.Random(seed)
    lines = written(pack({"1": STRUCTURES}, "first", "trig").checkout, "1").decode().splitlines()
    labels = {label: f"_:x{rng.random()}é" for label in re.findall(r"_:\w+", " ".join(lines))}
    shuffled = re.sub(r"_:\w+", lambda label: labels[label[0]], "\n".join(rng.sample(lines, len(lines))))
    archive = pack({"1": "\n".join(lines), "2": shuffled, "3": shuffled + "\n<a:twins> <a:have> _:third ."})
    assert [(one.added, one.deleted) for one in archive.versions()] == [(119, 0), (0, 0), (1, 0)]


def test_a_structure_too_large_to_order_keeps_its_labels(pack, monkeypatch):
    monkeypatch.setattr(blank_nodes, "LARGEST_STRUCTURE", 3)
    chain = "".join(f"_:n.{i} <a:next> _:n.{i + 1} .\n" for i in range(9))
    archive = pack({"1": chain, "2": chain + "_:n.9 <a:is> <a:last> ."})
    assert canonical(written(archive.checkout, "1")) == canonical(chain) and archive.info().triples == 10


def test_blank_nodes_of_two_files_stay_apart(tmp_path):
    for name in "ab":
        (tmp_path / "v" / f"{name}.nt").parent.mkdir(exist_ok=True)
        (tmp_path / "v" / f"{name}.nt").write_text(f"_:b <a:p> <a:{name}> .\n_:b <a:p> <a:both> .\n")
    apart = Archive(tmp_path / "apart").create(tmp_path / "v")
    assert len({row.subject for row in apart.match()}) == 2 and apart.info().triples == 4
    assert Archive(tmp_path / "one").create(tmp_path / "v", shared_blank_nodes=True).info().triples == 3


def test_more_versions_than_a_word_or_a_job_holds(tmp_path, monkeypatch):
    monkeypatch.setattr(editing, "VERSIONS_PER_JOB", 60)
    rng = random.Random(0)
    versions = {}
    for number in range(150):
        versions[f"v{number}"] = "".join(
            f"<a:s> <a:p> <a:{i:02}> .\n" for i in range(20) if i == 0 or rng.random() < 0.7
        )
        (tmp_path / f"v{number}.nt").write_text(versions[f"v{number}"])
    archive = Archive(tmp_path / "a.kga").create(*(tmp_path / f"{name}.nt" for name in versions if name != "v70"))
    archive.add(tmp_path / "v70.nt")
    assert {one.name: written(archive.checkout, one.name).decode() for one in archive.versions()} == versions
    assert [one.name for one in archive.versions()] == list(versions)
