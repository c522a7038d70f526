"""For `python -m kglattice.client`, and for spark-submit, which runs this file as a script."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # A script's folder comes first in sys.path, where its modules would hide others of the same names.
    # So the folder is taken out before anything else is imported.
    sys.path[:] = [entry for entry in sys.path if Path(entry) != Path(__file__).parent]
    from kglattice.client.cli import main

    main()
