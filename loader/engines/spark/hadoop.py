"""Files on any file system that Spark is set up for, reached through the driver's JVM."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyspark
from pyspark.sql import SparkSession

from ....base.errors import InputError, UsageError
from ...sources.paths import File, is_hidden, natural_key, without_secrets


class HadoopFiles:
    """Lists, reads and copies files by their locations, such as hdfs://host/path."""

    def __init__(self, context: pyspark.SparkContext, session: SparkSession | None) -> None:
        """A `session` adds its own settings to the context's."""
        self._jvm: Any = context._jvm
        if session is None:
            self._conf = context._jsc.hadoopConfiguration()
        else:
            self._conf = session._jsparkSession.sessionState().newHadoopConf()

    def _path(self, location: str | Path) -> Any:
        """Hadoop's Path for a location, or for a file on the driver."""
        return self._jvm.org.apache.hadoop.fs.Path(f"file:{location}" if isinstance(location, Path) else location)

    def _locate(self, location: str) -> tuple[Any, Any]:
        """Hadoop's FileSystem and Path for a location."""
        path = self._path(location)
        return path.getFileSystem(self._conf), path

    def glob(self, source: str) -> list[str]:
        """The source itself if it exists, or else the locations that it matches, in natural order."""
        system, path = self._locate(source)
        if system.exists(path):
            return [source]
        matches = [status.getPath().toString() for status in system.globStatus(path) or ()]
        if not matches:
            raise InputError(f"There is no file or folder {without_secrets(source)}. Check the path.")
        return sorted(matches, key=natural_key)

    def files(self, source: str, passed_over: list[str], asked_for: bool = True) -> Iterator[File]:
        """The file `source`, or all the files under that folder. Hidden ones are added to `passed_over` instead."""
        system, path = self._locate(source)
        status = system.getFileStatus(path)
        if status.isFile():
            yield File(source, without_secrets(source), status.getLen(), asked_for)
            return
        names = [child.getPath().getName() for child in system.listStatus(path)]
        for name in sorted(names, key=natural_key):
            location = f"{source.rstrip('/')}/{name}"
            if is_hidden(name):
                passed_over.append(without_secrets(location))
            else:
                yield from self.files(location, passed_over, asked_for=False)

    def read(self, location: str, start: int, size: int) -> bytes:
        """Up to `size` bytes of a file, from `start` on."""
        system, path = self._locate(location)
        stream = system.open(path)
        try:
            stream.seek(start)
            return bytes(stream.readNBytes(size))
        finally:
            stream.close()

    def fetch(self, location: str, target: Path) -> None:
        """Copy a file or folder to the driver."""
        system, path = self._locate(location)
        delete_source = False
        without_checksum_files = True
        system.copyToLocalFile(delete_source, path, self._path(target), without_checksum_files)

    def put(self, source: Path, location: str) -> None:
        """Copy a file from the driver."""
        system, path = self._locate(location)
        system.copyFromLocalFile(self._path(source), path)

    def delete(self, location: str) -> None:
        """Remove a file, or a folder with all that is in it."""
        system, path = self._locate(location)
        recursive = True
        system.delete(path, recursive)


def literal(location: str) -> str:
    """The location with its glob characters escaped, since Spark's readers take every path for a glob."""
    return re.sub(r"([\\*?\[\]{}])", r"\\\1", location)


def refuse_missing_connector(trace: str) -> None:
    """If a Java trace shows that Spark lacks the jars for s3a://, raise the error that names the option for them."""
    if "ClassNotFoundException" not in trace or "S3AFileSystem" not in trace:
        return
    jars = Path(os.environ.get("SPARK_HOME") or Path(pyspark.__file__).parent, "jars")
    versions = (jar.stem.removeprefix("hadoop-client-api-") for jar in jars.glob("hadoop-client-api-*.jar"))
    version = next(versions, "<your Hadoop's version>")
    raise UsageError(
        "Spark comes without the jars for s3a://. To have it fetch them, pass "
        f"--conf spark.jars.packages=org.apache.hadoop:hadoop-aws:{version}"
    ) from None
