from support import EX

TYPES = [{"a": "Film", "b": "Book"}, {"a": "Film", "b": "Film"}]


def test_joining_the_class_is_entering_the_answer(kg, cli, tmp_path):
    for number, classes in enumerate(TYPES):
        statements = [f"<{EX}{name}> a <{EX}{classes[name]}>; <{EX}title> 1 ." for name in classes]
        (tmp_path / f"v{number}.ttl").write_text("\n".join(statements))
    kg.load(tmp_path / "*.ttl")
    arguments = ["star", "title", "--class", "Film", "--graph", kg.graph]
    printed = cli.json(*arguments)
    assert printed["class"] == EX + "Film"
    assert [(step["matches"], step["entered"]) for step in printed["history"]] == [(1, 0), (2, 1)]
    assert "Only the members of ex:Film match" in cli.run(*arguments).stdout
