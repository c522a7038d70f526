"""Errors, grouped by what the caller can do about them. Each message gives the cause and a remedy."""


class KGLatticeError(Exception):
    """The root of every error that kglattice raises on purpose."""


class UsageError(KGLatticeError, ValueError):
    """The request cannot be met as it stands. Change an argument."""


class InputError(KGLatticeError):
    """A source cannot be read as RDF. Mend it, fetch it again, or change how it is read."""


class SetupError(KGLatticeError):
    """Something is missing from this machine, or Spark cannot run. Install or configure it."""


class StoreError(KGLatticeError):
    """The database or the home is unreachable, full, damaged or too new."""
