"""Changing an archive, and what happens when that goes wrong."""

import json
import resource
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import pytest
from archive.graphs import written
from command_line import COMMAND
from kglattice.algebra import InputError, KGLatticeError, StoreError, UsageError
from kglattice.client import Archive, extract
from kglattice.loader.archive import writer as archive_writer
from support import ROOT, stopped_before_write, stored

A, B, C = (f"<a:s> <a:p> <a:{name}> .\n" for name in "abc")


def contents(archive):
    return {version.name: written(archive.checkout, version.name).decode() for version in archive.versions()}


def source(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def test_any_history_of_changes_equals_a_fresh_archive(pack, tmp_path):
    archive = pack({"1": A, "3": A + C, "x": B})
    archive.path.chmod(0o640)
    archive.remove("x")
    assert [one.status for one in archive.add(source(tmp_path, "2.nt", B), source(tmp_path, "1.nt", A))] == [
        "unchanged",
        "added",
    ]
    with pytest.raises(UsageError, match="other content as version 2"):
        archive.add(source(tmp_path, "2.nt", C), source(tmp_path, "4.nt", A))
    assert contents(archive) == {"1": A, "2": B, "3": A + C}
    assert archive.add(tmp_path / "2.nt", replace=True)[0].status == "replaced"
    archive.add(tmp_path / "4.nt")
    assert archive.add(tmp_path / "4.nt", before="1")[0].status == "moved"
    assert archive.path.read_bytes() == pack({"4": A, "1": A, "2": C, "3": A + C}, "fresh").path.read_bytes()
    assert archive.path.stat().st_mode & 0o777 == 0o640
    assert contents(Archive(tmp_path / "copy").create(archive.path)) == contents(archive)
    assert [one.name for one in Archive(tmp_path / "copy").versions()] == ["4", "1", "2", "3"]


def test_refusals_leave_everything_as_it_was(pack, tmp_path):
    archive = pack({"1": A})
    dump = source(tmp_path, "dump.nt", B)
    bad = source(tmp_path, "bad.nt", A + "<a:s> <a:p> .\n")
    empty = source(tmp_path, "empty.nt", "")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for attempt, message in [
        (lambda: archive.add(dump, bad), "bad.nt, line 2"),
        (lambda: archive.add(dump, empty), "empty.nt has no triples"),
        (lambda: archive.add(dump, after="7"), "no version '7'"),
        (lambda: archive.add(dump, version="a\nb"), "cannot name a version"),
        (lambda: archive.create(dump), "--replace"),
        (lambda: Archive(dump).create(bad, replace=True), "is no archive"),
        (lambda: Archive(dump).add(dump), "not a kglattice archive"),
        (lambda: Archive(tmp_path / "none").add(dump), "No such file"),
        (lambda: Archive(tmp_path / "no" / "folder").create(dump), "no folder"),
        (lambda: Archive(tmp_path / "new").restore(dump), "not a whole export"),
        (lambda: archive.remove("1"), "only version"),
        (lambda: archive.checkout("1", archive.path), "is being read"),
        (lambda: archive.match().save(archive.path), "is being read"),
        (lambda: archive.checkout("1", tmp_path / "out.jsonld.gz"), ".nt or .nq"),
        (lambda: Archive(tmp_path / "new").restore(archive.path), "no export"),
        (lambda: archive.export(tmp_path / "out.ttl"), ".nq or .trig"),
        (lambda: archive.export(tmp_path / "out.nq", style="zip"), "graphs or paper"),
        (lambda: list(archive.match(subject="nobody:knows")), "--prefix"),
        (lambda: list(archive.match(object='"a" <a:g>')), "not a term"),
        (lambda: list(archive.diff()), "No version comes before"),
        (lambda: archive.query("DELETE WHERE { ?s ?p ?o }"), "SELECT"),
        (lambda: archive.query("SELECT ?versions { ?versions ?p ?o }"), "Rename"),
        (lambda: extract(archive.path), "archive checkout"),
    ]:
        with pytest.raises(KGLatticeError, match=message):
            attempt()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_no_damage_goes_unnoticed(pack, tmp_path, monkeypatch):
    monkeypatch.setattr(archive_writer, "GROUP_BYTES", 30)
    whole = pack({"1": A + B, "2": B + C}).path.read_bytes()
    damaged = Archive(tmp_path / "damaged")
    flipped = (whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1 :] for at in range(len(whole)))
    for data in [*flipped, *(whole[:size] for size in range(0, len(whole), 97)), whole + b"\n", whole * 2]:
        damaged.path.write_bytes(data)
        with pytest.raises((StoreError, InputError), match=r"damaged|not a kglattice archive"):
            written(damaged.checkout, "1")


def test_a_newer_format_is_refused(pack, monkeypatch):
    monkeypatch.setattr(archive_writer, "FORMAT", 2)
    with pytest.raises(StoreError, match=r"format 2.*Upgrade"):
        pack({"1": A}).versions()


def test_a_file_of_format_1_opens_whole(footballer):
    kept = Archive(Path(__file__).with_name("format-1.kga"))
    assert contents(kept) == contents(footballer) and kept.versions() == footballer.versions()


def test_any_parquet_reader_opens_it(footballer):
    rows = duckdb.execute(
        "SELECT object, versions FROM read_parquet(?) WHERE object LIKE '%Entre%'", [str(footballer.path)]
    )
    assert rows.fetchall() == [('"Entrepreneur"', "1,3")]


