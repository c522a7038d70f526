"""Turns RDF Patches into whole versions, which an archive can then add as it adds any other."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...base.errors import InputError, UsageError
from ...base.progress import Progress
from ...base.wording.numbers import counted
from ...loader.archive.file import ArchiveFile
from ...loader.archive.patch_reader import Change, Header, read_header, read_patch
from ...loader.archive.patching import Patching
from ...loader.archive.reader import in_version, lines, select
from ...loader.extraction.extractor import Input
from ...loader.options import ReadOptions
from ...loader.rdf.detection import PATCH_OPENING, after_comments
from ...loader.scan.documents import Opener
from ...loader.sources.blocks import blocks
from ...loader.sources.paths import File, is_hadoop_path
from ...loader.syntaxes import PATCH_EXTENSIONS, extension
from .patch_order import chained, last_id

_MISSES_LISTED = 3
_BLOCK_BYTES = 4 << 20


def are_patches(inputs: Sequence[Input], reading: ReadOptions) -> bool:
    """Whether the inputs are patches. They are refused if only some are."""
    verdicts = {_is_patch(file, reading) for source in inputs for file in source.files if file.asked_for}
    if len(verdicts) > 1:
        raise UsageError("Some sources are RDF Patches, and others are not. Add each sort in a command of its own.")
    return verdicts == {True}


def _is_patch(file: File, reading: ReadOptions) -> bool:
    if is_hadoop_path(file.path) or file.version is not None:
        return False
    with _opener(reading).open(file) as documents:
        first = next(documents, None)
        opens_as_patch = first is not None and re.match(PATCH_OPENING, after_comments(first.stream.head))
    return bool(opens_as_patch) or extension(file.name) in PATCH_EXTENSIONS


def _opener(reading: ReadOptions) -> Opener:
    """With a format, it takes whatever is in a file for lines."""
    return Opener(replace(reading, format="nq"))


class Patcher:
    """Writes the patched versions of an archive into `folder`.

    `prefixes` collects those that the patches declare, and `ids` has the id of the patch that gave each version.
    """

    def __init__(self, archive: ArchiveFile, reading: ReadOptions, folder: Path, progress: Progress) -> None:
        self.prefixes: list[tuple[str, str]] = []
        self.ids = dict(archive.patch_ids)
        self._archive = archive
        self._reading = reading
        self._folder = folder
        self._progress = progress

    def in_order(self, patches: Mapping[str, Input]) -> list[str]:
        """The names of some versions' patches, as their headers order them."""
        whole = {}
        for name, patch in patches.items():
            headers = list(self._headers(patch, None).values()) or [Header(None, None)]
            whole[name] = Header(headers[-1].id, headers[0].previous)
        return chained(whole, self.ids.get(self._archive.names[-1]))

    def apply(self, patches: Mapping[str, Input], order: Sequence[str]) -> list[Input]:
        """For each new version's patch, the whole version. It is applied to the version before it in `order`."""
        made: dict[str, File] = {}
        for position, name in enumerate(order):
            if name not in patches:
                continue
            if position == 0:
                raise UsageError(f"No version comes before {name}, so its patch has none to apply to. Use --after.")
            before = order[position - 1]
            old_lines = partial(_lines_of_file, made[before]) if before in made else partial(self._archived, before)
            headers = self._headers(patches[name], self.ids.get(before))
            self.ids[name] = last_id([(file.name, header) for file, header in headers.items()], self.ids.get(before))
            patching = Patching(self._changes(list(headers)))
            path = self._folder / f"patched-{position}.nq"
            with self._progress.stage(f"Applying {patches[name].label}"), path.open("wb") as file:
                file.writelines(patching.lines(old_lines))
            self._report(patching.misses(), before)
            made[name] = File(str(path), f"{patches[name].label}, applied", path.stat().st_size, private=True)
        return [Input(patches[name].label, [made[name]]) for name in patches]

    def _headers(self, patch: Input, after: str | None) -> dict[File, Header]:
        """The files of one version's patch in their order, each with its header. A zip or a tar keeps its own order."""
        headers = {}
        for file in patch.files:
            with _opener(self._reading).open(file) as documents:
                own = [(document.name, read_header(document)) for document in documents]
            headers[file] = Header(last_id(own, None), own[0][1].previous if own else None)
        return {file: headers[file] for file in chained(headers, after)}

    def _changes(self, files: Sequence[File]) -> Iterator[Change]:
        for file in files:
            with _opener(self._reading).open(file) as documents:
                for document in documents:
                    if not document.stream.head.strip() and not self._reading.allow_empty:
                        self._doubt(f"{document.name} is empty. If it should change something, fetch it again.")
                    yield from read_patch(document, self._reading.base, self._reading.strict, self.prefixes)

    def _archived(self, version: str) -> Iterator[bytes]:
        return map(lines, select(self._archive, None, in_version(self._archive.position(version))))

    def _report(self, misses: Sequence[Change], version: str) -> None:
        """Say which deletions found nothing."""
        if not misses:
            return
        places = "; ".join(miss.where for miss in misses[:_MISSES_LISTED])
        more = "; and more" if len(misses) > _MISSES_LISTED else ""
        message = (
            f"A patch deletes {counted(len(misses), 'triple')} that version {version} does not have ({places}{more})."
        )
        if any("_:" in term for miss in misses for term in miss.terms if not term.startswith('"')):
            message += " Blank nodes match by the archive's own labels, or if all that they tie together is deleted."
        self._doubt(f"{message} Check that no patch before it is missing.")

    def _doubt(self, message: str) -> None:
        """Warn of what is probably a fault, or under --strict refuse it."""
        if self._reading.strict:
            raise InputError(message)
        self._progress.warn(message)


def _lines_of_file(file: File) -> Iterator[bytes]:
    with file.open() as opened:
        for block in blocks(opened, _BLOCK_BYTES):
            yield block.text[: block.size].tobytes()
