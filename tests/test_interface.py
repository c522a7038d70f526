"""The whole public surface: every argument is checked, and every result is short in a notebook."""

import datetime
import inspect
import io
import math
import pickle
import re
from dataclasses import asdict
from pathlib import Path
from typing import get_args, get_origin, get_type_hints

import numpy as np
import pyoxigraph
import pytest
from kglattice import algebra, client
from kglattice.algebra import Diff, Lattice, UsageError, backtest, forecast, mean
from kglattice.base.display.reprs import LONGEST_REPR
from kglattice.base.results.rows import Rows
from kglattice.base.results.streamed import Streamed
from kglattice.client import Archive, Store, compare, connect, extract
from kglattice.client.mapping.document import SchemaMap
from kglattice.client.overlap.loading import LoadedDataset
from kglattice.client.sharing.shapes.document import Shapes
from kglattice.client.versions.subjects import Subjects
from kglattice.cypher.versions.reader import GraphReader

ZOO = "http://zoo.example/terms#"
MARKUP = "<img src=x onerror=alert(1)>"
WIDE = Lattice.from_subjects({i: [f"http://example.org/p{j}" for j in range(i + 1)] for i in range(60)})


def public_callables():
    """Each exported function, and each public method of an exported class or of one that the API returns."""
    exports = [getattr(package, name) for package in (algebra, client) for name in package.__all__]
    for exported in [*exports, SchemaMap, Shapes, Streamed, Subjects]:
        members = {"": exported} if inspect.isfunction(exported) else dict(inspect.getmembers(exported))
        for name, member in members.items():
            is_ours = inspect.isroutine(member) and str(getattr(member, "__module__", "")).startswith("kglattice")
            if is_ours and callable(member) and not name.startswith("_") and is_defined_by(exported, member):
                yield member
    yield from (Archive, Store, Lattice, Diff)


def is_defined_by(exported, member):
    return not inspect.ismodule(exported) or member.__module__ == exported.__name__


def call_with(function, name, value):
    """Call with one argument. No code beyond the check may run, so `self` is None."""
    parameters = inspect.signature(function).parameters
    if name in parameters and parameters[name].kind is inspect.Parameter.VAR_POSITIONAL:
        before = list(parameters)[: list(parameters).index(name)]
        return function(*(None for _ in before), value)
    return function(**{name: value})


def test_every_parameter_refuses_a_wrong_type_and_every_limit_a_negative_one():
    tried = 0
    for function in public_callables():
        parameters = inspect.signature(function).parameters
        names = [name for name in parameters if name not in ("self", "options", "terms")]
        for name in names + ["strict"] * ("options" in parameters) + ["subject"] * ("terms" in parameters):
            with pytest.raises(UsageError, match=rf"\(\) got an object for `{name}`\. Give \w"):
                call_with(function, name, object())
            tried += 1
        for name in {"limit", "offset"} & set(names):
            with pytest.raises(UsageError, match=f"got -1 for `{name}`, which cannot be negative"):
                call_with(function, name, -1)
        with pytest.raises(UsageError, match="no keyword `colour`"):
            call_with(function, "colour", 1)
    assert tried > 200


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda kg: kg.count(["a"]), "the list ['a'] for `properties`. Give a str for each, and unpack a collection"),
        (lambda kg: kg.sets(2024), "Store.sets() got the int 2024 for `version`. Give a str or None."),
        (lambda kg: kg.diff(Path("v1")), "got a PosixPath for `old`"),
        (lambda kg: kg.sets(limit="5"), "got the str '5' for `limit`. Give an int or None."),
        (lambda kg: kg.sets(limit=2.5), "got the float 2.5"),
        (lambda kg: kg.sets(limit=True), "got the bool True"),
        (lambda kg: kg.concepts(min_support=0.05), "got the float 0.05 for `min_support`"),
        (lambda kg: kg.load(None), "got None for `sources`. Give a str or a path or a Graph or a Store for each."),
        (lambda kg: kg.load(b"a.nt"), "got the bytes b'a.nt'"),
        (lambda kg: kg.load("a.nt", replace="no"), "Give True or False."),
        (lambda kg: kg.load("a.nt", skip_bad_line=True), "Did you mean `skip_bad_lines`?"),
        (lambda kg: kg.subjects(without=["a", 3]), "got a list that holds the int 3 for `without`"),
        (lambda kg: kg.query("count", {"properties": [1]}), "The query count got a list that holds the int 1"),
        (lambda kg: connect(password=b"secret"), "got a bytes for `password`."),
        (lambda kg: Archive("a.kga").export(io.StringIO()), "open for writing bytes"),
        (lambda kg: Archive("a.kga").create("a.nt", direction="in"), "`direction` chooses a kind of set"),
        (lambda kg: Lattice.from_counts({3: 1}), "has the key 3"),
        (lambda kg: Diff.from_moves([("a", "b")]), "a list that holds the tuple ('a', 'b')"),
        (lambda kg: forecast(WIDE), "got a Lattice for `lattices`. Give a list (each item a Lattice)."),
    ],
)
def test_a_refusal_says_what_it_got_and_what_to_give(attempt, message):
    with pytest.raises(UsageError, match=re.escape(message)) as refusal:
        attempt(connect("never-opened"))
    assert isinstance(refusal.value, TypeError)


