import contextlib

import pytest

from gateways import gateway, start_gateway  # noqa: F401
from python_package import connect, create, servers  # noqa: F401
from servers import Server


@pytest.fixture
def start():
    """Starts servers, and checks at the end that each stops cleanly."""
    with contextlib.ExitStack() as stack:
        yield lambda *flags, **options: stack.enter_context(
            contextlib.closing(Server(*flags, **options)))


@pytest.fixture
def server(start):
    return start()
