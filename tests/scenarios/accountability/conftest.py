import pytest

from tests.scenarios.accountability.scenes import two_teams, with_names


@pytest.fixture
def scene(net):
    return with_names(net)


@pytest.fixture
def teams(net):
    return two_teams(net)
