"""What a command says of its work when standard error is a log file."""

import subprocess
import sys

from kglattice.client import progress
from support import wait_until


def test_a_long_stage_gets_lines_and_a_short_one_none(capsys, monkeypatch):
    reporter = progress.TerminalProgress()
    with reporter.stage("Short", 10) as advance:
        advance(10)
    assert capsys.readouterr().err == ""

    monkeypatch.setattr(progress, "FIRST_LINE_SECONDS", 0.01)
    monkeypatch.setattr(progress, "LINE_INTERVAL_SECONDS", 0.01)
    with reporter.stage("Reading [a]\x1b", 200) as advance:
        advance(50)
        wait_until(lambda: "Reading [a]\\x1b: 25% done after " in capsys.readouterr().err)
        with reporter.stage("Waiting"):
            wait_until(lambda: "Waiting: running after " in capsys.readouterr().err)
    assert capsys.readouterr().err.splitlines()[-1].startswith("Reading [a]\\x1b: finished in ")


def test_compiling_is_announced_only_when_it_happens(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    script = """
from kglattice.algebra.arrays.ragged import binary
from kglattice.client.progress import TerminalProgress
from kglattice.loader.scan.records import hashes
TerminalProgress()
hashes(binary(b"a"), 0)"""
    first, second = (subprocess.run([sys.executable, "-c", script], capture_output=True, text=True) for _ in range(2))
    assert first.stderr.count("Compiling the code") == 1
    assert (second.returncode, second.stderr) == (0, "")
