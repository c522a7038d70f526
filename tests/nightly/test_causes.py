"""Each pattern in values gets its cause, and what only looks like one passes. All data here is synthetic."""

import random

import pytest
from kglattice.client import compare
from support import EX
from told import each


def column(name, values, first=0, of_class="C"):
    return "".join(f":s{n} a :{of_class}; :{name} {value} .\n" for n, value in enumerate(values, first))


def said(found):
    return [f"{each.severity}: {each.sentence}" for each in found.findings if each.severity != "info"]


def day(number, year=2001):
    return f'"{year + number % 17}-{1 + number % 12:02}-{1 + number % 27:02}"^^xsd:date'


RNG = random.Random(0)
SIZES = [round(RNG.lognormvariate(10, 2)) + 2000 for _ in range(200)]
COUNTS = [round(RNG.lognormvariate(3, 1.5)) for _ in range(200)]
PRICES = [round(RNG.uniform(5, 500), 2) for _ in range(200)]
DAYS = [day(number) for number in range(200)]
STAMPS = [f'"2026-03-01T02:{number // 60:02}:{number % 60:02}Z"^^xsd:dateTime' for number in range(200)]
WORDS = [f'"Word {number} of all"' for number in range(200)]


def drifted(counts):
    return [count + RNG.randint(0, 9) for count in counts]


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("size", SIZES, [size // 1024 for size in SIZES], "was divided by 1,024"),
        (
            "views",
            SIZES,
            [round(size * RNG.uniform(0.8, 1.2)) * 1000 for size in SIZES],
            "was multiplied by about 1,000",
        ),
        ("price", PRICES, [round(price * 1.19, 2) for price in PRICES], "was multiplied by 1.19"),
        ("price", PRICES, [-price for price in PRICES], "changed its sign"),
        ("price", PRICES, [round(price + 273.15, 2) for price in PRICES], "rose by 273.15"),
        ("price", PRICES, [f"{round(price)}.0" for price in PRICES], "was rounded"),
        ("born", range(1800, 2000), range(2801, 3001), "rose by 1,001"),
        ("born", range(1700, 2100, 2), range(1701, 2101, 2), "rose by 1"),
        ("rank", range(200), [*range(1, 200), 0], "has the values of other subjects"),
        ("views", COUNTS, RNG.sample(COUNTS, 200), "has the values of other subjects"),
        ("views", COUNTS, [RNG.randint(0, 900) for _ in COUNTS], "was rewritten in bulk"),
        ("views", SIZES, [0] * 50 + drifted(SIZES[50:]), "collapsed to 0"),
        ("born", DAYS, ['"2026-03-02"^^xsd:date'] * 200, "collapsed to one value"),
        ("born", DAYS, [day(number, 2101) for number in range(200)], "moved 100 years later"),
        ("modified", STAMPS, [stamp.replace("T02", "T01") for stamp in STAMPS], "moved 1 hour earlier"),
        ("modified", STAMPS, [stamp.replace("2026-03", "1970-01") for stamp in STAMPS], "became a zero date"),
        ("name", WORDS, [word.replace(" of all", "") for word in WORDS], "was cut short"),
        ("tons", range(200), [f"9{number}" for number in range(200)], "got a prefix or a suffix"),
        ("open", ["true"] * 200, ["false"] * 200, "went from one value to another"),
    ],
)
def test_a_cause_is_named(changes, name, old, new, cause):
    (finding,) = said(changes(column(name, old), column(name, new), records=True))
    assert finding.startswith(f"breaking: ex:{name} {cause}")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("popularity", COUNTS, drifted(COUNTS)),
        ("popularity", COUNTS, [count + 1 for count in COUNTS]),
        ("popularity", SIZES, [round(size * 1.02) for size in SIZES]),
        ("popularity", COUNTS, [max(count + RNG.randint(-4, 4), 0) for count in COUNTS]),
        ("views", [number % 3 for number in range(200)], drifted(number % 3 for number in range(200))),
        ("modified", DAYS, ['"2026-03-02"^^xsd:date'] * 200),
        ("P813", STAMPS, [stamp.replace("03-01", "03-02") for stamp in STAMPS]),
    ],
)
def test_counters_and_timestamps_pass_without_records(changes, name, old, new):
    assert said(changes(column(name, old), column(name, new))) == []


def test_a_few_are_a_warning_even_among_records(changes):
    found = changes(column("price", PRICES), column("price", [PRICES[0] * 1e6, *PRICES[1:]]), records=True)
    assert said(found) == ["warning: ex:price was multiplied by 1,000,000 on 1 member of ex:C."]


def test_a_large_class_does_not_cover_for_a_small_one(changes):
    def version(counts, others):
        return column("views", counts) + column("views", others, 200, "Rare")

    old = version(SIZES, SIZES[:12])
    assert said(changes(old, version(drifted(SIZES), [size * 3 for size in SIZES[:12]]))) == [
        "breaking: ex:views was multiplied by 3 on 12 members of ex:Rare."
    ]


