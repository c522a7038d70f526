"""Gathers the report on two sources, or on a source and a stored version. It has no history and no forecast."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ....algebra.arrays.ragged import Array
from ....algebra.profile.classes import leading_memberships
from ....base.drawing.picture import SetClass
from ....base.home import Home
from ....base.progress import Progress
from ....base.results.files import refuse_to_overwrite
from ....base.wording.short_names import Names
from ....loader.naming import Naming
from ...comparing.request import NamedChanges, Request, Snapshot
from ...comparing.sources import compare_sources
from ...mapping.reading import Mapped
from .affected import affected_rows
from .class_map import map_of
from .classes import classes_of
from .diagram import check_limit, diagram_of
from .flows import flows_of
from .overview import Totals, changes_part, class_count, figures_of
from .page import write_page


def report_on_sources(request: Request, path: Path, limit: int, home: Home, progress: Progress, naming: Naming) -> None:
    """Read the two sides, and write the report on what changed. It draws the `limit` largest sets of the new side."""
    check_limit(limit)
    for side in (request.old, request.new):
        if isinstance(side, str | os.PathLike) and os.path.isfile(side):  # noqa: PTH113 (never raises)
            refuse_to_overwrite(Path(side), path)
    write_report_on(compare_sources(request, home, progress, naming, with_snapshots=True), path, limit)


def write_report_on(compared: NamedChanges, path: Path, limit: int) -> None:
    """Write the report on a comparison that has snapshots."""
    changes, names, class_names, _, snapshots, *_ = compared
    assert snapshots is not None
    old, new = snapshots
    old_name, new_name = _without_common_folder(changes.old, changes.new)
    changes = replace(changes, old=old_name, new=new_name)
    old_classes = partial(_classes_of_sets, old, class_names)
    new_classes = partial(_classes_of_sets, new, class_names)
    page = {"graph": new_name, "figures": figures_of(_totals(new), _totals(old)), **changes_part(changes)}
    data: dict[str, Any] = {
        "diagram": diagram_of(new.lattice, names, new_classes, limit),
        "flows": [flows_of(changes, names, old_classes, new_classes)],
    }
    data["affected"] = affected_rows(changes.findings, names)
    page["rows_kept"] = list(map(len, data["affected"]))
    if new.counts is not None:
        page["map"] = map_of(_mapped(new, names), None if old.counts is None else _mapped(old, names))
    if new.profile is None:
        page["no_classes"] = f"Version {new.name} was loaded without a profile. To add one, load its source again."
    else:
        page["classes_of_version"] = classes_of(
            new.profile, old.profile, {}, changes.findings, names, class_names, (old.values, new.values)
        )
    write_page(path, page, data)


def _without_common_folder(*names: str) -> list[str]:
    """The sides' names, with only as much of an absolute path as tells them apart. A report is passed on to others."""
    absolute = [Path(name) for name in names if Path(name).is_absolute()]
    if not absolute:
        return list(names)
    common = os.path.commonpath([path.parent for path in absolute])
    return [str(Path(name).relative_to(common)) if Path(name).is_absolute() else name for name in names]


def _mapped(side: Snapshot, names: Names) -> Mapped:
    assert side.counts is not None
    return Mapped.of(side.name, side.counts, lambda iris, _: names.including(iris))


def _totals(side: Snapshot) -> Totals:
    return Totals(side.lattice.subjects, class_count(side.profile), len(side.lattice.properties), len(side.lattice))


def _classes_of_sets(side: Snapshot, class_names: Names, ids: Array) -> dict[str, SetClass]:
    """The commonest classes of the sets with these ids, by id."""
    if side.profile is None:
        return {}
    tables = side.profile.tables
    lattice = side.lattice
    numbers, sets, members = leading_memberships(tables.memberships, tables.classes)
    found = {}
    for row in np.flatnonzero(np.isin(lattice.family.ids[sets], ids)):
        iri = str(tables.classes[numbers[row]])
        share = float(members[row] / lattice.counts[sets[row]])
        found[lattice.family.ids[sets[row]].decode()] = SetClass(iri, class_names.readable(iri), share)
    return found
