"""One gzip or bzip2 file is shared among tasks, with the result that reading it whole gives."""

import bz2
import gzip
import random
from itertools import pairwise

import pytest
from kglattice.algebra import InputError
from kglattice.loader.options import ReadOptions
from kglattice.loader.scan.tasks import Job, ScannerKind, plan
from kglattice.loader.sources.paths import File
from kglattice.loader.sources.ranges import bzip2_blocks
from loader.fuzzing import by_pyoxigraph, random_document
from support import EX

PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress}
SMALL = {"range_bytes": 2000}


def in_pieces(pack, text, rng, count=30):
    """Packed in pieces that end anywhere in a line, some of them empty."""
    cuts = sorted(rng.choices(range(len(text)), k=count))
    return b"".join(pack(text[start:end]) for start, end in pairwise([0, cuts[0], *cuts, len(text)]))


def lines(count):
    rng = random.Random(0)
    return [f'<{EX}s{i}> <{EX}p{i % 3}> "{rng.randbytes(20).hex()}" .\n'.encode() for i in range(count)]


def task_count(path, range_bytes=2000, **reading):
    job = Job(ScannerKind.PREDICATES, ReadOptions(**reading), 1 << 20, 1 << 30)
    return len(plan([(0, File(str(path), path.name, path.stat().st_size))], job, range_bytes))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("codec", PACKERS)
def test_pieces_may_end_anywhere(read, tmp_path, codec, seed):
    rng = random.Random(seed)
    text = random_document(rng, 150)
    data = b"\xef\xbb\xbf" * (seed % 2) + text.rstrip(b"\r\n" * (seed % 3 == 0))
    (file := tmp_path / "a.nq").write_bytes(in_pieces(PACKERS[codec], data, rng) + b"\0" * seed)
    assert task_count(file) > 3
    statements = read(file).statements
    assert read(file, running=SMALL).statements == statements
    assert read.subjects() == by_pyoxigraph(text, "_:0.0.")


def test_one_bzip2_stream_is_split_at_its_blocks(either, tmp_path):
    (file := tmp_path / "a.nt.bz2").write_bytes(bz2.compress(b"".join(lines(12_000)), 1))
    assert task_count(file, 1 << 20) > 5
    found = either(file, running={"range_bytes": 1 << 20})
    assert (found.statements, found.subjects, found.sets) == (12_000, 12_000, 3)


def test_data_that_looks_like_the_mark_of_a_block(read, tmp_path, monkeypatch):
    marks = bzip2_blocks._marks  # noqa: SLF001 (real data has one in 10 ** 13 bytes)

    def with_false_marks(file, start, end):
        for mark in marks(file, start, end):
            yield mark
            if mark.is_block:
                yield mark._replace(position=mark.position + 999, is_block=bool(mark.position % 2))

    monkeypatch.setattr(bzip2_blocks, "_marks", with_false_marks)
    (file := tmp_path / "a.nt.bz2").write_bytes(bz2.compress(b"".join(lines(6000)), 1))
    assert task_count(file, 1 << 20) > 2
    assert read(file, running={"range_bytes": 1 << 20}).statements == 6000


@pytest.mark.parametrize("codec", PACKERS)
def test_damage_never_loses_a_line(read, tmp_path, codec):
    rng = random.Random(1)
    whole = in_pieces(PACKERS[codec], b"".join(lines(100)), rng, count=8)
    (file := tmp_path / "a.nt").write_bytes(whole)
    expected = read(file).digest
    second = whole.index(whole[:3], len(whole) // 2)
    flipped = [*rng.sample(range(20, len(whole)), 30), *range(second - 11, second + 11)]
    damaged = [whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1 :] for at in flipped]
    damaged += [whole[:-1], whole[:-8], whole[: second + 7], whole + b"more", whole[:second] + b"?" + whole[second:]]
    refused = 0
    for data in damaged:
        file.write_bytes(data)
        try:
            assert read(file, running=SMALL, skip_bad_lines=True).digest == expected
        except InputError as error:
            assert "truncated or damaged" in str(error)
            refused += 1
    assert refused > len(damaged) // 2


@pytest.mark.parametrize("codec", PACKERS)
def test_bad_lines_have_their_numbers_in_the_whole_file(read, tmp_path, codec):
    text = [line.replace(b"\n", b"\r\n") for line in lines(200)]
    text[150] = b"nonsense\r\n"
    (file := tmp_path / "a.nt").write_bytes(in_pieces(PACKERS[codec], b"".join(text), random.Random(0)))
    with pytest.raises(InputError, match=r"a\.nt, line 151:"):
        read(file, running=SMALL)
    assert read(file, running=SMALL, skip_bad_lines=True).skipped == 1
    assert "line 151:" in read.warnings[0]


def test_what_cannot_be_split_is_one_task(read, tmp_path):
    rng = random.Random(0)
    text = b"".join(lines(200))
    for data, reading in [
        (gzip.compress(text), {}),
        (in_pieces(gzip.compress, text.replace(b"\n", b"\r"), rng), {}),
        (in_pieces(gzip.compress, bz2.compress(text), rng), {}),
        (in_pieces(gzip.compress, text.decode().encode("utf-16"), rng), {}),
        (in_pieces(gzip.compress, text, rng), {"encoding": "latin-1"}),
        (in_pieces(gzip.compress, b"@prefix : <a:> .\n" + text, rng), {}),
    ]:
        (file := tmp_path / "dump").write_bytes(data)
        assert task_count(file, **reading) == 1
        assert read(file, running=SMALL, **reading).subjects == 200
