import pytest
from kglattice.client import connect
from support import load_slides


@pytest.fixture(scope="session")
def slides(server):
    """Not to be changed."""
    with connect("slides") as kg:
        yield load_slides(kg)
