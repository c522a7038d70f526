import ast
import re
import runpy
import shlex
import tomllib

import pytest
import yaml
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MAY_IMPORT = {"algebra": set(), "loader": {"algebra"}, "cypher": {"algebra"}, "client": {"algebra", "loader", "cypher"}}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_import_rules(folder):
    nodes = [node for path in (ROOT / folder).glob("*.py") for node in ast.walk(ast.parse(path.read_text()))]
    crossing = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.level == 2]
    assert {(node.module or node.names[0].name).partition(".")[0] for node in crossing} == MAY_IMPORT[folder]


def test_the_command_reference_is_current():
    assert runpy.run_path(ROOT / "docs" / "generate.py")["reference"]() == (ROOT / "docs" / "commands.md").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            assert anchor in [
                re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
                for title in re.findall(r"^#+ (.*)", path.read_text(), re.M)
            ]


def test_every_data_file_is_packaged():
    patterns = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-data"]
    for folder in MAY_IMPORT:
        listed = {
            p for one in patterns["*"] + patterns.get(f"kglattice.{folder}", []) for p in (ROOT / folder).glob(one)
        }
        files = {
            p for p in (ROOT / folder).rglob("*") if p.is_file() and p.suffix not in (".py", ".pyc", ".nbi", ".nbc")
        }
        assert files == listed


def test_compose_keeps_to_loopback_and_has_no_default_password():
    text = (ROOT / "docker" / "compose.yaml").read_text()
    ports = [port for service in yaml.safe_load(text)["services"].values() for port in service.get("ports", [])]
    assert ports and all(port.startswith("127.0.0.1:") for port in ports)
    assert set(re.findall(r"\$\{NEO4J_PASSWORD(..)", text)) == {":?"}


def test_the_image_copies_all_that_the_package_needs():
    lines = (ROOT / "docker" / "Dockerfile").read_text().splitlines()
    copied = {name for line in lines if line.startswith("COPY") for name in shlex.split(line)[1:-1]}
    assert copied == {*MAY_IMPORT, "pyproject.toml", "constraints.txt", "README.md"}
    assert copied == set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M))
