import pytest
from kglattice.client import Archive
from support import ROOT


@pytest.fixture(scope="session")
def footballer(tmp_path_factory):
    return Archive(tmp_path_factory.mktemp("archive") / "cr7.kga").create(ROOT / "examples" / "footballer" / "*.ttl")


@pytest.fixture
def pack(tmp_path):
    """Makes an archive from each version's name and text."""

    def make(versions, name="a.kga", extension="nq", **options):
        archive = Archive(tmp_path / name)
        for number, (version, text) in enumerate(versions.items()):
            (source := tmp_path / f"source.{extension}").write_bytes(text.encode() if isinstance(text, str) else text)
            place = {"after": list(versions)[number - 1]} if number else {}
            (archive.add if number else archive.create)(source, version=version, **place, **options)
        return archive

    return make
