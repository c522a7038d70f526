"""Checks that this machine has what kglattice needs, and says how to get what it lacks."""

import os
import shlex
import shutil
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module, metadata
from typing import NamedTuple

from ...base.arguments.checks import checked
from ...base.display.shown import shown
from ...base.errors import KGLatticeError, SetupError
from ...base.home import Home
from ...base.results.rows import Rows
from ...cypher.database.connection import Address, Database
from ...cypher.database.schema import store_id
from ...cypher.server.jars import jars_folder
from ...cypher.server.java import find_java
from ..inputs.options import PathLike, disk_errors

_PACKAGES = ("duckdb", "neo4j", "numba", "pyarrow", "pyoxigraph", "pyspark")
_MB = 1 << 20
_GB = 1 << 30
LEAST_DISK = _GB


@shown
class Finding(NamedTuple):
    """The result of one of the checks of `doctor`.

    Attributes:
        part: What was checked.
        ok: Whether it is usable.
        detail: What was found, or if it is not usable, the cause and the remedy.
    """

    part: str
    ok: bool
    detail: str


@checked
def doctor(*, home: PathLike | None = None) -> Rows[Finding]:
    """Check that this machine has what kglattice needs. Nothing is fetched or started.

    Args:
        home: The folder to check for room and rights, as for `connect`.

    >>> {finding.part: finding.ok for finding in doctor()}
    {'Packages': True, 'Java': True, 'Home': ..., 'Neo4j': True}
    """
    needs_java = "Spark" if os.environ.get("NEO4J_URI") else "The local Neo4j, like Spark,"
    checks = {
        "Packages": _check_packages,
        "Java": lambda: find_java(needs_java, for_spark=True),
        "Home": lambda: _check_home(home),
        "Neo4j": _check_neo4j,
    }
    return Rows(_finding(part, check) for part, check in checks.items())


def _finding(part: str, check: Callable[[], str]) -> Finding:
    """Run a check, which returns what it found, or raises an error that gives the remedy."""
    try:
        return Finding(part, ok=True, detail=check())
    except KGLatticeError as error:
        return Finding(part, ok=False, detail=str(error))


def _check_packages() -> str:
    unmet = _unmet_requirements()
    if unmet:
        found = ", ".join(f"{name} {version}" for name, version in unmet.values())
        raise SetupError(f"kglattice does not work with {found}. Run: pip install {shlex.join(unmet)}")
    for name in _PACKAGES:
        try:
            import_module(name)
        except ImportError as error:
            raise SetupError(
                f"{name} cannot be imported ({error}). Run: pip install --force-reinstall {name}"
            ) from None
    return ", ".join(f"{name} {metadata.version(name)}" for name in _PACKAGES)


def _unmet_requirements() -> dict[str, tuple[str, str]]:
    """The name and the version of each installed package that is outside its declared bounds, by its requirement."""
    from packaging.requirements import Requirement

    unmet = {}
    with suppress(metadata.PackageNotFoundError):  # a checkout that is not installed declares nothing
        for required in map(Requirement, metadata.requires("kglattice") or []):
            if required.marker is not None and not required.marker.evaluate({"extra": ""}):
                continue
            with suppress(metadata.PackageNotFoundError):
                installed = metadata.version(required.name)
                if not required.specifier.contains(installed, prereleases=True):
                    unmet[f"{required.name}{required.specifier}"] = (required.name, installed)
    return unmet


def _check_home(path: PathLike | None) -> str:
    home = Home(path)
    has_local_server = not os.environ.get("NEO4J_URI")  # without one, a home that is read-only answers questions
    with disk_errors(home), home.scratch(to_keep=has_local_server) as scratch:
        free = shutil.disk_usage(scratch).free
    if free < LEAST_DISK:
        raise SetupError(f"{home.path} has only {free // _MB} MB free. Make room, or set KGLATTICE_HOME.")
    return f"{home.path}, with {free // _GB:,} GB free"


def _check_neo4j() -> str:
    address = Address.configured()  # from the environment alone
    if address is not None:
        with Database(address) as database:
            store_id(database)
        return f"{address.uri} answers"
    if jars_folder().exists():
        return f"the local server is in {jars_folder()}"
    by_maven = shutil.which("mvn") and not os.environ.get("KGLATTICE_MAVEN_REPOSITORY")
    return f"`kglattice db start` will fetch the local server (140 MB) {'with' if by_maven else 'without'} Maven"
