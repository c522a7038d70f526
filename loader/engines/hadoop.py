"""Files on any file system that Spark is set up for, reached through the driver's JVM."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pyspark.sql import SparkSession

from ...algebra.base.errors import InputError
from ..sources.paths import File, is_hidden, natural_key, public


class HadoopFiles:
    def __init__(self, spark: SparkSession) -> None:
        self._jvm: Any = spark._jvm
        self._conf = spark._jsparkSession.sessionState().newHadoopConf()

    def _at(self, location: str | Path) -> tuple[Any, Any]:
        path = self._jvm.org.apache.hadoop.fs.Path(f"file:{location}" if isinstance(location, Path) else location)
        return path.getFileSystem(self._conf), path

    def glob(self, source: str) -> list[str]:
        system, path = self._at(source)
        found = [source] if system.exists(path) else [s.getPath().toString() for s in system.globStatus(path) or ()]
        if not found:
            raise InputError(f"There is no file or folder {public(source)}. Check the path.")
        return sorted(found, key=natural_key)

    def files(self, source: str, passed_over: list[str], asked_for: bool = True) -> Iterator[File]:
        system, path = self._at(source)
        if (status := system.getFileStatus(path)).isFile():
            yield File(source, public(source), status.getLen(), asked_for)
            return
        for name in sorted((child.getPath().getName() for child in system.listStatus(path)), key=natural_key):
            if is_hidden(name):
                passed_over.append(public(f"{source.rstrip('/')}/{name}"))
            else:
                yield from self.files(f"{source.rstrip('/')}/{name}", passed_over, asked_for=False)

    def read(self, location: str, start: int, size: int) -> bytes:
        system, path = self._at(location)
        stream = system.open(path)
        try:
            stream.seek(start)
            return bytes(stream.readNBytes(size))
        finally:
            stream.close()

    def fetch(self, location: str, target: Path) -> None:
        system, path = self._at(location)
        system.copyToLocalFile(False, path, self._at(target)[1], True)

    def put(self, source: Path, location: str) -> None:
        system, path = self._at(location)
        system.copyFromLocalFile(self._at(source)[1], path)

    def delete(self, location: str) -> None:
        system, path = self._at(location)
        system.delete(path, True)


def literal(location: str) -> str:
    """Spark's readers take every path for a glob."""
    return re.sub(r"([\\*?\[\]{}])", r"\\\1", location)
