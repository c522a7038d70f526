"""Fetches Neo4j and Neo4j Browser, once for all homes. They are GPL-3, and are never bundled."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from ...algebra.base.errors import SetupError
from ...algebra.base.progress import Progress
from ...algebra.base.threads import in_order
from ..home import cache_folder

_POM, _PINS = Path(__file__).with_name("server-pom.xml"), Path(__file__).with_name("server-jars.txt")
_COPY = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies"


class Jar(NamedTuple):
    sha256: str
    group: str
    artifact: str
    version: str
    classifier: str = ""

    @property
    def file_name(self) -> str:
        return "-".join(filter(None, self[2:])) + ".jar"


def pinned_jars() -> list[Jar]:
    lines = (line.split() for line in _PINS.read_text().splitlines() if not line.startswith("#"))
    return [Jar(sha256, *coordinates.split(":")) for sha256, coordinates in lines]


def jars_folder() -> Path:
    return cache_folder() / f"neo4j-{hashlib.sha256(_PINS.read_bytes()).hexdigest()[:12]}"


def made_once(folder: Path, make: Callable[[Path], Path]) -> Path:
    """A folder in the cache. `make` builds it inside a temporary one, so that it is there whole or not at all."""
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(folder.with_suffix(".lock")):
            if not folder.exists():
                with tempfile.TemporaryDirectory(dir=folder.parent) as work:
                    make(Path(work)).rename(folder)
    return folder


def server_jars(progress: Progress) -> Path:
    return made_once(jars_folder(), lambda work: _fetch(work, progress))


def _fetch(work: Path, progress: Progress) -> Path:
    """Through Maven if there is one, since it knows the user's mirrors and proxies, and otherwise through jgo."""
    progress.note("Fetching Neo4j and Neo4j Browser (140 MB, GPL-3). This happens once.")
    jars, repository, maven = pinned_jars(), os.environ.get("KGLATTICE_MAVEN_REPOSITORY"), shutil.which("mvn")
    (checked := work / "checked").mkdir()

    def fetch(jar: Jar) -> None:
        path = work / "lib" / jar.file_name
        path = path if path.exists() else _with_jgo(jar, work / "repository", repository)
        if hashlib.sha256(path.read_bytes()).hexdigest() != jar.sha256:
            raise SetupError(
                f"{jar.file_name} does not match its pinned checksum, so nothing was kept. "
                "Try again, or set KGLATTICE_MAVEN_REPOSITORY to a repository that you trust."
            )
        path.rename(checked / jar.file_name)

    with progress.stage("Fetching Neo4j", len(jars)) as advance:
        if maven and not repository:
            _with_maven(maven, work)
        for _ in in_order(fetch, jars, 4):
            advance(1)
    return checked


def _with_maven(maven: str, work: Path) -> None:
    shutil.copy(_POM, work / "pom.xml")
    command = [maven, "--batch-mode", "--quiet", _COPY, "-DincludeScope=runtime", "-DoutputDirectory=lib"]
    done = subprocess.run(command, cwd=work, capture_output=True, text=True, check=False)
    if done.returncode:
        cause = next((line for line in (done.stdout + done.stderr).splitlines() if "ERROR" in line), "it said nothing")
        raise SetupError(f"Maven could not fetch Neo4j ({cause[:300]}). Check the network and Maven's settings.")


def _with_jgo(jar: Jar, folder: Path, repository: str | None) -> Path:
    """jgo only downloads. Left to resolve dependencies, it picks other versions than Maven does."""
    from jgo.maven import MavenContext

    remote = {"own": repository.rstrip("/")} if repository else None
    context = MavenContext(repo_cache=folder, local_repos=[], remote_repos=remote, timeout=60)
    try:
        return context.project(jar.group, jar.artifact).at_version(jar.version).artifact(jar.classifier).resolve()
    except (OSError, RuntimeError, ValueError) as error:
        raise SetupError(
            f"Could not fetch {jar.file_name} ({type(error).__name__}). Check the network, set "
            "KGLATTICE_MAVEN_REPOSITORY to a mirror, or set NEO4J_URI to a server of your own."
        ) from error
