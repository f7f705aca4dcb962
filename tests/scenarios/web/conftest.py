import pytest

from tests.harness.browsing import serve_pages
from tests.harness.devices import devices
from tests.harness.stories import on_scene


@pytest.fixture
def team(net):
    team = on_scene(net, 3)
    serve_pages(net)
    net.restart()
    return team


@pytest.fixture
def device(net, team, browser):
    with devices(net, browser) as make:
        yield make
