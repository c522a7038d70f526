"""Two ways to run kglattice's command line in a test, with the same checks of its status and output."""

import io
import json
import os
import re
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from unittest import mock

from kglattice.client.cli.main import run

COMMAND = (sys.executable, "-m", "kglattice.client")
# What a command says of its work. Some of it depends on how long that takes.
PROGRESS = re.compile(r"Using .*|Compiling the code .*|.*: (\d+% done after|running after|finished in) [\d,]+ s")


def messages(stderr):
    """The lines of standard error, other than progress."""
    return [line for line in stderr.splitlines() if not PROGRESS.fullmatch(line)]


class CommandLine:
    """Runs a command in the test's own process, which saves a second or two of imports each time."""

    def execute(self, arguments, environment):
        stdout, stderr = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2))
        status = 0
        with mock.patch.dict(os.environ, environment), redirect_stdout(stdout), redirect_stderr(stderr):
            try:
                run(arguments)
            except SystemExit as ended:
                status = ended.code or 0
        output = [stream.buffer.getvalue().decode() for stream in (stdout, stderr)]
        return subprocess.CompletedProcess(arguments, status, *output)

    def run(self, *arguments, status=0, **environment):
        """Checks the exit status. Keyword arguments are environment variables."""
        variables = {name: str(value) for name, value in environment.items()}
        done = self.execute([str(argument) for argument in arguments], variables)
        assert done.returncode == status, done.stderr
        return done

    def json(self, *arguments, **environment):
        return json.loads(self.run(*arguments, "--json", **environment).stdout)

    def error(self, *arguments, **environment):
        """The one line that a failure prints."""
        done = self.run(*arguments, status=1, **environment)
        lines = messages(done.stderr)
        assert len(lines) == 1 and lines[0].startswith("Error: "), done.stderr
        assert done.stdout == ""
        return lines[0]


class CommandLineProcess(CommandLine):
    """Runs a command as a process, for tests of what only a process shows: races, a Spark of its own, stray output."""

    def execute(self, arguments, environment):
        command = [*COMMAND, *arguments]
        return subprocess.run(command, capture_output=True, text=True, timeout=300, env=os.environ | environment)
