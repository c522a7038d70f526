"""What values look like: in the terminal, in pandas and in Neo4j, against figures that are counted here."""

from collections import Counter

import numpy as np
import pytest
from kglattice.client import report
from nights import gutenberg, term, text_of
from support import EX
from told import each
from turtle_pairs import HEADER

ODD = r"""
:a a :C; :n 1, "x"^^xsd:integer, "INF"^^xsd:double; :t "tab\t\"é\""@EN; :d "-0450"^^xsd:gYear; :l :b, :nobody, [] .
:b a :C, :D; :n 2.5; :t "tab\t\"é\""@en, "same"; :d "-0025"^^xsd:gYear, "2001-02-03"^^xsd:date; :l :b .
:c a :C; :t "same"^^xsd:string, "same", "" .
"""


def quartiles(values):
    return np.percentile(values, [0, 25, 50, 75, 100], method="inverted_cdf").tolist()


def test_a_real_class(kg, tmp_path):
    graph = gutenberg().graph
    kg.load(graph.save(tmp_path / "books.nt"))
    table = kg.value_profile(of_class=term("pg:ebook")[1:-1]).to_pandas().set_index("property")

    def row_and_values(name):
        values = [value for book in graph.members(term("pg:ebook")) for value in graph[book].get(term(name), ())]
        row = table.loc[term(name)[1:-1]]
        counts = Counter(values).most_common(5)
        assert (row.statements, row.distinct) == (len(values), len(set(values)))
        assert list(row.commonest_members) == [count for _, count in counts if count > 1]
        return row, values

    row, values = row_and_values("pg:downloads")
    assert row.filter(like="numbers_").tolist() == quartiles([int(text_of(value)) for value in values])
    row, values = row_and_values("dcterms:issued")
    assert (row.dates_least, row.dates_greatest) == (text_of(min(values)), text_of(max(values)))
    row, values = row_and_values("dcterms:rights")
    assert row.filter(like="lengths_").tolist() == quartiles([len(text_of(value)) for value in values])
    assert row_and_values("dcterms:creator")[0].resolved == 1 and row_and_values("dcterms:license")[0].resolved == 0


@pytest.fixture
def odd(tmp_path):
    (tmp_path / "odd.trig").write_text(f"{HEADER}{ODD} :g {{ :z :p 1, 2 . }}", encoding="utf-8")
    return tmp_path / "odd.trig"


def test_odd_values_in_a_source(cli, odd):
    values = {one["property"].removeprefix(EX): one for one in cli.json("profile", odd, "--class", "C")["values"]}
    assert (values["n"]["distinct"], values["n"]["numbers"]["least"], values["n"]["numbers"]["greatest"]) == (4, 1, 2.5)
    assert values["t"]["commonest"] == {'"same"': 2, r'"tab\t\"é\""@en': 2}
    assert list(values["t"]["lengths"].values()) == [0, 4, 4, 7, 7]
    assert list(values["d"]["dates"].values()) == ["-0450", "-0450", "-0025", "2001-02-03", "2001-02-03"]
    assert (values["l"]["links"], values["l"]["resolved"]) == (3, 2 / 3)
    printed = cli.run("profile", odd, "--class", "C").stdout
    assert "-0450 to 2001-02-03" in printed and "66.7% of links resolve" in printed and '"same" (2)' in printed


def test_neo4j_has_the_values_once_a_version_has_statements_and_after_pruning(kg, cli, odd):
    def stored():
        return {row["property"]: row for row in kg.query("class_values", {"class": EX + "C"})}

    kg.load(odd, keep="none")
    assert "has no statements" in stored()[None]["note"]
    assert cli.json("profile", "--class", "C", "--graph", kg.graph)["values"] is None
    kg.load(odd)
    assert cli.json("profile", "--graph", kg.graph)["graphs"][EX + "g"] == 2
    expected = kg.value_profile(of_class="C")
    kg.prune("odd")
    assert {
        iri: (row["statements"], row["different"], row["dates"], row["resolved"]) for iri, row in stored().items()
    } == {one.property: (one.statements, one.distinct, one.dates and list(one.dates), one.resolved) for one in expected}
    named = "MATCH (v:Version {graph: $graph}) RETURN v.named_graphs AS graphs, v.named_graph_statements AS sizes"
    assert kg.query(named) == [{"graphs": [EX + "g"], "sizes": [2]}]


def test_the_report_draws_old_numbers_against_new_ones(turtle, page, tmp_path):
    report(*turtle(each(9, ":s# :size #.5 ."), each(9, ":s# :size #500.0 .")), tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    assert " ".join(page.locator(".chart").inner_text().split()) == (
        "was 0.5 to 8.5, median 4.5 numbers, log scale: 500 to 8500, median 4500"
    )
    old, new = (page.locator(f".chart .{side} .box").bounding_box() for side in ("old", "new"))
    assert old["x"] + old["width"] < new["x"]
