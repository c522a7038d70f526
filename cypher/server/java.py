"""Finds the Java that Spark and Neo4j run on."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from ...algebra.base.errors import SetupError

_INSTALL = (
    "Install Java 17 or 21 (Debian or Ubuntu: apt install default-jre-headless; macOS: brew install openjdk@21), "
    "or set JAVA_HOME to one."
)


def find_java(needed_by: str) -> str:
    home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=Path(home, "bin") if home else None)
    if java is None:
        where = f"JAVA_HOME ({home}) has none" if home else "there is none on the PATH"
        raise SetupError(f"{needed_by} needs Java, and {where}. {_INSTALL}")
    said = subprocess.run([java, "-version"], capture_output=True, text=True, check=False).stderr
    match = re.search(r'version "(?:1\.)?(\d+)', said)
    if not match:
        raise SetupError(f"{needed_by} needs Java, and {java} does not run. {_INSTALL}")
    if int(match[1]) < 17:
        raise SetupError(f"{needed_by} needs Java 17 or later, and {java} is Java {match[1]}. {_INSTALL}")
    return java
