import gc
import logging
import os
import shutil
import traceback

import pytest
from hypothesis import settings

from tests.harness import Network
from tests.harness.browsing import PATIENCE_MILLISECONDS
from tests.harness.databases import Postgresql, Sqlite
from tests.harness.postgresql import INITDB, running_server

# `make test` runs these on both databases. `make test-postgresql` runs the other scenarios on PostgreSQL.
ALSO_ON_POSTGRESQL = ("tests/scenarios/engine/", "tests/scenarios/test_main_paths.py")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.harness.stories")


def pytest_addoption(parser):
    parser.addoption(
        "--database", choices=["sqlite", "postgresql"], help="run every scenario on this one alone"
    )
    parser.addoption(
        "--rest-on-postgresql",
        action="store_true",
        help="run on PostgreSQL the tests that otherwise run on SQLite alone, and no others",
    )


def pytest_collection_modifyitems(config, items):
    if config.option.rest_on_postgresql:
        rest = {
            item
            for item in items
            if "database" in item.fixturenames and not item.nodeid.startswith(ALSO_ON_POSTGRESQL)
        }
        config.hook.pytest_deselected(items=[item for item in items if item not in rest])
        items[:] = [item for item in items if item in rest]


def pytest_collection_finish(session):
    # The collector would otherwise walk again and again over everything that was imported.
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_generate_tests(metafunc):
    if "database" in metafunc.fixturenames:
        options = metafunc.config.option
        chosen = "postgresql" if options.rest_on_postgresql else options.database
        in_both = metafunc.definition.nodeid.startswith(ALSO_ON_POSTGRESQL)
        kinds = [chosen] if chosen else ["sqlite", "postgresql"] if in_both else ["sqlite"]
        if kinds != ["sqlite"]:
            metafunc.parametrize("database", kinds, indirect=True)


@pytest.fixture(scope="session")
def postgresql_server():
    if not INITDB:
        pytest.skip("PostgreSQL's server programs are not installed")
    with running_server() as server:
        yield server


@pytest.fixture
def postgresql(postgresql_server):
    """The URL of a database with no tables."""
    return postgresql_server.create("blank")


@pytest.fixture(scope="session")
def sqlite_database(tmp_path_factory):
    return Sqlite(tmp_path_factory.mktemp("data"))


@pytest.fixture(scope="session")
def postgresql_database(tmp_path_factory, postgresql_server):
    return Postgresql(tmp_path_factory.mktemp("data"), postgresql_server)


@pytest.fixture
def database(request):
    return request.getfixturevalue(f"{getattr(request, 'param', 'sqlite')}_database")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"]
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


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
def net(database, faults):
    network = Network.afresh(database)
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
