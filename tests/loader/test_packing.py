import bz2
import gzip
import io
import lzma
import random
import tarfile
import zipfile

import pyarrow as pa
import pytest
from kglattice.algebra import InputError
from kglattice.loader.sources.paths import natural_key, version_name
from support import EX, by_letters, ntriples, write

PACKERS = {
    "gz": gzip.compress,
    "bz2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "zst": lambda data: pa.compress(data, "zstd", asbytes=True),
}


def text(subjects):
    rng = random.Random(0)
    return "".join(f'<{EX}s{i}> <{EX}p> "{rng.randbytes(40).hex()}" .\n' for i in range(subjects)).encode()


def tar(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, data in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return buffer.getvalue()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


# The larger size takes bzip2's parallel path.
@pytest.mark.parametrize("subjects", [50, 12_000])
@pytest.mark.parametrize("packer", PACKERS)
def test_streams_are_all_read_and_damage_is_never_an_early_end(read, tmp_path, packer, subjects):
    data = text(subjects)
    first = PACKERS[packer](data[: data.index(b"\n", len(data) // 2) + 1])
    second = PACKERS[packer](data[data.index(b"\n", len(data) // 2) + 1 :])
    (file := tmp_path / "dump").write_bytes(first + second)
    assert read(file).subjects == subjects
    for damaged in (first + second[:-1], first + second[: len(second) // 2], first + b"??" + second[2:], first[:12]):
        file.write_bytes(damaged)
        with pytest.raises(InputError, match="dump is truncated or damaged"):
            read(file, skip_bad_lines=True)


@pytest.mark.parametrize("pack", [tar, zipped, lambda members: lzma.compress(tar(members))])
def test_archives(either, tmp_path, pack):
    members = {
        "a/one.nt.gz": gzip.compress(ntriples({"s": "p", "_:b": "p"}).encode()),
        "../two": f"@prefix : <{EX}> . :s :q 1 . _:b :q 1 .".encode(),
        "README.md": b"# About\nNot RDF.",
        "__MACOSX/._one.nt": b"\0\5\26\7",
    }
    (file := tmp_path / "bundle").write_bytes(pack(members))
    assert by_letters(either(file).lattice) == {"pq": 1, "p": 1, "q": 1}
    assert "README.md" in either.warnings[0] and "._one.nt" in either.warnings[0]
    assert list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize(("pack", "keep"), [(tar, 1024), (tar, 1100), (tar, 1600), (zipped, 150)])
def test_an_archive_that_is_cut_short(read, tmp_path, pack, keep):
    (file := tmp_path / "bundle").write_bytes(pack({"a.nt": text(3), "b.nt": text(3)})[:keep])
    with pytest.raises(InputError, match="truncated"):
        read(file)


def test_folders_and_globs(read, tmp_path):
    write(tmp_path / "d" / "a.nt", {"s": "p", "_:b": "p"})
    write(tmp_path / "d" / "sub" / "part-00000", {"s": "q", "_:b": "q"})
    (tmp_path / "d" / "sub" / "loop").symlink_to(tmp_path / "d")
    (tmp_path / "d" / "package.json").write_text('{"name": "x"}')
    assert by_letters(read(tmp_path / "d").lattice) == {"pq": 1, "p": 1, "q": 1}
    assert "package.json" in read.warnings[0]
    assert by_letters(read(tmp_path / "d", shared_blank_nodes=True).lattice) == {"pq": 2}
    assert by_letters(read(tmp_path / "*" / "*.nt", tmp_path / "d" / "a.nt").lattice) == {"p": 2}
    (tmp_path / "d" / "b.ttl").write_text("<!DOCTYPE html><html></html>")
    with pytest.raises(InputError, match=r"b\.ttl is an HTML page"):
        read(tmp_path / "d")
    with pytest.raises(InputError, match="no file or folder"):
        read(tmp_path / "*.nq")


def test_names_and_their_order():
    sources = ["d/30.0.nt.xz", "V1.TTL", "a.b.tar.gz", "https://u:pw@example.org/x/2024%2001.nq.gz?token=1", "3.1"]
    assert list(map(version_name, sources)) == ["30.0", "V1", "a.b", "2024 01", "3.1"]
    ordered = ["2.0-beta2", "2.0-rc1", "2.0", "2.0.1", "9.0", "10.0"]
    assert sorted(set(ordered), key=natural_key) == ordered


@pytest.mark.parametrize(("name", "data"), [("b.nt.gz", b""), ("b.zip", b"<html><body>503</body></html>")])
def test_a_failed_download_in_a_folder_is_refused(read, tmp_path, name, data):
    write(tmp_path / "a.nt", {"s": "p"})
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=f"{name} is truncated"):
        read(tmp_path)


def test_joined_zips_are_not_read_in_part(read, tmp_path):
    (file := tmp_path / "a.zip").write_bytes(zipped({"a.nt": text(3)}) + zipped({"b.nt": text(1)}))
    with pytest.raises(InputError, match="only a part"):
        read(file)


def test_files_that_merely_resemble_rdf_are_skipped(read, tmp_path):
    write(tmp_path / "a.nt", {"s": "p"})
    (tmp_path / "q.rq").write_text("PREFIX a: <a:>\nSELECT * { ?s ?p ?o }")
    (tmp_path / "logo.svg").write_text('<svg xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><g/></svg>')
    assert read(tmp_path).subjects == 1
    assert "logo.svg" in read.warnings[0] and "q.rq" in read.warnings[0]
