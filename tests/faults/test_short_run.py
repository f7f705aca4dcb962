import subprocess
import sys

import pytest

from locales.extract import ROOT
from tests.harness.postgresql import INITDB

COUNTS = ("lost actions", "actions applied twice", "owed messages never delivered", "timers never fired")


@pytest.mark.skipif(sys.platform != "linux", reason="it limits and freezes processes as Linux does")
@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_short_night_of_faults_loses_nothing(kind):
    if kind == "postgresql" and not INITDB:
        pytest.skip("PostgreSQL's server programs are not installed")
    options = ["--database", kind, "--kills", "5", "--teams", "2", "--short-timeouts"]
    result = subprocess.run(
        [sys.executable, "-m", "tests.faults", *options], cwd=ROOT, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert all(f"{count}: 0\n" in result.stdout for count in COUNTS)
