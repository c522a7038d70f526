"""A large graph's history is lined up in the home, and gives the answers that the stored graph gives."""

import random
from unittest import mock

from kglattice.client.graph import history_cache
from kglattice.cypher.versions.reader import GraphReader
from support import EX, graph_of, write


def test_the_answers_are_those_without_it(kg, tmp_path, monkeypatch):
    rng = random.Random(0)
    subjects = {}
    sources = []
    for number in range(1, 6):
        letters = "abcdefgh"[number // 2 : number + 3]
        subjects |= {f"s{rng.randrange(60 * number)}": rng.sample(letters, 2) for _ in range(150)}
        subjects |= {"kept": "cd"}
        sources.append(write(tmp_path / f"v{number}.nt", dict(list(subjects.items())[number:])))

    def answers():
        forecasts = [kg.forecast(model=model, window=window) for model, window in (("auto", 6), ("delta", 2))]
        return [forecast.estimates() for forecast in forecasts], kg.subject(EX + "kept"), kg.star("c")

    def check(*, fetches):
        with mock.patch.object(GraphReader, "moves", autospec=True, side_effect=GraphReader.moves) as moves:
            cached = answers()
        assert moves.call_count == fetches
        with mock.patch.object(history_cache, "WORTHWHILE_SETS", 10**9):
            assert answers() == cached

    monkeypatch.setattr(history_cache, "WORTHWHILE_SETS", 1)
    kg.load(*sources[:3])
    kg.load(*sources[3:])
    check(fetches=0)
    folder = graph_of(kg).folder / "history"
    for number, path in enumerate(folder.iterdir()):
        data = bytearray(path.read_bytes())
        data[rng.randrange(len(data))] ^= 1
        path.write_bytes(data[: len(data) if number % 3 else number])
    check(fetches=4)
    kg.remove("v1")  # which takes sets out of the diagram
    assert len(list(folder.iterdir())) == 4 + 3
    check(fetches=0)