def test_an_argument_may_be_anything_that_plainly_stands_for_its_type():
    assert WIDE.sets(np.int32(2)) == WIDE.sets(2.0) == WIDE.sets(math.inf)[:2]
    assert WIDE.concepts(min_support=57.5, max_concepts=math.inf) == WIDE.concepts(min_support=58)
    history = [Lattice.from_subjects(dict.fromkeys(range(size), "p") | {"none": None}) for size in (10, 20, 30)]
    assert mean(history[i + 1] - history[i] for i in range(2)).created == 10
    assert [score.model for score in backtest(iter(history), window=2, models="linear")] == ["linear"]
    dates = [datetime.date(2024, 1, day) for day in (1, 2, 3)]
    expected = forecast(history, dates=dates, until=datetime.date(2024, 1, 5))
    assert forecast(history, dates=dates, until=np.datetime64("2024-01-05")) == expected


def types_in(annotation):
    """The classes that an annotation names, and those of the fields of the records among them."""
    origin = get_origin(annotation) or annotation
    yield origin
    for part in get_args(annotation):
        yield from types_in(part)
    if hasattr(origin, "_fields") or hasattr(origin, "__dataclass_fields__"):
        for hint in get_type_hints(origin).values():
            yield from types_in(hint)


def test_every_type_that_the_api_returns_has_a_table():
    from kglattice.client.archive.editing import Archived

    deferred = {"Archive": Archive, "Archived": Archived, "LoadedDataset": LoadedDataset, "Shapes": Shapes}
    deferred["SchemaMap"] = SchemaMap
    returned = set()
    for function in filter(inspect.isroutine, public_callables()):
        if function.__name__ not in ("py2neo", "subgraph", "to_networkx"):  # these return other libraries' types
            returned.update(types_in(get_type_hints(function, localns=deferred)["return"]))
    ours = {kind for kind in returned if inspect.isclass(kind) and kind.__module__.startswith("kglattice")}
    assert len(ours) > 40
    assert {kind for kind in ours if not hasattr(kind, "_repr_html_")} == {Archive, Store}


def test_a_small_repr_is_whole_and_a_large_one_says_what_it_leaves_out():
    small = [{"a": (1,), "b": [], "c": "x" * 500}, (), None, *range(100)]
    assert repr(Rows(small)) == repr(small)
    assert re.fullmatch(r"\[0, 1, .*, 149, \.\.\. 999,850 more\]", repr(Rows(range(1_000_000))))
    assert re.fullmatch(r"\['x+\.\.\. [\d,]+ more characters\]", repr(Rows(["x" * 100_000])))
    for result in (WIDE.sets(), WIDE.sets()[5:], WIDE.concepts(), WIDE.concept("p59"), WIDE.property_counts()):
        assert len(repr(result)) <= LONGEST_REPR and " more" in repr(result)


