"""Small graphs, and the way to the data that is kept beside the checkout."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
EX = "http://example.org/"

# The worked example of docs/concepts.md. Each letter is a property.
WORKED_V1 = {"A": "dn", "C": "dns", "U": "ns", "G": "nw", "P": "nw"}
WORKED_V2 = {"C": "dn", "U": "dns", "G": "nw", "P": "nsw", "X": "nw", "Y": "nw", "Z": "nw"}
WORKED_FORECAST = {"nw": 5, "nsw": 3, "dn": 1}


def shared(*parts):
    path = ROOT.parent.joinpath("shared", *parts)
    if not path.exists():
        reason = f"needs {Path('..', 'shared', *parts)}, which is not part of the repository"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason, allow_module_level=True)
    return path


def random_history(rng, versions, subjects=40, properties="abcdef"):
    def draw():
        return "".join(sorted(rng.sample(properties, rng.randint(1, len(properties) - 1))))

    history = [{f"s{i}": draw() for i in range(subjects)}]
    while len(history) < versions:
        kept = {s: draw() if rng.random() < 0.3 else own for s, own in history[-1].items() if rng.random() < 0.9}
        history.append(kept | {f"s{rng.randrange(3 * subjects)}": draw() for _ in range(subjects // 8)})
    return history


def ntriples(subjects):
    def term(subject):
        return subject if subject.startswith("_:") else f"<{EX}{subject}>"

    return "".join(f'{term(s)} <{EX}{p}> "v" .\n' for s, properties in subjects.items() for p in properties)


def write(path, subjects):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(ntriples(subjects), encoding="utf-8")
    return path


def letters(iris):
    return "".join(sorted(iri.removeprefix(EX) for iri in iris))


def by_letters(lattice):
    return {letters(properties): count for properties, count in lattice.to_dict().items()}
