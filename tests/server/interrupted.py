"""Runs the command line, but stops this process just before a chosen write, as `kill -STOP` would."""

import itertools
import os
import signal
import sys

from kglattice.client.cli import main
from kglattice.cypher.database.lock import Writer
from kglattice.loader.archive.file import Footer
from kglattice.loader.extents.files import Extents
from kglattice.loader.kept.files import KeptStatements

if __name__ == "__main__":
    stop_at = int(sys.argv.pop(1))
    writes = itertools.count(1)

    def stopping(method):
        def run(*arguments):
            if next(writes) == stop_at:
                os.kill(os.getpid(), signal.SIGSTOP)
            return method(*arguments)

        return run

    Writer.write_together = stopping(Writer.write_together)
    Extents.save = stopping(Extents.save)
    KeptStatements.save = stopping(KeptStatements.save)
    Footer.footer_checksum = stopping(Footer.footer_checksum) if "archive" in sys.argv else Footer.footer_checksum
    main()
