"""A project's settings, and `--records`."""

import pytest
from kglattice.algebra import InputError
from kglattice.client import compare
from support import EX
from told import each, grave, sentences

CLASSES = each(12, ':C# a owl:Class; rdfs:label "class #"; rdfs:subClassOf :Top.') + ":Top a owl:Class.\n"
MOVED = CLASSES.replace('"class 3"; rdfs:subClassOf :Top', '"class 3"')
BOOKS = ':b# a :Book; :title "Book #"; :fetched "Monday".'


@pytest.fixture
def judged(turtle, tmp_path):
    """Compares two texts under some settings."""

    def judge(old, new, settings, **options):
        (tmp_path / "kglattice.toml").write_text(settings)
        return compare(*turtle(old, new), settings=tmp_path / "kglattice.toml", **options)

    return judge


@pytest.mark.parametrize(
    ("settings", "verdict", "bump"),
    [
        ("", "warning", "minor"),
        ('[severity]\nancestor_lost = "breaking"', "breaking", "major"),
        ('[severity]\nancestor_lost = "info"', "safe", "minor"),
        ('[ignore]\nkinds = ["ancestor_lost"]', "safe", None),
        ('[ignore]\nsubjects = ["ex:C3"]', "safe", None),
        ('[ignore]\nsubjects = ["ex:C4", "ex:C"]', "warning", "minor"),
        (f'[prefixes]\nmy = "{EX}"\n[ignore]\nsubjects = ["my:C*"]', "safe", None),
    ],
)
def test_severities_and_what_is_ignored(judged, settings, verdict, bump):
    found = judged(CLASSES, MOVED, settings)
    assert (found.verdict, found.bump) == (verdict, bump)


def test_an_ignored_property_hides_no_other_edit(judged):
    new = each(30, BOOKS.replace("Monday", "Tuesday")).replace("Book 7", "Tome 7")
    assert grave(judged(each(30, BOOKS), new, "")) == [("values_rewritten", 30), ("values_replaced", 1)]
    found = judged(each(30, BOOKS), new, '[ignore]\nproperties = ["ex:fetched"]')
    assert sentences(found) == ["warning: 1 value of ex:title was replaced on 1 member of ex:Book."]


def test_a_property_can_be_given_a_role(judged):
    old = each(12, ':c# a skos:Concept; :kindOf :top; :gloss "Text #".') + ":top a skos:Concept."
    new = old.replace(':kindOf :top; :gloss "Text 3"', ':gloss "Third"') + " :top :kindOf :c1."
    kinds = {finding.kind for finding in judged(old, new, "").findings}
    assert kinds == {"property_lost", "property_gained", "values_replaced"}
    found = judged(old, new, '[roles]\nparent = ["ex:kindOf"]\ndefinition = ["ex:gloss"]')
    assert [finding.kind for finding in found.findings] == ["hierarchy_cycle", "ancestor_lost", "definition_edited"]
    assert {finding.kind for finding in judged(old, new, "").findings} == kinds


def test_own_namespaces_decide_which_links_must_resolve(judged):
    new = CLASSES + ":C1 rdfs:subClassOf <http://example.org/more/Missing>."
    assert judged(CLASSES, new, "").verdict == "safe"
    assert grave(judged(CLASSES, new, f'namespaces = ["{EX}"]')) == [("link_broken", 1)]


def test_a_few_records_may_go_only_on_request(judged, cli, turtle):
    books, fewer = each(200, BOOKS), each(198, BOOKS)
    assert sentences(judged(books, fewer, "")) == [
        "breaking: 2 members of ex:Book were deleted. If a few records may go, pass --records."
    ]
    assert judged(books, fewer, "records = true").verdict == "safe"
    assert cli.json("diff", *turtle(books, fewer), "--records", "--fail-on", "warning")["verdict"] == "safe"
    assert grave(judged(books, each(150, BOOKS), "records = true")) == [("subjects_deleted", 50)]
    assert grave(judged(books + CLASSES, fewer + CLASSES.replace(":C3 a", "# "), "", records=True)) == [
        ("subjects_deleted", 1)
    ]
    assert sentences(judged(books, fewer, "records = false")) == ["breaking: 2 terms were deleted."]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("[severty]", "'severty' cannot be a key. Did you mean severity?"),
        ('[severity]\nancestor_lots = "info"', "Did you mean ancestor_lost"),
        ('[severity]\nancestor_lost = "error"', "Choose among breaking, warning, info."),
        ('[ignore]\nkind = ["now_many"]', "Did you mean kinds?"),
        ('[ignore]\nkinds = "now_many"', "a list in brackets"),
        ('[ignore]\nproperties = ["my:date"]', r"add its prefix to \[prefixes\]"),
        ('[roles]\nlable = ["ex:name"]', "Did you mean label?"),
        ('records = "yes"', "Give true or false"),
        ("severity = 3", "Make it a table"),
        ("[severity", "not TOML"),
    ],
)
def test_what_is_not_understood_is_refused(judged, settings, message):
    with pytest.raises(InputError, match=message):
        judged(CLASSES, MOVED, settings)


def test_the_command_finds_the_nearest_settings_within_the_repository_and_says_so(cli, turtle, tmp_path, monkeypatch):
    files = turtle(CLASSES, MOVED)
    project = tmp_path / "project"
    (project / "src").mkdir(parents=True)
    (project / ".git").mkdir()
    monkeypatch.chdir(project / "src")
    (tmp_path / "kglattice.toml").write_text('[severity]\nancestor_lost = "info"')
    (project / "pyproject.toml").write_text('[project]\ndependencies = ["kglattice"]')
    assert cli.json("diff", *files)["verdict"] == "warning"

    (project / "pyproject.toml").write_text('[tool.kglattice.severity]\nancestor_lost = "breaking"')
    printed = cli.run("diff", *files, "--fail-on", "breaking", status=3).stdout
    assert "Judged with the settings in ../pyproject.toml." in printed
    assert cli.json("diff", *files, "--settings", tmp_path / "kglattice.toml")["verdict"] == "safe"
    assert compare(*files).verdict == "warning"
