"""What is usual is learnt from a graph's earlier steps, in a store and in a changelog of files alike."""

import os
import random

import pytest
from kglattice.client import changelog, compare
from nights import gutenberg, ordinary_night, queensland, text_of, with_text
from support import EX
from told import each
from turtle_pairs import HEADER

SEEDS = range(int(os.environ.get("NIGHTLY_SEEDS", "1")))


def grave(step):
    return [(finding.severity, finding.kind) for finding in step.findings if finding.severity != "info"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("real", [gutenberg, queensland][: 1 + (len(SEEDS) > 1)])
def test_thirty_ordinary_nights_pass_and_a_small_accident_does_not(real, seed, tmp_path):
    life = real()
    rng = random.Random(seed)
    graph = life.graph
    files = [graph.save(tmp_path / "night-00.nt")]
    for night in range(30):
        graph = ordinary_night(life, graph, night, rng)
        files.append(graph.save(tmp_path / f"night-{night + 1:02}.nt"))
    graph = ordinary_night(life, graph, 30, rng)
    name = life.number if life.counter else life.long_text
    spoilt = graph.edit(name, lambda value: with_text(value, text_of(value)[::-1] + "7"), graph.having(name)[:8])
    files.append(graph.save(tmp_path / "night-31.nt"))

    last, *ordinary = changelog(*files, records=True)
    assert len(ordinary) == 30 and [step.findings[0].sentence for step in ordinary if step.verdict == "breaking"] == []
    assert sum(step.verdict == "warning" for step in ordinary) <= 2
    assert all(step.verdict != "safe" for step in ordinary if step.unusual)
    assert compare(*files[-2:], records=True).verdict != "breaking"
    assert last.verdict == "breaking" and last.unusual
    assert {f"<{row.subject}>" for row in last.findings[0].affected} == spoilt


class Shop:
    """Synthetic: 3,000 products. Each night a fifth get a new status, and two are withdrawn."""

    def __init__(self, folder):
        self.folder = folder
        self.rng = random.Random(0)
        self.products = {n: {"code": f'"P{n}"', "status": '"new"', "views": n % 90} for n in range(3000)}
        self.files = []
        self.save()

    def save(self):
        lines = (
            f":p{n} a :Product; {'; '.join(f':{name} {value}' for name, value in values.items())} .\n"
            for n, values in self.products.items()
        )
        self.files.append(self.folder / f"night-{len(self.files):02}.ttl")
        self.files[-1].write_text(HEADER + "".join(lines))
        return self.files[-1]

    def some(self, count):
        return [self.products[n] for n in self.rng.sample(sorted(self.products), count)]

    def night(self, withdrawn=2, **spoilt):
        """`spoilt` gives for some properties how many products get nonsense."""
        for product in self.some(600):
            product["status"] = self.rng.choice([s for s in ('"new"', '"sold"', '"due"') if s != product["status"]])
            product["views"] += self.rng.randint(1, 9)
        for n in self.rng.sample(sorted(self.products), withdrawn):
            del self.products[n]
        for name, count in spoilt.items():
            for product in self.some(count):
                product[name] = self.rng.randint(10_000, 20_000) if name == "views" else f'"{self.rng.random()}x"'
        return self.save()


@pytest.fixture
def shop(tmp_path):
    shop = Shop(tmp_path)
    for _ in range(5):
        shop.night()
    return shop


def test_a_habit_is_learnt_and_a_wreck_is_not(shop):
    nights = [{}, {"withdrawn": 25}, {"withdrawn": 25}, {"withdrawn": 25}, {"code": 10}, {"views": 600}]
    for night in nights:
        shop.night(**night)
    steps = changelog(*shop.files, records=True)[::-1]
    assert [grave(step) for step in steps[:5]] == [[("breaking", "values_rewritten")]] * 5
    assert [grave(step) for step in steps[5:]] == [
        [],
        *[[("breaking", "subjects_deleted")]] * 3,
        [("breaking", "values_replaced")],
        [("breaking", "numbers_scaled")],
    ]
    assert steps[5].findings[0].sentence.endswith("That is usual here: most of the last 5 steps had about as many.")
    assert steps[6].findings[0].sentence == (
        "25 members of ex:Product were deleted. At most 7 were expected, going by the last 6 steps."
    )
    assert steps[9].findings[0].sentence.endswith("That did not happen in the last 9 steps.")


def test_a_store_judges_as_files_do_and_its_changelog_as_its_diff(shop, kg, cli, tmp_path):
    shop.night()
    kg.load(*shop.files)
    kg.prune(keep_last=1)
    candidate = shop.night(withdrawn=25)
    gate = ("--records", "--fail-on", "breaking", "--graph", kg.graph)
    assert "At most 7 were expected" in cli.run("diff", candidate, *gate, status=3).stdout
    kg.load(candidate)
    assert "Unusual: 1 finding has far more" in cli.run("diff", *gate, status=3).stdout

    of_files = changelog(*shop.files, records=True)
    stored = cli.json("changelog", "--records", "--graph", kg.graph)
    assert [(step["verdict"], step["unusual"]) for step in stored] == [
        (step.verdict, step.unusual) for step in of_files
    ]
    assert kg.changelog(last=2, records=True)[0].findings == of_files[0].findings
    for step in of_files[:3]:
        diff = kg.changes(step.old, step.new, limit=1, records=True)
        assert (diff.findings, diff.unusual) == (step.findings, step.unusual)
    assert [step.verdict for step in of_files[:3]] == ["breaking", "safe", "breaking"]

    # Without --records a deletion is never usual, and the settings have the last word.
    assert grave(kg.changes(new=of_files[1].new, limit=1)) == [("breaking", "subjects_deleted")]
    (settings := tmp_path / "kglattice.toml").write_text('records = true\n[severity]\nsubjects_deleted = "info"')
    assert kg.changes(limit=1, settings=settings).verdict == "safe"

    cli.run("diff", "--finding", 1, "-o", tmp_path / "rows.csv", *gate, status=3)
    assert (tmp_path / "rows.csv").read_text().count(EX) == 25


def test_a_class_that_is_new_has_no_history(tmp_path):
    nights = [each(2000, f':s# a :A; :name "#". :s0 :seen {night}.') for night in range(8)]
    nights[6] += each(2000, ':t# a :B; :title "Title #".')
    nights[7] += each(2000, ':t# a :B; :title "Title #".').replace("Title 10", "Volume 10", 12)
    for night, text in enumerate(nights):
        (tmp_path / f"{night}.ttl").write_text(HEADER + text)
    assert [grave(step) for step in changelog(tmp_path / "*.ttl", records=True)[:2]] == [
        [],
        [("warning", "subjects_created")],
    ]


def test_prices_that_change_every_night_are_still_caught_when_rounded(tmp_path):
    rng = random.Random(0)
    prices = [rng.uniform(5, 500) for _ in range(200)]
    for night in range(8):
        prices = [price * rng.uniform(0.95, 1.05) for price in prices] if night < 7 else prices
        lines = (f":s{n} :price {round(price, 2 * (night < 7)):.2f} .\n" for n, price in enumerate(prices))
        (tmp_path / f"{night}.ttl").write_text(HEADER + "".join(lines))
    steps = changelog(tmp_path / "*.ttl")
    assert list(map(grave, steps[:3])) == [[("breaking", "values_altered")], [], [("warning", "values_rewritten")]]
