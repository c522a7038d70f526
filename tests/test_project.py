import re
import runpy
import shlex
import tomllib
from collections import Counter

import pytest
import yaml
from support import FOLDERS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SETUPTOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]


def test_the_command_reference_is_current():
    assert runpy.run_path(ROOT / "docs" / "generate.py")["reference"]() == (ROOT / "docs" / "commands.md").read_text()


def test_the_table_of_rules_is_current():
    page = (ROOT / "docs" / "findings.md").read_text()
    assert runpy.run_path(ROOT / "docs" / "generate.py")["with_rules"](page) == page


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


def test_the_architecture_page_names_files_that_exist():
    page = (ROOT / "docs" / "development.md").read_text()
    named = re.findall(rf"`((?:{'|'.join(FOLDERS)}|tests)/[\w./-]*)`", page)
    assert len(named) > 30
    assert [path for path in named if not (ROOT / path).exists()] == []


def source_files():
    files = (path for folder in FOLDERS for path in (ROOT / folder).rglob("*"))
    return [path for path in files if path.is_file() and "__pycache__" not in path.parts]


def test_no_folder_has_more_than_a_dozen_modules():
    modules = Counter(path.parent for path in source_files() if path.suffix == ".py" and path.name != "__init__.py")
    assert [folder for folder, count in modules.items() if count > 12] == []


def test_no_source_file_is_over_450_lines():
    texts = {path: path.read_text() for path in source_files()}
    assert [path for path, text in texts.items() if len(text.splitlines()) > 450] == []


def test_every_data_file_is_packaged():
    patterns = SETUPTOOLS["package-data"]["*"]
    data_files = [path for path in source_files() if path.suffix != ".py"]
    assert data_files
    assert [path for path in data_files if not any(map(path.match, patterns))] == []


def test_compose_keeps_to_loopback_and_has_no_default_password():
    text = (ROOT / "docker" / "compose.yaml").read_text()
    ports = [port for service in yaml.safe_load(text)["services"].values() for port in service.get("ports", [])]
    assert ports and all(port.startswith("127.0.0.1:") for port in ports)
    assert set(re.findall(r"\$\{NEO4J_PASSWORD(..)", text)) == {":?"}


def test_compose_builds_the_image_once_and_before_it_is_used():
    text = (ROOT / "docker" / "compose.yaml").read_text()
    services = yaml.safe_load(text)["services"]

    def needs(name):
        return {name}.union(*map(needs, services[name].get("depends_on", [])))

    (builder,) = (name for name, service in services.items() if "build" in service)
    assert all(builder in needs(name) for name in services if services[name]["image"] == services[builder]["image"])
    assert all("without a slash" in message for message in re.findall(r"\$\{NEO4J_PASSWORD(.*)", text))


def test_the_image_copies_all_that_the_package_needs():
    lines = (ROOT / "docker" / "Dockerfile").read_text().splitlines()
    copied = {name for line in lines if line.startswith("COPY") for name in shlex.split(line)[1:-1]}
    assert copied == {*FOLDERS, "pyproject.toml", "constraints.txt", "README.md"}
    assert copied == set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M))
