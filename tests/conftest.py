import logging
import os
import shutil
import traceback

import pytest
from hypothesis import settings

from db.connection import connect, migrate
from tests.harness import Network

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.harness.stories")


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
def net(tmp_path, empty_database, faults):
    shutil.copy(empty_database, tmp_path)
    network = Network(tmp_path)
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
