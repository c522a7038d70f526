"""Fetches Neo4j and Neo4j Browser, once for all homes. They are GPL-3, and are never bundled."""

import hashlib
import shutil
import subprocess
import tempfile
from pathlib import Path

from filelock import FileLock

from ..algebra.errors import SetupError
from ..algebra.progress import Progress
from .home import cache_folder

_POM = Path(__file__).with_name("server-pom.xml")
_COPY = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies"


def server_jars(progress: Progress) -> Path:
    folder = cache_folder() / f"neo4j-{hashlib.sha256(_POM.read_bytes()).hexdigest()[:12]}"
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(folder.with_suffix(".lock")):
            if not folder.exists():
                progress.note("Fetching Neo4j and Neo4j Browser (140 MB, GPL-3). This happens once.")
                with tempfile.TemporaryDirectory(dir=folder.parent) as work, progress.stage("Fetching Neo4j"):
                    _with_maven(Path(work)).rename(folder)
    return folder


def _with_maven(work: Path) -> Path:
    maven = shutil.which("mvn")
    if maven is None:
        raise SetupError(
            "Fetching the local Neo4j needs Maven, and there is no mvn on the PATH. Install it (Debian or Ubuntu: "
            "apt install maven; macOS: brew install maven), or set NEO4J_URI to a server of your own."
        )
    shutil.copy(_POM, work / "pom.xml")
    command = [maven, "--batch-mode", "--quiet", "--strict-checksums", _COPY, "-DincludeScope=runtime"]
    done = subprocess.run([*command, "-DoutputDirectory=lib"], cwd=work, capture_output=True, text=True, check=False)
    if done.returncode:
        cause = next((line for line in (done.stdout + done.stderr).splitlines() if line.strip()), "")
        raise SetupError(f"Maven could not fetch Neo4j ({cause[:300]}). Check the network and Maven's settings.")
    return work / "lib"
