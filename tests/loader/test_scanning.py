import os
import random
import subprocess
import sys

import pytest
from kglattice.algebra import InputError
from kglattice.loader.engines import grouping
from loader.fuzzing import by_pyoxigraph, random_document
from support import EX, ROOT, by_letters, ntriples

GOOD = f'<{EX}s> <{EX}p> "v" .\n'


@pytest.mark.slow
def test_fuzzing_against_pyoxigraph_with_bounds_checks():
    command = [sys.executable, ROOT / "tests" / "loader" / "fuzzing.py", "1", "1500"]
    done = subprocess.run(command, env=os.environ | {"NUMBA_BOUNDSCHECK": "1"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert int(done.stdout) > 100


@pytest.mark.parametrize("seed", range(12))
def test_results_do_not_depend_on_where_ranges_and_buffers_split(read, tmp_path, seed):
    rng = random.Random(seed)
    text = random_document(rng, 15)
    (file := tmp_path / "a.nq").write_bytes(b"\xef\xbb\xbf" * (seed % 2) + text.rstrip(b"\r\n" * (seed % 3 == 0)))
    for range_bytes in (rng.randint(1, 3), rng.randint(4, 200), 1 << 20):
        read(file, running={"range_bytes": range_bytes, "block_bytes": rng.choice([1, 2, 13, 100])})
        assert read.subjects() == by_pyoxigraph(text, "_:0.0.")


def test_spark_reads_ranges_too(read_on_spark, tmp_path):
    text = random_document(random.Random(1), 300)
    (file := tmp_path / "a.nq").write_bytes(text)
    read_on_spark(file, running={"range_bytes": 997, "block_bytes": 100})
    assert read_on_spark.subjects() == by_pyoxigraph(text, "_:0.0.")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_bad_lines_are_numbered_alike_in_any_range(either, tmp_path, line_end):
    lines = [GOOD] * 40
    lines[16] = f"<{EX}s> <{EX}p> .\n"
    lines[32] = "nonsense\n"
    (file := tmp_path / "a.nt").write_bytes("".join(lines).replace("\n", line_end).encode())
    small = {"range_bytes": 301, "block_bytes": 64}
    with pytest.raises(InputError, match=r"a\.nt, line 17: its object is not"):
        either(file, running=small)
    assert either(file, running=small, skip_bad_lines=True).skipped == 2
    assert "line 17:" in either.warnings[0] and "line 33:" in either.warnings[0]


@pytest.mark.parametrize(
    "line",
    [
        f'<{EX}s> <{EX}p> "cut<{EX}t> <{EX}q> "v" .',
        f"<{EX}s> <{EX}p> <http://cu<{EX}t> <{EX}q> <{EX}o> .",
        f"<{EX}s <{EX}p> <{EX}o> .",
        f"<{EX}s> <{EX}p> <{EX}o>",
        f'"literal" <{EX}p> <{EX}o> .',
        f'<{EX}s> <{EX}p> "v\\',
    ],
)
def test_a_line_whose_terms_are_in_doubt_is_refused(read, tmp_path, line):
    (file := tmp_path / "a.nt").write_text(f"{GOOD}{line}\n{GOOD}")
    with pytest.raises(InputError, match="line 2"):
        read(file)


@pytest.mark.parametrize("skip", [False, True])
@pytest.mark.parametrize(
    "ending", [f"<{EX}t> <{EX}p> 1 ;\n <{EX}q> 2 .\n", f"<{EX}t> <{EX}p> 1 . <{EX}t> <{EX}q> 1 .\n"]
)
def test_turtle_that_starts_late_is_read_as_turtle(read, tmp_path, ending, skip):
    (file := tmp_path / "a.nt").write_text(GOOD * 3000 + ending)
    found = read(file, skip_bad_lines=skip, running={"range_bytes": 10_000})
    assert (by_letters(found.lattice), found.skipped) == ({"p": 1, "pq": 1}, 0)


def test_spellings_of_a_term(read, tmp_path):
    lines = [
        rb"<a:\uD83D\uDE80>",
        "<a:🚀>".encode(),
        rb"<a:x\u0009>",
        b"<a:x\t>",
        b"<_:b>",
        b"_:b",
        b"<a:\xe9>",
        b"<a:\xe8>",
    ]
    (file := tmp_path / "a.nt").write_bytes(b"".join(subject + b" <a:p> <a:o> .\n" for subject in lines))
    read(file)
    assert set(read.subjects()) == {"a:🚀", r"a:x\u0009", r"\u005F:b", "_:0.0.b", r"a:\uDCE9", r"a:\uDCE8"}
    assert "--encoding" in read.warnings[0]


def test_more_predicates_than_the_first_table_holds(read, tmp_path):
    subjects = {f"s{i % 7}": [f"p{j}" for j in range(i, 20_000, 7)] for i in range(7)}
    (file := tmp_path / "a.nt").write_text(ntriples(subjects))
    read(file)
    assert read.subjects() == {EX + s: {EX + p for p in own} for s, own in subjects.items()}


def test_spilling_changes_nothing(read, tmp_path, monkeypatch):
    rng = random.Random(3)
    subjects = {f"s{i}": rng.sample("abcdefgh", rng.randint(1, 4)) for i in range(1500)}
    lines = ntriples(subjects).splitlines(keepends=True) + [f'<{EX}hub> <{EX}a> "v" .\n'] * 3000
    rng.shuffle(lines)
    (file := tmp_path / "a.nt").write_text("".join(lines))
    roomy = read(file)
    on_disk = set()
    drain = grouping.Bucket.drain

    def watched(bucket):
        on_disk.add((bucket.path.parent, bucket.path.exists()))
        return drain(bucket)

    monkeypatch.setattr(grouping.Bucket, "drain", watched)
    assert read(file, running={"memory": "48k", "block_bytes": 4096}).digest == roomy.digest
    assert read.subjects() == {EX + s: {EX + p for p in own} for s, own in (subjects | {"hub": "a"}).items()}
    assert any(spilled for _, spilled in on_disk)
    assert len({folder for folder, _ in on_disk}) > 1, "buckets should have been partitioned again"


def test_the_digest_is_fixed_and_tells_content_apart(read, tmp_path):
    def digest(subjects):
        (file := tmp_path / "a.nt").write_text(ntriples(subjects))
        return read(file).digest

    assert (
        digest({"a": "pq", "b": "p", "_:x": "q"})
        == digest({"_:y": "q", "b": "pp", "a": "qp"})
        == "9542ffd6703e12fe25848d1312600232"
    )
    assert digest({"b": "pq", "a": "p", "_:x": "q"}) != digest({"a": "pq", "b": "p", "_:x": "q"})