def test_writers_take_turns_and_readers_are_undisturbed(pack, tmp_path, monkeypatch):
    monkeypatch.setattr(archive_writer, "GROUP_BYTES", 1)
    archive = pack({"0": A + B + C})
    reader = iter(archive.match())
    next(reader)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: archive.add(source(tmp_path, f"{n}.nt", f"<a:{n}> <a:p> <a:o> .\n")), range(1, 5)))
    assert list(contents(archive)) == list("01234")
    assert [row.versions for row in reader] == [("0",)] * 2


@pytest.mark.slow
def test_a_killed_add_and_a_full_disk_lose_nothing(pack, tmp_path):
    archive = pack({"1": A})
    new = source(tmp_path, "2.nt", B)
    with stopped_before_write(2, "archive", "add", archive.path, new) as adding:
        assert adding.poll() is None and (tmp_path / ".a.kga.part").exists()
    assert contents(archive) == {"1": A}
    size = archive.path.stat().st_size

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    full = subprocess.run(
        [*COMMAND, "archive", "add", archive.path, new], preexec_fn=limit, capture_output=True, text=True
    )
    assert full.returncode == 1 and "Make room" in full.stderr and "Traceback" not in full.stderr
    assert contents(archive) == {"1": A}
    archive.add(new)
    assert contents(archive) == {"1": A, "2": B} and not list(tmp_path.glob(".*"))


def test_named_graphs_are_kept_and_said_so(pack, caplog):
    archive = pack({"1": A + A.replace(" .", " <a:g> .") + B.replace(" .", " <a:h> ."), "2": B})
    assert written(archive.checkout, "1").count(b"<a:g>") == 1 and "N-Quads" in caplog.text
    assert written(archive.checkout, "1", merge_graphs=True).decode() == A + B
    assert [row.object for row in archive.match(graph="<a:h>")] == ["<a:b>"]
    assert len(archive.query("SELECT * { ?s ?p ?o }", version="1")) == 2
    assert [row["versions"] for row in archive.query("SELECT ?g { GRAPH ?g {} }")] == [("1",)] * 2
    assert b"D <a:s> <a:p> <a:b> <a:h> .\nA <a:s> <a:p> <a:b> .\n" in written(archive.patch, "1", "2")


def test_sparql_follows_two_spellings_of_one_number(pack):
    one, zero_one = (f'<a:s> <a:p> "{text}"^^<http://www.w3.org/2001/XMLSchema#integer> .\n' for text in ("1", "01"))
    archive = pack({"1": one + zero_one, "2": one, "3": A})
    assert {row["answer"]: row["versions"] for row in archive.query("ASK { ?s ?p 1 }")} == {
        True: ("1", "2"),
        False: ("3",),
    }


def test_a_prefix_serves_until_two_sources_disagree(pack, tmp_path):
    head = "@prefix my: <a:> . @prefix bad: <a|b> . @prefix twice: <a:%s> . my:s my:p my:o ."
    archive = Archive(tmp_path / "copy").create(pack({"1": head % 1, "2": head % 2}, extension="ttl").path)
    assert len(list(archive.match(subject="my:s"))) == len(archive.query("SELECT * { my:s ?p ?o }")) == 1
    with pytest.raises(UsageError, match="--prefix"):
        list(archive.match(subject="twice:s"))


def test_an_export_warns_of_terms_that_are_not_valid(pack, caplog):
    written(pack({"1": "<relative> <a:p> <a:o> ."}).export)
    assert "not valid RDF" in caplog.text


@pytest.mark.parametrize(("style", "line"), [("graphs", 0), ("graphs", -1), ("paper", -1)])
def test_an_export_that_lacks_a_line_is_refused(pack, tmp_path, style, line):
    lines = written(pack({"9": A, "10": A + B}).export, style=style).decode().splitlines()
    del lines[line]
    with pytest.raises(InputError, match="not a whole export"):
        Archive(tmp_path / "back").restore(source(tmp_path, "cut.nq", "\n".join(lines)))


def test_the_command_line(cli, tmp_path):
    shutil.copytree(ROOT / "examples" / "footballer", tmp_path / "it's [here]")
    path = tmp_path / "it's [here]" / "*.kga"
    assert len(cli.json("archive", "create", path, *path.parent.glob("20[01]*.ttl"))) == 3
    assert cli.json("archive", "add", path, path.with_name("2020.ttl"))[0]["status"] == "added"
    assert len(cli.run("archive", "checkout", path, "2008").stdout.splitlines()) == 7
    assert "2008, 2020" in cli.run("archive", "match", path, "--object", '"Entrepreneur"').stdout
    assert json.loads(cli.run("archive", "diff", path, "--json", "--limit", 3).stdout)[0]["change"] == "added"
    assert "Choose one of: 2002, 2008" in cli.error("archive", "checkout", path, "1999")
    assert "Choose one of: 2002, 2008" in cli.error("archive", "match", path, "--version", "1999", "--json")


def test_load_takes_an_archive(new_graph, pack, footballer):
    kg = new_graph()
    plain = new_graph()
    kg.load(footballer.path)
    plain.load(ROOT / "examples" / "footballer" / "*.ttl")
    assert stored(kg) == stored(plain)
    other = new_graph()
    backwards = pack({"2": A, "1": B, "0": C})
    other.load(backwards.path, version="1")
    assert [one.name for one in other.versions()] == ["1"]
    other.load(backwards.path)
    assert [one.name for one in other.versions()] == ["2", "1", "0"]