def test_a_pattern_within_structures_names_the_owners(changes):
    places = ":s# :place [ :latitude 5#.5; :longitude #.25 ]."
    swapped = ":s# :place [ :longitude 5#.5; :latitude #.25 ]."
    (finding,) = changes(each(12, places), each(12, swapped)).findings
    assert (finding.kind, finding.severity) == ("values_swapped", "breaking")
    assert {row.subject for row in finding.affected} == {f"{EX}s{n}" for n in range(12)}


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("size", SIZES, [size * 1000 for size in SIZES[:12]], "is far out of its range"),
        ("size", SIZES, [0] * 12, "has one and the same value"),
        ("size", SIZES, [f'"{size}0"' for size in SIZES[:12]], "has another kind of value"),
        ("born", DAYS, ['"1970-01-01"^^xsd:date'] * 12, "is a zero date"),
        ("name", WORDS, [f'"{f"Word {n:02} " * 40:.255}"' for n in range(12)], "is cut at a fixed length"),
        ("size", SIZES, ['"N/A"^^xsd:integer'] * 12, "has values that are no valid xsd:integer"),
        ("code", [f'"C{n}"' for n in range(200)], [f'"C{n}"; :note {n}' for n in range(12)], "was unique"),
        ("views", COUNTS, [0] * 12, None),
        ("size", SIZES, [size + 1 for size in SIZES[:12]], None),
        ("born", DAYS, ['"2026-03-02"^^xsd:date'] * 12, None),
        ("name", ['"null"'] * 150 + WORDS[:50], ['"null"'] * 12, None),
    ],
)
def test_new_subjects_are_held_to_the_old_ones(changes, name, old, new, cause):
    found = said(changes(column(name, old), column(name, [*old, *new])))
    assert [finding.startswith(f"breaking: ex:{name} {cause}") for finding in found] == [True] * bool(cause), found


def test_one_withdrawn_record_that_many_link_to_is_no_ordinary_withdrawal(changes):
    books = each(300, ':b# a :Book; :publisher :p0; :title "#".')
    publishers = each(300, ':p# a :Publisher; :name "#".', first=1)
    old = books + publishers + ':p0 a :Publisher; :name "0".'
    assert said(changes(old, books + publishers, records=True)) == [
        "breaking: ex:publisher leads to subjects that are gone on 300 members of ex:Book."
    ]
    assert changes(old, books.replace(":publisher :p0;", "") + publishers, records=True).verdict == "breaking"


def test_two_nights_loaded_together(changes):
    assert changes(each(30, ":s# :price #.5."), each(30, ":s# :price #.5, #.75.")).verdict == "breaking"
    assert changes(each(30, ':s# :name "#"@en.'), each(30, ':s# :name "#"@en, "#"@de.')).verdict == "warning"


@pytest.mark.parametrize("options", [{}, {"engine": "local"}, {"memory": "300k"}], ids=str)
def test_named_graphs(tmp_path, options):
    def gone(old, new):
        for side, graphs in (("old", old), ("new", new)):
            lines = (f'<{EX}s{n}> <{EX}p> "{n}" {graphs[n % len(graphs)]} .\n' for n in range(300))
            (tmp_path / f"{side}.nq").write_text("".join(lines))
        return said(compare(tmp_path / "old.nq", tmp_path / "new.nq", **options))

    assert gone(["<urn:a>", "<urn:b>"], ["<urn:a>"]) == [
        "breaking: The named graph urn:b is gone. It had 150 statements."
    ]
    assert gone(["<urn:night:1>"], ["<urn:night:2>"]) == gone(["<urn:a>"], [""]) == []


def test_kept_statements_are_searched_as_graphs_in_memory_are(turtle, monkeypatch):
    """The versions are too large to be read whole, for a test's purposes."""
    people = each(700, ':p# a :Person; :code "C#"^^xsd:string; :name "Name #"@EN-gb; :knows :p0. :n# :note "Note #".')
    new = (
        people.replace('"C1', '"C2', 11)
        .replace(':p0 a :Person; :code "C0"', ':gone :code "X"')
        .replace('"Name 30', '"Name 31', 11)
    )
    new += each(20, ':q# a :Person; :code "C5#"; :name "Name 5#"@en-GB; :knows :p1.') + each(12, ':m# :note "null".')
    files = turtle(people, new + each(12, ":p# :knows :nobody#.", first=100))
    in_memory = compare(*files)
    monkeypatch.setattr("kglattice.review.kept.changed._MOST_READ_WHOLE", 0)
    kept = compare(*files, engine="local")
    kinds = {"values_not_unique", "links_dangling", "records_doubled", "new_subjects_damaged"}
    assert kinds <= {finding.kind for finding in in_memory.findings}
    assert [(each, each.affected) for each in kept.findings] == [(each, each.affected) for each in in_memory.findings]


def test_a_sample_finds_scaled_numbers_and_counts_withdrawals(kg, turtle):
    def version(count, scale):
        return column("size", (size * scale for size in (SIZES * 10)[:count])) + column("size", SIZES, 5000, "Other")

    for name, file in zip("ab", turtle(version(2000, 1), version(1990, 1000)), strict=True):
        kg.load(file, version=name, keep="25%")
    found = kg.changes(limit=1, records=True)
    (finding,) = said(found)
    assert finding.startswith("breaking: ex:size was multiplied by 1,000 on ") and finding.endswith(
        "ex:C of the sample."
    )
    assert found.findings[-1].sentence == "10 members of ex:C were deleted, which is usual for records."
