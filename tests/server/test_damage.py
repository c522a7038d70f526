"""A flipped bit in any file of the home gives the right answer or an error, and `check` reports it."""

import random

from kglattice.algebra import KGLatticeError
from support import EX, flipped_bit, graph_of, load_slides, random_history, without_seal, write_typed


def answer_or_refusal(question):
    try:
        return question()
    except KGLatticeError:
        return None


def test_no_flipped_bit_gives_a_wrong_answer(kg, tmp_path):
    rng = random.Random(5)
    for number, subjects in enumerate(random_history(rng, 2), 1):
        typed = {name: f"Class{len(own) % 2} {own}" for name, own in subjects.items()}
        kg.load(write_typed(tmp_path / f"v{number}.nt", typed))
    overlap = load_slides(kg)
    graph = graph_of(kg)
    extents = graph.extents(kg.versions()[1])
    extents.add_names({"ex": "http://example.org/"}, {})
    on_versions = [
        lambda: kg.diff("v2", "v1"),
        lambda: list(kg.subjects("a", at_least=True)),
        lambda: kg.profile().sizes,
    ]
    subject = EX + min(subjects)
    on_statements = [
        lambda: kg.changes().statements,
        lambda: kg.changes("v2", "v1"),
        lambda: kg.subject(subject).values,
    ]
    on_datasets = [lambda: list(overlap.subsets()), lambda: overlap.entity("http://dbpedia.org/resource/Aristotle")]
    overlap_folder = graph.folder_of("overlaps")
    cases = [
        (extents.folder, on_versions),
        (graph.statements(kg.versions()[1]).folder, on_statements),
        (min(overlap_folder.glob("datasets/*")), on_datasets),
        (min(overlap_folder.glob("index/*")), on_datasets),
    ]
    flipped = set()
    for folder, questions in cases:
        expected = [question() for question in questions]
        for path in sorted(path for path in folder.rglob("*") if path.is_file()):
            flipped.add(path.name)
            with flipped_bit(path, rng):
                for question, right in zip(questions, expected, strict=True):
                    assert answer_or_refusal(question) in (right, None), path
                assert "damaged" in kg.check()[0].cause, path
    assert flipped >= {"version.json", "names.json", "sets.parquet", "figures.parquet", "iris.parquet", "manifest.json"}

    # The first release sealed no manifest. A dataset's count is then compared with its file.
    for manifest in overlap_folder.glob("*/*/manifest.json"):
        without_seal(manifest)
    assert kg.check() == []
    manifest = min(overlap_folder.glob("datasets/*/manifest.json"))
    manifest.write_text(manifest.read_text().replace('"iris": ', '"iris": 1'))
    assert "damaged" in kg.check()[0].cause
