"""A git repository that a test fills."""

import os
import subprocess


class Repository:
    def __init__(self, path):
        self.path = path
        path.mkdir()
        self.git("init", "--initial-branch=main")

    def git(self, *arguments, day="2020-01-01"):
        identity = {f"GIT_{role}_{key}": value for role in ("AUTHOR", "COMMITTER") for key, value in self.who(day)}
        environment = os.environ | identity | {"GIT_CONFIG_GLOBAL": os.devnull}
        command = ["git", "-C", self.path, *arguments]
        return subprocess.run(command, env=environment, check=True, capture_output=True, text=True).stdout.strip()

    @staticmethod
    def who(day):
        return [("NAME", "test"), ("EMAIL", "test@example.org"), ("DATE", f"{day}T12:00:00Z")]

    def commit(self, day, files, tag=None):
        for name, content in files.items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        self.git("add", "--all")
        self.git("commit", "--allow-empty", "--message", day, day=day)
        if tag:
            self.git("tag", "--annotate", "--message", tag, tag, day=day)
        return self.git("rev-parse", "HEAD")
