"""The real releases with their notes. Each step is compared once in a process."""

import json
from functools import cache

from kglattice.client import compare
from support import shared

RELEASES = shared("data", "releases")
STEPS = json.loads((RELEASES / "expected.json").read_text())


def release(project, version):
    return RELEASES / project / f"{version}.nt.xz"


@cache
def step(project, old, new):
    return compare(release(project, old), release(project, new))
