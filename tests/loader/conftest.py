import tempfile
from pathlib import Path

import pytest
from kglattice.base.progress import Progress
from kglattice.loader.extents.files import Extents
from kglattice.loader.extraction.extractor import Extractor
from kglattice.loader.extraction.sets import extract_sets
from kglattice.loader.options import EngineOptions, ReadOptions


class Reader(Progress):
    """Extracts with settings that the public API does not offer, and keeps the warnings."""

    def __init__(self, folder, **running):
        self.folder = folder
        self.running = running
        self.warnings = []

    def warn(self, message):
        self.warnings.append(message)

    def __call__(self, *sources, running=None, **reading):
        self.warnings.clear()
        scratch = Path(tempfile.mkdtemp(dir=self.folder))
        self.extents = Extents(scratch / "extents")
        engine = EngineOptions(**self.running | (running or {}))
        with Extractor(ReadOptions(**reading), engine, scratch, self.folder / "downloads", self) as extractor:
            source = extractor.find(extractor.expand(sources))
            return extract_sets(extractor.runner_for([source]), source, self.extents)

    def subjects(self):
        """Each subject's properties, as the last extraction wrote them."""
        import pyarrow.parquet as pq

        table = self.extents.sets()
        sets = dict(zip(table.keys.tolist(), map(frozenset, table.family), strict=True))
        rows = [row for path in self.extents.subjects.iterdir() for row in pq.ParquetFile(path).read().to_pylist()]
        assert len(rows) == len({row["subject"] for row in rows})
        return {row["subject"]: sets[row["set"]] for row in rows}


@pytest.fixture
def read(tmp_path_factory):
    return Reader(tmp_path_factory.mktemp("reader"), engine="local")


@pytest.fixture
def read_on_spark(tmp_path_factory, spark):
    return Reader(tmp_path_factory.mktemp("reader"), spark=spark)


@pytest.fixture(params=["read", pytest.param("read_on_spark", marks=pytest.mark.spark)])
def either(request):
    return request.getfixturevalue(request.param)
