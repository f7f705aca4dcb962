import pytest

from tests.scenarios.fallback.services import running_services


@pytest.fixture
def services(net):
    with running_services() as running:
        yield running
        net.stop()
