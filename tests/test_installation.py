"""Installations that differ from the developers': read-only, with older packages, or with another Java."""

import bz2
import os
import subprocess
import sys
from importlib import metadata

import pytest
from kglattice.base.home import Home
from kglattice.client import doctor, extract
from kglattice.loader.scan import documents
from support import ROOT, ntriples

# Root may write anywhere, so numba is left only its first place for a cache: the one that is set for it.
WITHOUT_CACHE_FOLDERS = """
from numba.core.caching import CacheImpl
from kglattice.base.jit import kernel

del CacheImpl._locator_classes[1:]
print(kernel(lambda number: number + 1)(1))
"""


def finding(part):
    return next(one for one in doctor() if one.part == part)


def pretend_installed(monkeypatch, **versions):
    installed = metadata.version
    monkeypatch.setattr(metadata, "version", lambda name: versions.get(name) or installed(name))


def test_doctor_names_packages_that_are_too_old(monkeypatch):
    pretend_installed(monkeypatch, duckdb="1.4.1", pyarrow="22.0.0", scipy="1.14.1")
    packages = finding("Packages")
    assert not packages.ok
    assert "duckdb 1.4.1, pyarrow 22.0.0, scipy 1.14.1. Run: pip install 'duckdb>=" in packages.detail


def test_every_dependency_has_a_lower_bound_to_test():
    pins = subprocess.check_output([sys.executable, ROOT / "tests" / "oldest_versions.py"], text=True).split()
    assert len(pins) == sum("extra ==" not in requirement for requirement in metadata.requires("kglattice"))


@pytest.mark.parametrize(("java", "spark", "ok"), [(25, "4.0.1", False), (25, "4.2.0", True), (21, "4.0.1", True)])
def test_doctor_knows_which_java_spark_runs_on(tmp_path, monkeypatch, java, spark, ok):
    (program := tmp_path / "bin" / "java").parent.mkdir()
    program.write_text(f"#!/bin/sh\necho 'openjdk version \"{java}.0.1\"' >&2\n")
    program.chmod(0o755)
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    pretend_installed(monkeypatch, pyspark=spark)
    assert finding("Java").ok == ok


@pytest.mark.slow
@pytest.mark.parametrize("is_shared", [False, True])
def test_kernels_run_where_numba_has_no_place_for_its_cache(tmp_path, is_shared):
    folder = tmp_path / f"kglattice-kernels-{os.getuid()}"
    if is_shared:
        folder.mkdir()
        folder.chmod(0o777)
    script = tmp_path / "script.py"
    script.write_text(WITHOUT_CACHE_FOLDERS)
    environment = {"NUMBA_CACHE_DIR": "", "TMPDIR": tmp_path}
    assert subprocess.check_output([sys.executable, script], env=os.environ | environment) == b"2\n"
    assert bool(list(folder.rglob("*.nbi"))) != is_shared


def test_bzip2_is_read_without_its_optional_package(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "indexed_bzip2", None)
    monkeypatch.setattr(documents, "PARALLEL_BZIP2_BYTES", 0)
    (file := tmp_path / "a.nt.bz2").write_bytes(bz2.compress(ntriples({"s": "p", "t": "q"}).encode()))
    assert extract(file, engine="local").subjects == 2


def test_a_read_only_home_works_in_the_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: path != tmp_path)  # root may write anywhere
    with Home(tmp_path).scratch() as scratch:
        assert scratch.is_dir() and not list(tmp_path.iterdir())
    assert not scratch.exists()
