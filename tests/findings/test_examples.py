"""Each rule has an old and a new graph under examples/. The comments that open the new one are all its findings."""

from itertools import takewhile

import pytest
from kglattice.client import compare
from kglattice.review.finder import all_rules
from kglattice.review.kinds import Kind
from support import ROOT


@pytest.mark.parametrize("rule", all_rules(), ids=lambda rule: rule.__name__)
def test_a_rule_finds_its_example(rule):
    folder = ROOT.joinpath("tests", "findings", "examples", *rule.__module__.split(".")[-2:])
    comments = takewhile(lambda line: line.startswith("# "), (folder / "new.ttl").read_text().splitlines())
    findings = compare(folder / "old.ttl", folder / "new.ttl").findings
    assert [f"# {finding.severity}: {finding.sentence}" for finding in findings] == list(comments)
    assert findings[0].kind == rule.kind.label


def test_every_kind_has_a_rule_and_is_documented_with_its_reason():
    assert {rule.kind for rule in all_rules()} == set(Kind)
    rows = (ROOT / "docs" / "findings.md").read_text().splitlines()
    for kind in Kind:
        assert any(row.startswith(f"| `{kind.label}` |") and kind.reason in row for row in rows), kind
