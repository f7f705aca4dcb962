import gc
import logging
import os
import traceback

import pytest
from hypothesis import settings

from db.connection import connect, migrate
from tests.harness import Network

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.harness.stories")


def pytest_collection_finish(session):
    # The collector would otherwise walk again and again over everything that was imported.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def data_dir(tmp_path_factory):
    """One for all of a worker's scenarios, so that they share the engine's compiled statements."""
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "rappel.sqlite"
    engine = connect(f"sqlite:///{path}")
    migrate(engine)
    engine.dispose()
    return path


class Faults(logging.Handler):
    """What the bot logged as an error. A test that causes one on purpose takes it from `seen`."""

    def __init__(self):
        super().__init__(logging.ERROR)
        self.seen = []

    def emit(self, record):
        fault = getattr(record, "fault", None)
        self.seen.append("".join(traceback.format_exception(fault)) if fault else self.format(record))


@pytest.fixture
def faults():
    handler = Faults()
    logging.getLogger().addHandler(handler)
    yield handler
    logging.getLogger().removeHandler(handler)


@pytest.fixture
def net(data_dir, empty_database, faults):
    network = Network.afresh(data_dir, empty_database)
    yield network
    network.close()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """A scenario fails on a fault in the bot, and on a message that nobody expected."""
    fixtures = getattr(item, "funcargs", {})
    try:
        result = yield
    finally:
        if "faults" in fixtures and fixtures["faults"].seen:
            pytest.fail("The bot logged a fault:\n" + fixtures["faults"].seen[0], pytrace=False)
    if "net" in fixtures:
        fixtures["net"].check()
    return result


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("TESTS_MAY_SKIP") == "no":
        report.outcome = "failed"
    return report
