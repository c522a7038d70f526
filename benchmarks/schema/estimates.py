"""The q-errors of `estimate`, and of an estimate that assumes independence, against pyoxigraph's counts."""

from collections import defaultdict

import numpy as np
from kglattice.client import Store, connect

from ..inputs import Inputs
from ..measuring import print_row, require
from ..week.setup import new_home
from .queries import Workload, text_of
from .real import GRAPHS, in_pyoxigraph

_QUERIES = 200  # of each kind on each graph, if it has so many


def q_error(estimate: float, truth: int) -> float:
    """The factor by which an estimate is too large or too small. One below 1 counts as 1."""
    estimate = max(estimate, 1)
    return max(estimate / truth, truth / estimate)


def q_errors(kg: Store, workload: Workload, kind: str, most: int, seed: int = 0) -> list[tuple[float, float]]:
    """Ours and the baseline's, for each query. An estimate that is called exact must be."""
    errors = []
    for query in workload.queries(kind, most, seed):
        truth = workload.true_rows(query)
        rows, is_exact = kg.estimate(text_of(query))
        require(truth and (rows == truth or not is_exact), f"{rows} and {truth} rows of {text_of(query)}")
        errors.append((q_error(rows, truth), q_error(workload.independent_rows(query), truth)))
    return errors


def run(inputs: Inputs) -> None:
    """A row for each kind of query on each graph, and on all three."""
    by_kind: dict[str, dict[str, list[tuple[float, float]]]] = defaultdict(dict)
    with new_home(inputs.work / "server") as home:
        for name, path in GRAPHS.items():
            workload = Workload(in_pyoxigraph(path))
            with connect(name, home=home) as kg:
                kg.load(path)
                for kind in workload.kinds:
                    by_kind[kind][name] = q_errors(kg, workload, kind, _QUERIES)
    print_row("Queries", "Graph", "Number", "Median", "95th percentile", "Independence: median", "95th percentile")
    for kind, by_graph in by_kind.items():
        for name, errors in (by_graph | {"all": [pair for own in by_graph.values() for pair in own]}).items():
            figures = np.percentile(errors, [50, 95], axis=0).T.ravel()
            print_row(kind, name, len(errors), *(f"{figure:,.2f}" for figure in figures))
