"""The API's function that finds the shapes of files, and needs no database."""

from typing import Unpack

from ...algebra.profile.shapes import Thresholds
from ...base.arguments.checks import checked
from ...base.home import Home
from ...loader.naming import Naming
from ..inputs.options import Options, PathLike, Source
from ..progress import progress_for
from ..sharing.shapes.document import Shapes
from ..sharing.shapes.reading import describe_sources


@checked
def shapes(
    *sources: Source,
    of_class: str | None = None,
    min_confidence: float = 1.0,
    min_support: int = 1,
    object_classes: bool = False,
    class_property: str | None = None,
    home: PathLike | None = None,
    progress: bool = False,
    **options: Unpack[Options],
) -> Shapes:
    """Find a shape for each class of some sources, taken as one version. It needs no database.

    Args:
        sources: Files, folders, globs or URLs.
        of_class: Find only the shape of this class.
        min_confidence: The least share of members that must meet a constraint. At 1, the sources conform.
        min_support: The fewest members that must meet a constraint, and that a class must have.
        object_classes: Whether to constrain the classes of values too, which takes a join of all statements.
        class_property: The property whose values are a subject's classes. It defaults to rdf:type.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: How to read the sources, and with what engine. See `extract`.

    Returns:
        The shapes, whose methods `save` and `text` give them as SHACL or ShEx.

    >>> films = shapes("examples/films/2024-08-01.ttl", min_confidence=0.9)
    >>> films.save("films.ttl").shapes
    2
    >>> "schema:name xsd:string ;" in films.text("shex")
    True
    """
    thresholds = Thresholds(min_confidence, min_support)
    described = describe_sources(
        sources,
        class_property,
        of_class,
        object_classes,
        home=Home(home),
        progress=progress_for(progress),
        naming=Naming(),
        options=options,
    )
    return Shapes(described, thresholds)
