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

from ...base.errors import SetupError
from ...base.home import cache_folder
from ...base.progress import Progress
from ...base.threads import in_order

_POM = Path(__file__).with_name("server-pom.xml")
_PINS = Path(__file__).with_name("server-jars.txt")
_COPY_GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies"
_FETCH_THREADS = 4


class Jar(NamedTuple):
    """A jar's pinned checksum and its Maven coordinates."""

    sha256: str
    group: str
    artifact: str
    version: str
    classifier: str = ""

    @property
    def file_name(self) -> str:
        """The name that Maven gives its file."""
        suffix = f"-{self.classifier}" if self.classifier else ""
        return f"{self.artifact}-{self.version}{suffix}.jar"


def pinned_jars() -> list[Jar]:
    """The jars that server-jars.txt lists, one to a line: `sha256 group:artifact:version[:classifier]`."""
    lines = (line.split() for line in _PINS.read_text().splitlines() if not line.startswith("#"))
    return [Jar(sha256, *coordinates.split(":")) for sha256, coordinates in lines]


def jars_folder() -> Path:
    """Where the jars are, once fetched. It is named after the pins, so that other pins get another folder."""
    return cache_folder() / f"neo4j-{hashlib.sha256(_PINS.read_bytes()).hexdigest()[:12]}"


def made_once(folder: Path, make: Callable[[Path], Path]) -> Path:
    """Return a folder of the cache, after making it if it is missing.

    `make` builds it inside a temporary folder and returns its path there, so that it appears whole or not at all.
    """
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(folder.with_suffix(".lock")):
            if not folder.exists():
                with tempfile.TemporaryDirectory(dir=folder.parent) as work:
                    make(Path(work)).rename(folder)
    return folder


def server_jars(progress: Progress) -> Path:
    """The folder of the server's jars, which are fetched and verified on first use."""
    return made_once(jars_folder(), lambda work: _fetch(work, progress))


def _fetch(work: Path, progress: Progress) -> Path:
    """Through Maven if there is one, since it knows the user's mirrors and proxies, and otherwise through jgo."""
    progress.note("Fetching Neo4j and Neo4j Browser (140 MB, GPL-3). This happens once.")
    jars = pinned_jars()
    repository = os.environ.get("KGLATTICE_MAVEN_REPOSITORY")
    maven = shutil.which("mvn")
    checked = work / "checked"
    checked.mkdir()

    def fetch(jar: Jar) -> None:
        path = work / "lib" / jar.file_name
        if not path.exists():
            path = _fetch_with_jgo(jar, work / "repository", repository)
        if hashlib.sha256(path.read_bytes()).hexdigest() != jar.sha256:
            raise SetupError(
                f"{jar.file_name} does not match its pinned checksum, so nothing was kept. "
                "Try again, or set KGLATTICE_MAVEN_REPOSITORY to a repository that you trust."
            )
        path.rename(checked / jar.file_name)

    with progress.stage("Fetching Neo4j", len(jars)) as advance:
        if maven and not repository:
            _fetch_with_maven(maven, work)
        for _ in in_order(fetch, jars, _FETCH_THREADS):
            advance(1)
    return checked


def _fetch_with_maven(maven: str, work: Path) -> None:
    """Download all the jars into the folder `lib` of `work`."""
    shutil.copy(_POM, work / "pom.xml")
    command = [maven, "--batch-mode", "--quiet", _COPY_GOAL, "-DincludeScope=runtime", "-DoutputDirectory=lib"]
    result = subprocess.run(command, cwd=work, capture_output=True, text=True, check=False)
    if result.returncode:
        lines = (result.stdout + result.stderr).splitlines()
        cause = next((line for line in lines if "ERROR" in line), "it said nothing")
        raise SetupError(f"Maven could not fetch Neo4j ({cause[:300]}). Check the network and Maven's settings.")


def _fetch_with_jgo(jar: Jar, folder: Path, repository: str | None) -> Path:
    """Download one jar. Left to resolve dependencies, jgo would pick other versions than Maven does."""
    from jgo.maven import MavenContext  # slow to import, and needed only for the first fetch

    remote = {"own": repository.rstrip("/")} if repository else None
    context = MavenContext(repo_cache=folder, local_repos=[], remote_repos=remote, timeout=60)
    try:
        return context.project(jar.group, jar.artifact).at_version(jar.version).artifact(jar.classifier).resolve()
    except (OSError, RuntimeError, ValueError) as error:
        raise SetupError(
            f"Could not fetch {jar.file_name} ({type(error).__name__}). Check the network, set "
            "KGLATTICE_MAVEN_REPOSITORY to a mirror, or set NEO4J_URI to a server of your own."
        ) from error
