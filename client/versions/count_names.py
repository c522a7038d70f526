"""Tells the properties from the classes among the names that are given to count or to list subjects."""

from collections.abc import Collection, Sequence

from ...algebra import UsageError
from ...base.versions import Version
from ...base.wording.short_names import UNTYPED, Names, local_name
from ..results.named_class import NamedClass
from .catalog import Catalog


def properties_and_classes(
    catalog: Catalog, names: Sequence[str], version: Version | None
) -> tuple[list[str], list[NamedClass]]:
    """The sorted IRIs of the properties that these names stand for, and the classes that the other names do."""
    vocabulary = catalog.graph.reader.vocabulary()
    property_names = catalog.names_of(vocabulary)
    iris = set()
    classes = []
    for name in dict.fromkeys(names):
        if _is_among(name, vocabulary, property_names):
            iris.add(property_names.resolve(name))
            continue
        named = class_called(catalog, name, version)
        if named is None:
            iris.add(_unknown_property(catalog, name, property_names, version))
        else:
            classes.append(named)
    return sorted(iris), classes


def class_called(catalog: Catalog, name: str, version: Version | None) -> NamedClass | None:
    """The class of this name in the version, or else in any other, if there is one."""
    for versions in ([version] if version else [], catalog.versions()):
        readable = [candidate for candidate in versions if _has_classes(catalog, candidate)]
        iris = catalog.class_iris(readable)
        class_names = catalog.names_of(iris, "class")
        if name == UNTYPED or _is_among(name, iris, class_names):
            return NamedClass.find(name, class_names, "this graph")
    return None


def _unknown_property(catalog: Catalog, name: str, property_names: Names, version: Version | None) -> str:
    """The IRI of a name that is no property and no class, with a warning. One that gives no IRI is refused."""
    doubt = ""
    if version is not None and not _has_classes(catalog, version):
        graph = catalog.graph
        cause = graph.no_profile_error(version) if version.profile is None else graph.extents_lost_error(version)
        doubt = f" If it is a class, finding its members needs a profile. {cause}"
    names = property_names
    if version is not None and not doubt:
        known = {*catalog.graph.reader.vocabulary(), *catalog.class_iris([version])}
        names = catalog.names_of(known, "property or class")
    try:
        iri = property_names.resolve(name)
    except UsageError as error:
        if not doubt:
            names.resolve(name)  # refuses it too, and suggests from both
        raise UsageError(f"{error}{doubt}") from None
    catalog.graph.progress.warn(f"No version of this graph has the property {iri}.{names.suggestion(iri)}{doubt}")
    return iri


def _is_among(name: str, iris: Collection[str], names: Names) -> bool:
    """Whether a name stands for one of these IRIs, or is the ambiguous local name of several."""
    try:
        return names.resolve(name) in names
    except UsageError:
        return name in map(local_name, iris)


def _has_classes(catalog: Catalog, version: Version) -> bool:
    """Whether a version has a profile in this home. A count of properties alone needs only the database."""
    return version.profile is not None and catalog.graph.extents(version).is_whole()
