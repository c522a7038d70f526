"""The shapes of one version, which are found a class at a time as they are written."""

import io
import os
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from ....algebra import UsageError
from ....algebra.profile.shapes import NODE_KINDS, TRIPLE_KIND, ClassShape, ShapeFinder, Thresholds
from ....algebra.profile.tables import KIND, rows_of_class
from ....base.arguments.checks import checked
from ....base.display.naming import named_like
from ....base.display.shown import Keyed, Shown
from ....base.results.files import refuse_to_overwrite, write_chunks
from ....loader.options import is_iri
from .output import LANGUAGES, Target, WrittenShapes, checked_format
from .reading import Described
from .shacl import ShaclWriter
from .shex import ShexWriter
from .spelling import Spelling, comment

_WRITERS: dict[str, type[ShaclWriter | ShexWriter]] = {"shacl": ShaclWriter, "shex": ShexWriter}


@checked
class Shapes(Shown):
    """A shape for each class of one version, to write as SHACL or ShEx. Get it from `shapes` or `Store.shapes`.

    Args:
        described: The version's profile, and all else that was read of it.
        thresholds: What a constraint needs in order to be written.
    """

    def __init__(self, described: Described, thresholds: Thresholds) -> None:
        self._described = described
        self._tables = described.profile.tables
        self._thresholds = thresholds
        # A filter drops a subject that has no property left, which none can be while its class property stays.
        self._has_all_members = all(map(described.kind.admits, self._tables.class_properties))
        named_like(self, described.profile)

    def __repr__(self) -> str:
        return f"<Shapes of {self._described.title}>"

    @property
    def caveats(self) -> list[str]:
        """Sentences on how the graph's filters or direction make the shapes partial. Usually there are none."""
        kind = self._described.kind
        sentences = []
        if kind.include or kind.exclude:
            sentences.append("The shapes say nothing of the properties that --include or --exclude left out.")
        if not self._has_all_members:
            sentences.append("The class property was left out too, which may hide members, so no property is required.")
        if self._described.lacks_members:
            sentences.append("Subjects whose type is a blank node may not conform. Load the version with --keep all.")
        if kind.direction == "in":
            sentences.append("With --direction in, only members that are objects were seen. Others may not conform.")
        return sentences

    def text(self, format: str = "shacl") -> str:
        """All the shapes as one text.

        Args:
            format: "shacl" for SHACL in Turtle, or "shex" for ShExC.
        """
        buffer = io.BytesIO()
        self.save(buffer, format=format)
        return buffer.getvalue().decode()

    def save(self, to: Target, *, format: str | None = None) -> WrittenShapes:
        """Write the shapes, largest class first, without holding them all in memory.

        Args:
            to: A path, which may end in .gz or .xz, or a file that is open for writing bytes.
            format: "shacl" or "shex". It defaults to ShEx for the extension .shex, and otherwise to SHACL.

        Returns:
            The numbers of `shapes` and `constraints`, and of what was left out.
        """
        written = WrittenShapes(checked_format(to, format))
        if isinstance(to, str | os.PathLike):
            for source in filter(os.path.exists, self._described.files):
                refuse_to_overwrite(source, Path(to))
        write_chunks(to, map(str.encode, self._texts(written)))
        return written

    def _notebook_fields(self) -> dict[str, object]:
        only_class = self._described.only_class
        sizes = list(self._described.profile.sizes.items())
        chosen = sizes if only_class is None else [sizes[only_class]]
        least = self._thresholds.min_support
        classes = {iri: members for iri, members in chosen if iri is not None and members >= least}
        return {
            "of": self._described.title,
            "min_confidence": self._thresholds.min_confidence,
            "min_support": least,
            "classes": Keyed(classes, ("class", "members")),
        }

    def _texts(self, written: WrittenShapes) -> Iterator[str]:
        """The file in pieces, which are counted in `written`. Every refusal comes before the first."""
        tables = self._tables
        only_class = self._described.only_class
        classes = [iri for iri in tables.classes if iri is not None]
        iris = self._named_iris(classes)
        spelling = Spelling(iris, classes, self._described.names)
        written.invalid_iris = sorted(iri for iri in iris if iri not in spelling)
        if not all(iri in spelling for iri in tables.class_properties):
            raise UsageError("The class property is no valid IRI, so no shape can name it. Read with --base.")
        if only_class is None:
            written.untyped = self._described.profile.sizes.get(None, 0)

        writer = _WRITERS[written.format](spelling, tables.class_properties)
        shapes = self._shapes(spelling, writer.follows_subclasses, written)
        first = next(shapes, None)
        if first is None and written.rare_classes:
            raise UsageError(f"No class to describe has {self._thresholds.min_support:,} members. Lower --min-support.")
        if first is None:
            raise UsageError("No class to describe has a valid IRI. Read the source with --base or --rewrite.")

        yield comment([self._introduction(LANGUAGES[written.format]), *self.caveats])
        yield writer.header(None if only_class is None else first.iri)
        yield from map(writer.shape, chain([first], shapes))
        if written.omissions():
            yield "\n" + comment(written.omissions())

    def _introduction(self, language: str) -> str:
        return (
            f"{language} shapes of {self._described.title}, by kglattice. Each constraint has a confidence of at least "
            f"{self._thresholds.min_confidence} and a support of at least {self._thresholds.min_support}."
        )

    def _named_iris(self, classes: list[str]) -> set[str]:
        """The IRIs that the shapes may name, whose prefixes have to be declared before the first is found."""
        tables = self._tables
        only_class = self._described.only_class
        properties = tables.figures.properties
        if only_class is not None:
            properties = properties[rows_of_class(tables.figures.classes, only_class)]
            if self._described.object_classes is None:
                classes = [str(tables.classes[only_class])]
        kinds = {name.removeprefix(KIND) for name in tables.figure_names if name.startswith(KIND)}
        return {
            *classes,
            *tables.class_properties,
            *(tables.properties[number] for number in np.unique(properties).tolist()),
            *kinds.difference(NODE_KINDS, [TRIPLE_KIND]),
        }

    def _shapes(self, spelling: Spelling, with_subclasses: bool, written: WrittenShapes) -> Iterator[ClassShape]:
        """The shapes that pass the thresholds, with only the properties that can be named and have a constraint."""
        classes = self._tables.classes
        unnamed = frozenset(number for number, iri in enumerate(classes) if iri is None or not is_iri(iri))
        finder = ShapeFinder(
            self._tables,
            self._thresholds,
            with_subclasses=with_subclasses,
            has_all_members=self._has_all_members,
            object_classes=self._described.object_classes,
            unnamed=unnamed,
        )
        only_class = self._described.only_class
        for number in range(len(classes)) if only_class is None else [only_class]:
            if number in unnamed:
                continue
            shape = finder.shape(number)
            if shape is None:
                written.rare_classes += 1
                continue
            named = [used for used in shape.properties if used.property in spelling]
            counts = [used.constraint_count() for used in named]
            written.shapes += 1
            written.constraints += sum(counts)
            written.rare_properties += counts.count(0)
            yield shape._replace(properties=[used for used, count in zip(named, counts, strict=True) if count])
