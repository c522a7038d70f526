"""Writes a large first diagram with Neo4j's bulk importer, which replaces the local server's whole database."""

import csv
import shutil
import uuid
from collections.abc import Iterable, Sequence
from itertools import repeat
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from ...algebra.base.arrays import Array, row_numbers, to_arrow
from ...algebra.base.progress import Progress
from ..database.schema import holds_nothing
from ..diagram.nodes import BOTTOM_CAPTION, BOTTOM_ID, captions, positions, property_row, signatures
from ..diagram.set_diagram import SetDiagram
from ..diagram.stored import spans
from ..home import FORMAT
from ..server.process import LocalServer
from .records import NewVersion
from .staging import ranks, uses

# With fewer sets than this, Bolt is done before the server could be restarted.
WORTHWHILE_SETS = 50_000
_JVM = ("-Xmx2g", "-XX:+UseParallelGC")


def import_diagram(
    server: LocalServer, graph: str, shape: SetDiagram, new: Sequence[NewVersion], scratch: Path, progress: Progress
) -> str | None:
    """Import the sets, edges and unpublished counts if the database holds nothing at all, and leave the server stopped.

    The graph is marked unfinished, so a load that goes no further is picked up like any other. Returns that mark,
    or None if the database was left alone.
    """
    data, staging = server.folder / "data", scratch / "import"
    with server.control():
        if server.has_run():
            with server.connect() as database:
                if not holds_nothing(database) or _has_node_records(data):
                    return None
            server.stop()
            if _has_node_records(data):  # someone wrote just before the stop
                return None
        task = f"import {uuid.uuid4().hex}"
        (staging / "conf").mkdir(parents=True)
        (staging / "conf" / "neo4j.conf").write_text("db.tx_log.preallocate=false\n")
        with progress.stage("Importing the sets and edges"):
            files = write_import_files(staging, graph, shape, new, task)
            options = ["--id-type=actual", "--bad-tolerance=0", "--high-parallel-io=on", "--max-off-heap-memory=2g"]
            server.admin(staging, "database", "import", "full", "neo4j", *options, *files, options=_JVM)
        # The users and their passwords carry over. Without a data folder, the next start makes an empty one.
        if data.exists():
            old_database = {data / "databases" / "neo4j", data / "transactions" / "neo4j"}
            shutil.copytree(
                data,
                staging / "data",
                dirs_exist_ok=True,
                ignore=lambda folder, names: [name for name in names if Path(folder, name) in old_database],
            )
            shutil.move(data, scratch / "empty-data")
        shutil.move(staging / "data", data)
        shutil.rmtree(staging)
    return task


def _has_node_records(data: Path) -> bool:
    """Whether any node was ever written. Unlike a query, this can be asked once nobody can write any more."""
    path = data / "databases" / "neo4j" / "neostore.nodestore.db"
    return not path.exists() or path.stat().st_size > 1 << 24 or any(path.read_bytes())


def write_import_files(folder: Path, graph: str, shape: SetDiagram, new: Sequence[NewVersion], task: str) -> list[str]:
    """Nodes are numbered: the sets, the bottom, the properties, the two that keep the books, and the versions."""
    family, diagram = shape.family, shape.diagram.with_bottom()
    used = np.flatnonzero(np.bincount(family.members, minlength=len(family.properties)))
    property_nodes = np.zeros(len(family.properties), np.int64)
    property_nodes[used] = np.arange(len(used)) + len(family) + 1
    last = len(family) + len(used)
    sets = zip(
        family.ids.astype(str), captions(family), signatures(family).tolist(), family.sizes.tolist(), strict=True
    )

    def set_rows() -> Iterable[list[object]]:
        yield from ([node, graph, *values] for node, values in enumerate(sets))
        yield [len(family), graph, BOTTOM_ID, BOTTOM_CAPTION, 0, 0]

    properties = ([int(property_nodes[number]), graph, *property_row(family.properties[number])] for number in used)
    node_of = dict(zip(family.properties, property_nodes.tolist(), strict=True))

    def held() -> Iterable[Sequence[object]]:
        for node, (_, lattice) in enumerate(new, last + 3):
            rows = positions(lattice.family.ids, family.ids)
            order = np.argsort(rows)
            yield from zip(
                rows[order].tolist(), repeat(node), lattice.counts[order].tolist(), ranks(lattice)[order], strict=False
            )

    def used_in() -> Iterable[Sequence[object]]:
        for node, (_, lattice) in enumerate(new, last + 3):
            iris, subjects, holders = uses(lattice)
            yield from zip(map(node_of.get, iris), repeat(node), subjects.tolist(), holders.tolist(), strict=False)

    return [
        _nodes(folder, "CharSet", "graph,id,name,signature:long,size:long", set_rows()),
        _nodes(folder, "Property", "graph,iri,name,code:long", properties),
        _nodes(folder, "LatticeStore", "name,format:long,id", [[last + 1, "kglattice", FORMAT, uuid.uuid4().hex]]),
        _nodes(folder, "LatticeGraph", "name,unfinished", [[last + 2, graph, task]]),
        _nodes(
            folder, "PendingVersion", "graph,key", ([n, graph, one.version.key] for n, one in enumerate(new, last + 3))
        ),
        _counts(folder, "IN_VERSION", "subjects:long,rank:long", held()),
        _counts(folder, "USED_IN", "subjects:long,sets:long", used_in()),
        _relationships(folder, "SUBSET_OF", diagram.offsets, diagram.covers, np.arange(len(family))),
        _relationships(folder, "HAS", family.offsets, family.members, property_nodes),
    ]


def _nodes(folder: Path, label: str, header: str, rows: Iterable[list[object]]) -> str:
    with (folder / f"{label}.csv").open("w", encoding="utf-8", newline="") as file:
        file.write(f":ID,{header}\n")
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(rows)
    return f"--nodes={label}={label}.csv"


def _counts(folder: Path, kind: str, header: str, rows: Iterable[Sequence[object]]) -> str:
    with (folder / f"{kind}.csv").open("w", encoding="utf-8", newline="") as file:
        file.write(f":START_ID,:END_ID,{header}\n")
        csv.writer(file, lineterminator="\n").writerows(rows)
    return f"--relationships={kind}={kind}.csv"


def _relationships(folder: Path, kind: str, offsets: Array, ends: Array, nodes: Array) -> str:
    schema = pa.schema([(":START_ID", pa.int64()), (":END_ID", pa.int64())])
    with pyarrow.csv.CSVWriter(str(folder / f"{kind}.csv"), schema) as writer:
        for first, last in spans(offsets, 1 << 22):
            starts = row_numbers(offsets[first : last + 1]).astype(np.int64) + first
            columns = [to_arrow(starts), to_arrow(nodes[ends[offsets[first] : offsets[last]]])]
            writer.write_batch(pa.RecordBatch.from_arrays(columns, schema=schema))
    return f"--relationships={kind}={kind}.csv"
