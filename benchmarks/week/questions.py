"""Times whole commands on the two weeks that `week` has stored."""

import sys
from pathlib import Path

from kglattice.client import db

from ..inputs import Inputs
from ..measuring import Run, measure, print_row, report, require
from ..synthetic.vocabulary import ENTITY
from .loads import compile_kernels
from .setup import OURS, Program, earlier_program, weeks_home

_SUBJECT = f"{ENTITY}12345"


def run(inputs: Inputs) -> None:
    """With --against, that commit answers from the same store, and so must be able to read its format."""
    home = weeks_home(inputs)
    if not home.exists():
        sys.exit("The questions are asked of what the part `week` stores. Run that first, with the same --scale.")
    earlier = earlier_program(inputs)
    if earlier is not None:
        compile_kernels(inputs, earlier)
    page = inputs.work / "report.html"
    questions = [
        (["subject", _SUBJECT, "--json"], ["sets", "peers", "seen"]),
        (["forecast", "--limit", 20, "--json"], ["subjects"]),
        (["report", "-o", page], []),
        (["diff", "--limit", 20, "--json"], ["stayed", "moved", "moves"]),
        (["count", "rdf:type", "rdfs:label", "--json"], ["exact", "at_least"]),
    ]
    db.start(home=home)
    try:
        for arguments, compared_fields in questions:
            _ask(OURS, home, arguments)  # brings Neo4j's pages and the files into memory, for both sides
            ours = _ask(OURS, home, arguments)
            if earlier is None:
                print_row(arguments[0], ours)
                continue
            theirs = _ask(earlier, home, arguments)
            for field in compared_fields:
                require(ours.output[field] == theirs.output[field], f"{arguments[0]}'s {field}")
            report(str(arguments[0]), ours, earlier.name, theirs)
    finally:
        db.stop(home=home)
        page.unlink(missing_ok=True)


def _ask(program: Program, home: Path, arguments: list[object]) -> Run:
    return measure([*program.command, *arguments], {"KGLATTICE_HOME": home}, discard="--json" not in arguments)
