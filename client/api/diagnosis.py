"""What this machine lacks, and how to get it."""

import os
import shutil
from collections.abc import Callable
from importlib import import_module, metadata
from typing import NamedTuple

from ...algebra.base.errors import KGLatticeError, SetupError
from ...cypher.database.connection import Address, Database
from ...cypher.database.schema import store_id
from ...cypher.home import Home
from ...cypher.server.jars import jars_folder
from ...cypher.server.java import find_java
from ..inputs.options import PathLike, disk_errors
from ..results.rows import Rows

_PACKAGES = ("duckdb", "neo4j", "numba", "pyarrow", "pyoxigraph", "pyspark")
LEAST_DISK = 1 << 30


class Finding(NamedTuple):
    """If it is not ok, `detail` gives the remedy."""

    part: str
    ok: bool
    detail: str


def doctor(*, home: PathLike | None = None) -> Rows[Finding]:
    """Check what kglattice needs. Nothing is fetched or started."""

    def checked(part: str, check: Callable[[], str]) -> Finding:
        try:
            return Finding(part, True, check())
        except KGLatticeError as error:
            return Finding(part, False, str(error))

    needs_java = "Spark" if os.environ.get("NEO4J_URI") else "The local Neo4j, like Spark,"
    checks = {
        "Packages": _packages,
        "Java": lambda: find_java(needs_java),
        "Home": lambda: _home(home),
        "Neo4j": _neo4j,
    }
    return Rows(checked(*item) for item in checks.items())


def _packages() -> str:
    for name in _PACKAGES:
        try:
            import_module(name)
        except ImportError as error:
            raise SetupError(
                f"{name} cannot be imported ({error}). Run: pip install --force-reinstall {name}"
            ) from None
    return ", ".join(f"{name} {metadata.version(name)}" for name in _PACKAGES)


def _home(path: PathLike | None) -> str:
    home = Home(path)
    with disk_errors(home), home.scratch() as scratch:
        free = shutil.disk_usage(scratch).free
    if free < LEAST_DISK:
        raise SetupError(f"{home.path} has only {free >> 20} MB free. Make room, or set KGLATTICE_HOME.")
    return f"{home.path}, with {free >> 30:,} GB free"


def _neo4j() -> str:
    if address := Address.given(None, None, None, None):
        with Database(address) as database:
            store_id(database)
        return f"{address.uri} answers"
    if jars_folder().exists():
        return f"the local server is in {jars_folder()}"
    by_maven = shutil.which("mvn") and not os.environ.get("KGLATTICE_MAVEN_REPOSITORY")
    return f"`kglattice db start` will fetch the local server (140 MB) {'with' if by_maven else 'without'} Maven"
