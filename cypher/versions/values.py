"""Adds to a published version's classes what their values look like, and to the version its named graphs."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from ...algebra.profile.values import SPREADS, ValueProfile
from ...base.versions import Version
from ..database.connection import Row
from ..database.lock import Writer
from ..queries import statements

MAX_PROFILES = 5000  # of a version: the pairs of a class and a property that have the most statements
MAX_NAMED_GRAPHS = 1000
_CYPHER = statements("values")


def without_values(writer: Writer) -> set[str]:
    """The names of the versions that keep statements, and whose classes do not tell of those yet."""
    return {row["name"] for row in writer.read(_CYPHER["lacking"])}


def value_step(version: Version, profiles: Sequence[ValueProfile], graphs: Counter[str]) -> tuple[str, Row]:
    """The statement that replaces what a version's classes say of their values."""
    by_class: dict[str, dict[str, Any]] = defaultdict(dict)
    for profile in profiles:
        by_class[profile.of_class or ""][profile.property] = _use_values(profile)
    largest = sorted(filter(None, graphs), key=lambda name: (-graphs[name], name))[:MAX_NAMED_GRAPHS]
    named = {"graphs": largest or None, "sizes": [graphs[name] for name in largest] or None}
    return _CYPHER["set"], {"version": version.name, "classes": by_class, "nothing": _NOTHING, **named}


def _use_values(profile: ValueProfile) -> dict[str, Any]:
    """Neo4j stores no maps, so the commonest values become a list, and their counts another."""
    spreads = {name: getattr(profile, name) and list(getattr(profile, name)) for name in SPREADS}
    return spreads | {
        "share": profile.share,
        "statements": profile.statements,
        "distinct": profile.distinct,
        "commonest": list(profile.commonest),
        "commonest_members": list(profile.commonest.values()),
        "links": profile.links,
        "resolved": profile.resolved,
    }


_NOTHING = dict.fromkeys(_use_values(ValueProfile(None, "", 0, 0, 0, {}, None, None, None, 0, None)))
