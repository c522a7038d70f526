"""The API's function that maps files, and needs no database."""

from typing import Unpack

from ...base.arguments.checks import checked
from ...base.home import Home
from ...loader.naming import Naming
from ..inputs.options import Options, PathLike, Source
from ..mapping.document import SchemaMap
from ..mapping.reading import map_of_sources
from ..progress import progress_for


@checked
def schema(
    *sources: Source,
    of_class: str | None = None,
    limit: int | None = None,
    class_property: str | None = None,
    home: PathLike | None = None,
    progress: bool = False,
    **options: Unpack[Options],
) -> SchemaMap:
    """Map which classes link to which in some sources, taken as one version. It needs no database.

    Args:
        sources: As for `extract`.
        of_class: Give only the neighbourhood of this class, or of the "untyped".
        limit: The most classes and groups to give. By default they fit a page, and 0 leaves nothing out.
        class_property: The property whose values are a subject's classes. It defaults to rdf:type.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: How to read the sources, and with what engine. See `extract`.

    >>> schema("examples/films/2024-08-01.ttl").summary
    'It shows 2 classes and 3 links. It leaves out 2 links.'
    """
    mapped = map_of_sources(sources, class_property, Home(home), progress_for(progress), Naming(), options)
    return mapped.part(of_class, limit)