def test_a_table_is_escaped_and_says_what_it_leaves_out():
    html = WIDE.sets()._repr_html_()
    assert html.count("<tr>") == 21 and "The first 20 of 60 rows." in html
    assert "ex:p0, ex:p1, " in html and re.search(r", \.\.\. \d+ more</td>", html) and "http:" not in html
    wide_row = {MARKUP: [{MARKUP: MARKUP}], "long": "x" * 1000} | dict.fromkeys(map(str, range(28)))
    html = Rows([wide_row])._repr_html_()
    assert "<img" not in html and html.count("&lt;img") == 3
    assert "The first 20 of 30 columns." in html and "600 more characters" in html
    assert "No rows." in Rows()._repr_html_()


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """Three versions that declare a prefix of their own, and have more subjects than a table shows."""
    folder = tmp_path_factory.mktemp("interface")
    for number, extra in enumerate(("", "; zoo:legs 4", "; zoo:legs 4 ; zoo:tail 1")):
        lines = [f'zoo:cat{i} a zoo:Cat ; zoo:name "{MARKUP}"@en {extra if i % 2 else ""} .' for i in range(30)]
        (folder / f"v{number}.ttl").write_text("\n".join([f"@prefix zoo: <{ZOO}> .", *lines]))
    return sorted(folder.iterdir())


def assert_shown_with_prefixes(results):
    for result in results:
        html = result._repr_html_()
        tables = html.partition("<svg")[0]  # a picture's tooltips have the full IRIs
        assert "zoo:" in tables and ZOO not in tables and "<img" not in html, result
        assert len(repr(result)) <= LONGEST_REPR and " at 0x" not in repr(result)


def test_results_from_files_have_their_prefixes(sources, tmp_path):
    extraction = extract(sources[2])
    profile = client.profile(sources[2])
    changes = compare(*sources[1:])
    archive = Archive(tmp_path / "zoo.kga").create(*sources[1:])
    matches = archive.match(predicate=pyoxigraph.NamedNode(ZOO + "name"))
    answers = archive.query("SELECT * { ?s ?p ?o }")
    of_profile = [
        profile,
        profile["Cat"],
        profile.classes()[0],
        profile.sizes,
        profile.languages,
        profile.lattice("Cat"),
    ]
    of_archive = [matches, matches.page(2), archive.diff(), answers, archive.query_diff("SELECT * { ?s ?p ?o }")]
    assert_shown_with_prefixes([extraction, changes, client.shapes(sources[2]), *of_profile, *of_archive])
    assert "The first 20 rows. There are more." in matches._repr_html_()
    assert "There are more" not in archive.diff()._repr_html_()
    assert extraction.lattice.at_least("zoo:legs") == 15
    for result in (extraction.lattice, changes, profile["Cat"], answers):
        assert pickle.loads(pickle.dumps(result)) == result


def test_results_of_a_store_have_its_prefixes_after_it_is_closed(kg, server, sources, monkeypatch):
    loaded = kg.load(*sources)
    with monkeypatch.context() as patch:
        patch.setattr("kglattice.loader.extents.files.Extents.names", None)  # which nothing reads until it is shown
        sets = kg.sets()
        lattice = kg.lattice()
        coming = kg.forecast()
        subjects = kg.subjects()
        rows = kg.query("sets")
    # A comparison makes findings, whose sentences need the names at once.
    changes = kg.changes()
    diff = lattice - kg.lattice("v0")
    star = kg.star("zoo:legs", window=None)
    others = [kg.profile(), kg.shapes(), star, kg.subject("zoo:cat1"), kg.concept("legs"), kg.concepts()]
    figures = [loaded, kg.check(), kg.class_history("Cat"), kg.backtest(), kg.count("legs"), kg.versions(), server]
    kg.close()
    monkeypatch.setattr(GraphReader, "run", None)

    of_lattice = [lattice, lattice.sets(), lattice.property_counts(), lattice + diff, coming, coming.estimates()]
    of_diff = [changes, changes.moves[:1], diff, diff.moves(), diff.gained, mean([diff])]
    assert_shown_with_prefixes([sets, subjects, subjects.page(3), rows, *of_lattice, *of_diff, *others])
    assert "The first 20 of 30 rows." in subjects._repr_html_()
    assert all(server.password not in result._repr_html_() for result in figures)
    for result in (sets, changes, star, diff, coming):
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result and copy._repr_html_() == result._repr_html_()
    assert asdict(star)["history"] == {"v0": (0, 0, 0), "v1": (15, 15, 0), "v2": (15, 0, 0)}
    assert list(vars(changes)) == list(asdict(changes))
