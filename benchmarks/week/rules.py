"""What the rules on patterns in values add to a comparison, and that they find scaled numbers from a sample."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from unittest import mock

from isal import igzip
from kglattice.client import compare, connect
from kglattice.review import finder, values

from ..inputs import Inputs
from ..measuring import print_row, require, timed
from .loads import compile_kernels, measure_load
from .setup import ITEMS, OURS, dumps, new_home

_THEIR_PACKAGES = ("faults", "intake", "bulk")
_PROPERTY = "http://schema.org/version"
_END_OF_A_NUMBER = b'"^^<http://www.w3.org/2001/XMLSchema#integer>'  # no other property of the weeks has integers
_RECORDS = 5000


def run(inputs: Inputs) -> None:
    """Each baseline is the same call in the same process, without those rules and without counting the amounts."""
    compile_kernels(inputs, OURS)
    with new_home(inputs.work / "server") as home:
        for dump in (*dumps(inputs), _scaled_week(inputs)):
            measure_load(OURS, home, dump)
        with connect(home=home) as kg:
            found = kg.changes(limit=1).findings[0]
            require(
                (found.kind, found.severity, found.property) == ("numbers_scaled", "breaking", _PROPERTY), "the cause"
            )
            print_row(found.sentence)
            _with_and_without("An ordinary week", partial(kg.changes, "w1", "w2"))
            _with_and_without("The week with scaled numbers", partial(kg.changes, "w2", "w3"))
    with tempfile.TemporaryDirectory() as folder:
        small, large = (_on_records(Path(folder), times * _RECORDS) for times in (1, 10))
    print_row(f"For ten times the changes, these rules take {large / small:.1f}x as long")


def _scaled_week(inputs: Inputs) -> Path:
    """The second week, with the version of each item's page multiplied by 1,000."""

    def write(folder: Path) -> None:
        folder.mkdir()
        with igzip.open(dumps(inputs)[1], "rb") as source, (folder / "w3.nt.gz").open("wb") as target:
            while lines := source.read(1 << 25) + source.readline():
                target.write(igzip.compress(lines.replace(_END_OF_A_NUMBER, b"000" + _END_OF_A_NUMBER), 1))

    return inputs.cached(f"scaled-week-{inputs.scaled(ITEMS)}", write) / "w3.nt.gz"


def _with_and_without(title: str, comparison: Callable[[], object]) -> float:
    """Returns the seconds that these rules themselves took, less what the later ones were spared."""
    others = [rule for rule in finder.all_rules() if rule.__module__.split(".")[-2] not in _THEIR_PACKAGES]
    with mock.patch.object(finder, "all_rules", lambda: others), mock.patch.object(values, "amounts_of", lambda *_: {}):
        without = timed(comparison)[0]
    with_them = timed(comparison)[0]
    print_row(title, f"{with_them:.1f} s", "without them", f"{without:.1f} s", f"{with_them / without:.2f}x as long")
    return with_them - without


def _on_records(folder: Path, count: int) -> float:
    """Each record's counter drifts and its timestamp moves on. A fifth get another name, and a tenth are new."""
    for night in (0, 1):
        lines = (
            f':s{n} a :C; :views {n % 997 + night * (n % 7)}; :modified "2026-01-0{1 + night}"; '
            f':name "Name {n * (1 + night * (n % 5 == 0) * count)}"; :link :s{n // 2} .'
            for n in range(count + night * count // 10)
        )
        (folder / f"{night}.ttl").write_text("\n".join(["@prefix : <http://example.org/> .", *lines]))
    comparison = partial(compare, folder / "0.ttl", folder / "1.ttl", memory="6g")
    return _with_and_without(f"{count:,} records that all change", comparison)
