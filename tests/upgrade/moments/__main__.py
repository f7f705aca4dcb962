"""Makes a release's moments with that release's own code: `python -m tests.upgrade.moments 74378d0 0.1.0`.

It exports the commit, plays its scenarios while `harvest.py` watches, and lets `making.py` choose among the
moments. That takes about fifteen minutes. The file of an earlier release stays as it is.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

HERE = Path(__file__).parent.resolve()
# These are slow, and leave nothing that the others do not.
LEFT_OUT = ("every_conversation", "test_authority", "state_machine", "browser", "test_outbox", "test_inbox")


def main(commit, version):
    with TemporaryDirectory() as release, TemporaryDirectory() as harvest:
        archive = subprocess.run(
            ["git", "archive", commit], cwd=HERE.parents[2], check=True, capture_output=True
        )
        subprocess.run(["tar", "-x", "-C", release], input=archive.stdout, check=True)
        for name in ("harvest.py", "making.py", "trials.py"):
            shutil.copy(HERE / name, release)
        shutil.copy(HERE / "scenes.py", Path(release, "tests/scenarios/test_more_scenes.py"))

        def python(*arguments):
            variables = {**os.environ, "PYTHONPATH": release, "HARVEST": harvest}
            subprocess.run([sys.executable, *arguments], cwd=release, env=variables, check=True)

        chosen = " and ".join(f"not {name}" for name in LEFT_OUT)
        scenarios = ("tests/scenarios", "tests/care/test_privacy.py")
        python("-m", "pytest", "-q", "-p", "harvest", "--database", "sqlite", "-k", chosen, *scenarios)
        python("making.py", HERE / f"{version}.json.xz")


if __name__ == "__main__":
    main(*sys.argv[1:])
