"""The demo, and every Python and Cypher example in the docs, which go on from it."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from kglattice.client import connect
from support import ROOT


def examples(language):
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    found = [(page, code) for page in pages for code in re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)]
    return [pytest.param(code, id=page.name) for page, code in found]


@pytest.fixture(scope="module")
def demo(server):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", ROOT / "examples" / "demo.sh"], env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_demo(demo, server):
    for expected in ("made up", "+schema:datePublished -ex:year", "Forecast", server.browser, server.password):
        assert expected in demo
    with connect() as kg:
        assert kg.query(re.search("MATCH .*", demo)[0])


@pytest.mark.parametrize("code", examples("python"))
def test_python_examples(demo, code, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(code, {})
    assert "assert" in code or capsys.readouterr().out


@pytest.mark.parametrize("cypher", examples("cypher"))
def test_cypher_examples(demo, cypher):
    with connect("demo") as kg:
        assert all(kg.query(cypher)[0].values())
