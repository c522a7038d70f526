"""Runs git on one repository."""

import os
import shutil
import subprocess
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import cast

from ....base.errors import InputError, SetupError
from ..blocks import Readable
from ..streams import limited

# git gives these to its hooks, and they would win over the folder that is named. `rev-parse --local-env-vars` has all.
_OF_OBJECTS = ("GIT_OBJECT_DIRECTORY", "GIT_ALTERNATE_OBJECT_DIRECTORIES")
_OF_A_REPOSITORY = (
    *_OF_OBJECTS,
    "GIT_COMMON_DIR",
    "GIT_DIR",
    "GIT_GRAFT_FILE",
    "GIT_IMPLICIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_PREFIX",
    "GIT_SHALLOW_FILE",
    "GIT_WORK_TREE",
)


class Git:
    """The repository at a `folder`, which messages call by its `name`. With None it is the one that git would find."""

    def __init__(self, folder: Path | None, name: str) -> None:
        self.name = name
        self.folder = folder or Path()
        self._environment = dict(os.environ)
        if folder is not None:
            self._environment = {key: value for key, value in os.environ.items() if key not in _OF_A_REPOSITORY}
            if self._is_of_the_hook():  # whose pushed objects may be in quarantine
                self._environment |= {key: os.environ[key] for key in _OF_OBJECTS if key in os.environ}

    def text(self, *arguments: str, given: str = "", may_fail: bool = False, secret: str = "") -> str:
        """A command's output, with `given` as its input. Its message may quote `secret`, an address with a password."""
        try:
            done = subprocess.run(
                self._command(*arguments), capture_output=True, input=os.fsencode(given), env=self._environment
            )
        except FileNotFoundError:
            raise SetupError("Reading a repository needs git, which is not on the PATH. Install it.") from None
        if done.returncode and not may_fail:
            said = " ".join(done.stderr.decode(errors="replace").split()).removeprefix("fatal: ")
            cause = said.replace(secret, self.name) if secret else said
            remedy = "" if "safe.directory" in cause else " Check the path, or give --git."
            raise InputError(f"git cannot read the repository {self.name} ({cause}).{remedy}")
        return os.fsdecode(done.stdout)

    def write_blobs(self, paths: Mapping[str, str], folder: Path) -> None:
        """Write blobs into a folder, each under its id. `paths` has what messages call them, by their ids."""
        command = self._command("cat-file", "--batch")
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=self._environment) as git:
            assert git.stdin is not None and git.stdout is not None
            for blob_id, path in paths.items():
                git.stdin.write(f"{blob_id}\n".encode())
                git.stdin.flush()
                header = git.stdout.readline().split()
                size = int(header[2]) if header[1:2] == [b"blob"] else None
                with (folder / blob_id).open("wb") as file:
                    shutil.copyfileobj(limited(cast(Readable, git.stdout), size or 0), file)
                    is_whole = file.tell() == size
                if not is_whole:
                    (folder / blob_id).unlink()
                    raise InputError(f"git cannot give {path} from {self.name}. Check it with `git fsck`.")
                git.stdout.readline()

    @cached_property
    def prefix(self) -> str:
        """The path from the repository's top to the folder, with a slash. It is empty at the top."""
        return self.text("rev-parse", "--show-prefix").rstrip("\n")

    @cached_property
    def top(self) -> Path | None:
        """The top of the working tree, if there is one."""
        top = self.text("rev-parse", "--show-toplevel", may_fail=True).rstrip("\n")
        return Path(top) if top else None

    @cached_property
    def lfs_folder(self) -> Path:
        """Where Git LFS keeps the content of large files."""
        common = self.folder / self.text("rev-parse", "--git-common-dir").rstrip("\n")
        storage = self.text("config", "--path", "lfs.storage", may_fail=True).rstrip("\n")
        return (common / (storage or "lfs") / "objects").absolute()

    def is_shallow(self) -> bool:
        """Whether the clone lacks its earlier history."""
        return self.text("rev-parse", "--is-shallow-repository").strip() == "true"

    def _command(self, *arguments: str) -> list[str]:
        return ["git", "-C", str(self.folder), *arguments]

    def _is_of_the_hook(self) -> bool:
        if "GIT_DIR" not in os.environ:
            return False
        own = self.text("rev-parse", "--absolute-git-dir", may_fail=True).rstrip("\n")
        return bool(own) and Path(own).resolve() == Path(os.environ["GIT_DIR"]).resolve()
