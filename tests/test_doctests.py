"""Runs every example in the source's docstrings."""

import doctest
import inspect
from importlib import import_module

import pytest
from kglattice import algebra, client
from support import FOLDERS, ROOT, load_slides


def modules_with_examples(*folders):
    paths = [path for folder in folders for path in sorted((ROOT / folder).rglob("*.py")) if ">>> " in path.read_text()]
    names = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in paths]
    return [f"kglattice.{name.removesuffix('.__init__')}" for name in names]


API = [*modules_with_examples("client/api"), "kglattice.client.db"]
OTHERS = [name for name in modules_with_examples(*FOLDERS) if name not in API]


def run_examples(module_name, **names):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    results = doctest.testmod(import_module(module_name), extraglobs=names, optionflags=flags)
    assert results.attempted > 0
    assert results.failed == 0


@pytest.mark.parametrize("module_name", OTHERS)
def test_examples_that_need_no_server(module_name):
    run_examples(module_name)


@pytest.fixture(scope="module")
def films(server):
    """The `kg` of the API's examples: the made-up film catalogue, and the four example datasets."""
    with client.connect("films") as kg:
        kg.load(ROOT / "examples" / "films" / "*.ttl")
        load_slides(kg)
        yield kg


@pytest.mark.parametrize("module_name", API)
def test_examples_of_the_api(module_name, films, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    run_examples(module_name, kg=films)


def public_callables():
    """Each exported function, and each public method of an exported class."""
    for package in (algebra, client):
        for name in package.__all__:
            exported = getattr(package, name)
            if inspect.isfunction(exported):
                yield exported
                continue
            for member_name in vars(exported):
                member = getattr(exported, member_name)
                is_ours = inspect.isroutine(member) and getattr(member, "__module__", "").startswith("kglattice")
                if inspect.ismodule(exported) and is_ours and member.__module__ != exported.__name__:
                    continue  # which it only imports
                if is_ours and callable(member) and not member_name.startswith("_"):
                    yield member


def test_the_public_api_explains_every_parameter():
    unexplained = []
    for function in public_callables():
        text = inspect.getdoc(function) or ""
        parameters = [name for name in inspect.signature(function).parameters if name != "self"]
        unexplained += [f"{function.__qualname__}({name})" for name in parameters if f"{name}: " not in text]
        if not text:
            unexplained.append(function.__qualname__)
    assert unexplained == []
