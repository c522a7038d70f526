"""Lists the properties that have lost most subjects since the first version. Usage: fading_properties.py [GRAPH]"""

import sys

from kglattice.client import connect

with connect(sys.argv[1] if len(sys.argv) > 1 else "demo") as kg:
    changes = kg.changes(kg.versions()[0].name).properties.to_pandas()
    print(changes[changes.lost > 0].sort_values("lost", ascending=False).to_string(index=False))
