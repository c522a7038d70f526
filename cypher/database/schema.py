"""The database's format number, constraints and indexes."""

import time
import uuid

from ...base.errors import StoreError
from ...base.home import FIRST_FORMAT, FORMAT, too_new
from ..queries import statements
from .connection import Database
from .failures import ReadOnly

_CYPHER = statements("store")
_PREFIX = "kglattice_"  # of the names of kglattice's indexes and constraints
_RETRIES = 5


def store_id(database: Database) -> str | None:
    """The random id that tells this database from others that a home has seen. None if nothing was ever loaded.

    Raises if a later kglattice wrote the database.
    """
    rows = database.read(_CYPHER["read"])
    if not rows:
        return None
    store = rows[0]
    if store["format"] > FORMAT:
        raise too_new(f"The database at {database.address.uri}", store["format"])
    return str(store["id"])


def prepare(database: Database, *more_schemas: str) -> str:
    """Make the database ready to be written to, and return its id.

    `more_schemas` name further files of constraints in internal/, beside schema.cypher.
    """
    known_id = store_id(database)
    indexes: dict[str, str] = {}
    for file in ("schema", *more_schemas):
        indexes |= {_PREFIX + name: text for name, text in statements(file).items()}
    _create_missing(database, indexes)
    for name, state in _index_states(database).items():
        if name in indexes and state != "ONLINE":
            database.read(_CYPHER["await_index"], name=name)
    if known_id is not None:
        return known_id
    rows = database.write([(_CYPHER["create"], {"format": FIRST_FORMAT, "id": uuid.uuid4().hex})])
    return str(rows[0]["id"])


def holds_nothing(database: Database) -> bool:
    """Whether the database has no node, and no index or constraint but kglattice's own."""
    if database.read(_CYPHER["any_node"]):
        return False
    return all(name.startswith(_PREFIX) for name in _index_states(database))


def _index_states(database: Database) -> dict[str, str]:
    return {row["name"]: row["state"] for row in database.read(_CYPHER["indexes"])}


def _create_missing(database: Database, indexes: dict[str, str]) -> None:
    """`indexes` has the statement that creates each index or constraint, by its name."""
    for retries_left in range(_RETRIES, -1, -1):
        existing = _index_states(database)
        missing = [text for name, text in indexes.items() if name not in existing]
        if not missing:
            return
        try:
            database.write([(text, {}) for text in missing])
            return
        except StoreError as error:  # another loader may be making the same
            if not retries_left or isinstance(error, ReadOnly):
                raise
            time.sleep(0.5)
