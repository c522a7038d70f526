"""Finds the Java that Spark and Neo4j run on."""

import os
import re
import shutil
import subprocess
from importlib import metadata
from pathlib import Path

from ...base.errors import SetupError

_OLDEST_JAVA = 17
# Java 24 took away a security call that Hadoop made until the version in Spark 4.2.
_NEW_JAVA = 24
_SPARK_FOR_NEW_JAVA = (4, 2)
_INSTALL = (
    "Install Java 17 or 21 (Debian or Ubuntu: apt install default-jre-headless; macOS: brew install openjdk@21), "
    "or set JAVA_HOME to one."
)


def find_java(needed_by: str, *, for_spark: bool = False) -> str:
    """The path of the Java in JAVA_HOME, or else on the PATH. `needed_by` is named if it is missing or too old.

    With `for_spark`, the installed pyspark must run on it too.
    """
    java_home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=Path(java_home, "bin") if java_home else None)
    if java is None:
        where = f"JAVA_HOME ({java_home}) has none" if java_home else "there is none on the PATH"
        raise SetupError(f"{needed_by} needs Java, and {where}. {_INSTALL}")
    output = subprocess.run([java, "-version"], capture_output=True, text=True, check=False).stderr
    match = re.search(r'version "(?:1\.)?(\d+)', output)  # Java 8 calls itself 1.8
    if not match:
        raise SetupError(f"{needed_by} needs Java, and {java} does not run. {_INSTALL}")
    version = match[1]
    if int(version) < _OLDEST_JAVA:
        raise SetupError(f"{needed_by} needs Java {_OLDEST_JAVA} or later, and {java} is Java {version}. {_INSTALL}")
    if for_spark and int(version) >= _NEW_JAVA:
        spark = metadata.version("pyspark")
        if tuple(map(int, re.findall(r"\d+", spark)[:2])) < _SPARK_FOR_NEW_JAVA:
            raise SetupError(f"pyspark {spark} does not run on Java {version}, as 4.2 and later do. {_INSTALL}")
    return java
