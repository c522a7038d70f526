"""The objects and functions that `kglattice.client` exports. Each hands its work to a package below."""

from ...base.errors import KGLatticeError as KGLatticeError
from ...base.versions import Version as Version
