"""No flipped bit in a version's files is read as data, whether they have checksums or only their digest."""

import json
import random

import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
from kglattice.loader.extents import files
from kglattice.loader.extents.files import Extents, ExtentsDamaged
from kglattice.loader.storage import duckdb_sql
from kglattice.loader.storage.sealed import seal, unseal
from support import EX, flipped_bit, random_history, without_seal, write, write_typed

SUBJECTS = random_history(random.Random(0), 1, subjects=60)[0] | {"_:b": "ab"}


def content(extents):
    """The sets, and the subjects as DuckDB finds them, which goes by the files' statistics and verifies nothing."""
    table = extents.sets(with_ids=True)
    sets = list(table.family), table.family.ids.tolist(), table.subjects.tolist(), table.blanks.tolist()
    query = "SELECT subject, set FROM read_parquet($files) WHERE set = ANY($keys) AND subject >= '_' ORDER BY ALL"
    parameters = {"files": extents.subject_files(), "keys": table.keys.tolist()}
    with duckdb_sql.connect(1 << 28, extents.folder.parent) as connection:
        return sets, connection.execute(query, parameters).fetchall()


def as_first_release(extents):
    without_seal(extents.folder / "version.json", "checksums", "profile_checksum")


def test_every_flip_in_sealed_json_is_noticed():
    facts = {"digest": "12ab", "files": {"sets.parquet": 1234}}
    text = seal(facts)
    assert unseal(text) == (facts, True)
    assert unseal(json.dumps(facts).encode()) == (facts, False)
    for bit in range(8 * len(text)):
        damaged = bytearray(text)
        damaged[bit // 8] ^= 1 << bit % 8
        with pytest.raises(ValueError):
            unseal(bytes(damaged))


def test_every_file_has_a_checksum(read, tmp_path):
    read(write_typed(tmp_path / "v.nt", {name: f"Unit {own}" for name, own in SUBJECTS.items() if ":" not in name}))
    extents = read.extents
    extents.add_names({"ex": EX}, {})
    rng = random.Random(1)
    assert extents.is_whole_with_names()
    for name in extents.file_names():
        for _ in range(40):
            with flipped_bit(extents.folder / name, rng):
                assert not extents.is_whole_with_names(), name
                if name == "names.json":
                    assert extents.names() == {"prefixes": {}, "labels": {}}
                    continue
                with pytest.raises(ExtentsDamaged):
                    extents.subject_files() if name.startswith("subjects/") else extents.sets()


def test_files_without_checksums_are_verified_by_their_digest_and_then_get_them(read, tmp_path):
    read(write(tmp_path / "v.nt", SUBJECTS))
    extents = read.extents
    manifest = extents.folder / "version.json"
    checksums = extents.facts()["checksums"]
    expected = content(extents)
    as_first_release(extents)
    released = manifest.read_bytes()
    assert content(extents) == expected
    assert extents.facts()["checksums"] == checksums
    assert json.loads(released).items() <= json.loads(manifest.read_bytes()).items()

    rng = random.Random(2)
    for name in extents.file_names():
        refusals = 0
        for _ in range(60):
            manifest.write_bytes(released)
            with flipped_bit(extents.folder / name, rng):
                try:
                    assert content(extents) == expected, name
                except ExtentsDamaged:
                    refusals += 1
                    assert b'"checksums"' not in manifest.read_bytes()
                except duckdb_sql.duckdb.Error:  # which `sql.database` reports as damage
                    refusals += 1
        assert refusals, name


def test_the_files_of_either_engine_give_their_digest(either, tmp_path):
    either(write(tmp_path / "v.nt", SUBJECTS | {"é" * 100: "a"}))
    as_first_release(either.extents)
    assert either.extents.is_whole()


def test_another_subject_in_a_sound_file_is_noticed_by_the_digest(read, tmp_path):
    read(write(tmp_path / "v.nt", SUBJECTS))
    (path,) = read.extents.subjects.iterdir()
    table = pq.read_table(path)
    for new_name, is_whole in (("/s1", True), ("/t1", False)):
        pq.write_table(table.set_column(0, "subject", pc.replace_substring(table["subject"], "/s1", new_name)), path)
        as_first_release(read.extents)
        assert read.extents.is_whole() == is_whole


def test_a_folder_that_cannot_be_written_to_is_verified_all_the_same(read, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    read(write(tmp_path / "v.nt", SUBJECTS))
    expected = content(read.extents)
    as_first_release(read.extents)
    monkeypatch.setattr(files, "write_sealed", refuse)
    assert content(Extents(read.extents.folder)) == expected
    (read.extents.folder / "sets.parquet").write_bytes(b"")
    assert not read.extents.is_whole()
