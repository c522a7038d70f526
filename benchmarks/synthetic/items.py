"""Which properties each item has, and how they change from week to week.

An item has a class. A class has a ranked list of claims, whose first few all its items have. An item then draws from
the rest of the list, mostly from near the top. Most items draw a few times and so share their set with many others,
while a few draw hundreds of times.

The constants are fitted together to the figures in docs/performance.md, and a change to any moves most of those.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from .vocabulary import ALIAS, DESCRIPTION, FIRST_CLAIM, INSTANCE_OF, LABELS, PROPERTIES, TYPE

ITEMS_PER_BATCH = 10_000

# A skew is the exponent of a power law: of the classes' sizes, of the claims' use, and of the ranks drawn from a list.
CLASSES = 300
CLASS_SKEW = 1.6
CLAIM_SKEW = 1.2
CLAIMS_PER_CLASS = 200
MOST_FIXED_CLAIMS = 5
RANK_SKEW = 2.12
RANK_SHIFT = 4.0

# Most items are imported in bulk, and draw little. The curated ones draw a log-normal number of times.
IMPORTED_DRAWS = 0.3  # on average
CURATED_SHARE = 0.087
MEDIAN_DRAWS = 11.5
DRAWS_SPREAD = 0.7  # the standard deviation of their logarithm
STRAY_SHARE = 0.002  # of the draws, those that ignore the class

# A showcase item, such as a country, has a large part of its class's list.
SHOWCASE_SHARE = 0.0001
MOST_SHOWCASE_CLAIMS = 146

DESCRIBED_SHARE = 0.9
ALIASED_SHARE = 0.1

# For each item, in a week
CLAIMS_EDITED = 0.01
CLAIMS_REMOVED = 0.001
ITEMS_DELETED = 0.0002
ITEMS_CREATED = 0.00545

# A seed gives independent streams of random numbers, so that no batch or week depends on how many there are.
_CLASS_STREAM = 0
_BATCH_STREAM = 1
_WEEK_STREAM = 2


@dataclass(frozen=True)
class Batch:
    """Consecutive items in one week. `rows`, `properties` and `weeks` have an entry for each property of each item."""

    number: int
    week: int
    classes: np.ndarray  # of each item
    edited: np.ndarray  # the week of each item's last edit
    rows: np.ndarray  # the item's position in the batch; ascending, and absent once it is deleted
    properties: np.ndarray  # ascending within an item
    weeks: np.ndarray  # when the property got its values

    @property
    def first_item(self) -> int:
        """The Q number of the item in row 0."""
        return self.number * ITEMS_PER_BATCH + 1

    def starts(self) -> np.ndarray:
        """The first entry of each item that exists."""
        return np.flatnonzero(np.diff(self.rows, prepend=-1))

    def up_to(self, last_item: int) -> "Batch":
        """The batch without the items whose Q number is above `last_item`."""
        end = np.searchsorted(self.rows, last_item - self.first_item, side="right")
        return replace(self, rows=self.rows[:end], properties=self.properties[:end], weeks=self.weeks[:end])


class Population:
    """An endless supply of items, which the seed decides."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._class_shares = _zipf(CLASSES, CLASS_SKEW)
        self._claim_shares = _zipf(PROPERTIES - FIRST_CLAIM, CLAIM_SKEW)
        self._rank_shares = _zipf(CLAIMS_PER_CLASS - MOST_FIXED_CLAIMS, RANK_SKEW, RANK_SHIFT)
        rng = np.random.default_rng([seed, _CLASS_STREAM])
        self._claims_of_class = np.array([self._ranked_claims(rng) for _ in range(CLASSES)])
        # Not random, since the few largest classes would then decide the sizes of most sets.
        self._fixed_claims = MOST_FIXED_CLAIMS - np.arange(CLASSES) % (MOST_FIXED_CLAIMS + 1)

    def batches(self) -> Iterator[Batch]:
        """All items, as they are in week 0."""
        return map(self._new_batch, count())

    def history(self, items: int, weeks: int) -> Iterator[Batch]:
        """A graph that starts with `items` items and grows: the first batch in each week, then the second, and so on.

        Only one batch is in memory at a time. A batch is empty in the weeks before its first item is created.
        """
        last_items = [round(items * (1 + ITEMS_CREATED * week)) for week in range(weeks)]
        for batch in self.batches():
            if batch.first_item > last_items[-1]:
                return
            yield batch.up_to(last_items[0])
            for last_item in last_items[1:]:
                batch = self._week_after(batch)
                yield batch.up_to(last_item)

    def _week_after(self, batch: Batch) -> Batch:
        """The same items a week later: some have gained a claim, lost one, or got new values, and a few are gone."""
        week = batch.week + 1
        rng = np.random.default_rng([self._seed, _WEEK_STREAM, batch.number, week])
        # Edits go to items in proportion to their claims.
        claims = np.flatnonzero(batch.properties >= FIRST_CLAIM)
        edited_rows = batch.rows[rng.choice(claims, round(CLAIMS_EDITED * ITEMS_PER_BATCH))]
        edited_claims = self._draw_claims(batch.classes[edited_rows], rng)
        removed = rng.choice(claims, round(CLAIMS_REMOVED * ITEMS_PER_BATCH))
        is_deleted = rng.random(ITEMS_PER_BATCH) < ITEMS_DELETED

        edited = batch.edited.copy()
        edited[edited_rows] = week
        edited[batch.rows[removed]] = week
        # np.unique keeps the first of equal keys, so a claim that the item already has takes the new week.
        keys = np.append(_keys(edited_rows, edited_claims), np.delete(_keys(batch.rows, batch.properties), removed))
        weeks = np.append(np.full(len(edited_rows), week), np.delete(batch.weeks, removed))
        keys, first = np.unique(keys, return_index=True)
        rows, properties = np.divmod(keys, PROPERTIES)
        kept = ~is_deleted[rows]
        return Batch(
            number=batch.number,
            week=week,
            classes=batch.classes,
            edited=edited,
            rows=rows[kept],
            properties=properties[kept],
            weeks=weeks[first][kept],
        )

    def _ranked_claims(self, rng: np.random.Generator) -> np.ndarray:
        """A class's list. Claims that are common overall tend to come first."""
        waiting_times = rng.exponential(1 / self._claim_shares)
        return FIRST_CLAIM + np.argsort(waiting_times)[:CLAIMS_PER_CLASS]

    def _new_batch(self, number: int) -> Batch:
        rng = np.random.default_rng([self._seed, _BATCH_STREAM, number])
        classes = rng.choice(CLASSES, ITEMS_PER_BATCH, p=self._class_shares)
        keys = np.concatenate([_basic_keys(rng), self._listed_keys(classes, rng), self._drawn_keys(classes, rng)])
        keys.sort()
        rows, properties = np.divmod(keys[np.diff(keys, prepend=-1) > 0], PROPERTIES)
        return Batch(
            number=number,
            week=0,
            classes=classes,
            edited=np.zeros(ITEMS_PER_BATCH, np.int32),
            rows=rows,
            properties=properties,
            weeks=np.zeros(len(rows), np.int32),
        )

    def _listed_keys(self, classes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The claims that items take from the top of their class's list: the fixed ones, or more for a showcase."""
        sizes = self._fixed_claims[classes]
        showcases = np.flatnonzero(rng.random(ITEMS_PER_BATCH) < SHOWCASE_SHARE)
        sizes[showcases] = rng.integers(MOST_FIXED_CLAIMS, MOST_SHOWCASE_CLAIMS, len(showcases), endpoint=True)
        rows, ranks = repeated(sizes)
        return _keys(rows, self._claims_of_class[classes[rows], ranks])

    def _drawn_keys(self, classes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        draws = rng.poisson(IMPORTED_DRAWS, ITEMS_PER_BATCH)
        curated = np.flatnonzero(rng.random(ITEMS_PER_BATCH) < CURATED_SHARE)
        draws[curated] = rng.lognormal(np.log(MEDIAN_DRAWS), DRAWS_SPREAD, len(curated))
        rows = np.repeat(np.arange(ITEMS_PER_BATCH), draws)
        return _keys(rows, self._draw_claims(classes[rows], rng))

    def _draw_claims(self, classes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """A claim for an item of each of these classes."""
        ranks = self._fixed_claims[classes] + rng.choice(len(self._rank_shares), len(classes), p=self._rank_shares)
        claims = self._claims_of_class[classes, ranks]
        strays = np.flatnonzero(rng.random(len(classes)) < STRAY_SHARE)
        claims[strays] = rng.integers(FIRST_CLAIM, PROPERTIES, len(strays))
        return claims


def repeated(times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each position so many times, and the number of each copy: [2, 0, 1] gives [0, 0, 2] and [0, 1, 0]."""
    positions = np.repeat(np.arange(len(times)), times)
    starts = np.cumsum(times) - times
    return positions, np.arange(len(positions)) - starts[positions]


def _zipf(size: int, skew: float, shift: float = 0.0) -> np.ndarray:
    """Probabilities that fall as a power of the rank. A shift flattens the first few."""
    weights = (np.arange(1, size + 1) + shift) ** -skew
    return weights / weights.sum()


def _keys(rows: np.ndarray, properties: np.ndarray | int) -> np.ndarray:
    """One number for each pair, which sorts by item and then by property."""
    return (rows * PROPERTIES + properties).astype(np.int32)


def _basic_keys(rng: np.random.Generator) -> np.ndarray:
    """The properties that do not depend on the class."""
    rows = np.arange(ITEMS_PER_BATCH)
    keys = [_keys(rows, number) for number in (TYPE, *LABELS, INSTANCE_OF)]
    keys.append(_keys(rows[rng.random(ITEMS_PER_BATCH) < DESCRIBED_SHARE], DESCRIPTION))
    keys.append(_keys(rows[rng.random(ITEMS_PER_BATCH) < ALIASED_SHARE], ALIAS))
    return np.concatenate(keys)
