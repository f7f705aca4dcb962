"""Writes a database whose invented members hold links sent by SMS: `python -m tests.upgrade.make_links`.

Run it with a release's own code. Those of earlier releases stay as they are.
"""

import gzip
import json
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

from db.backup import back_up
from db.connection import connect
from locales.extract import ROOT
from tests.harness import Network
from tests.harness.stories import call_out, small_team
from tests.scenarios.fallback.services import LinkPage, running_services


def play(net, services):
    """Return the paths of a link that was never opened and of one that was answered, with its cookies."""
    services.use(net, "sms")
    team = small_team(net, 0)
    tom = net.member("Tom Fox", group="Ridge", linked=False)
    lea = net.member("Lea Roy", group="Ridge", linked=False)
    call_out(team.officer)
    team.chief.press("Take command")
    unopened, answered = (services.expect(one, "sms", "Can you go?").link for one in (tom, lea))
    page = LinkPage(net)
    page.visit(answered)
    page.press("Yes")
    page.press("I am on my way")
    net.stop()
    return {
        "now": net.clock.now().isoformat(),
        "unopened": urlsplit(unopened).path,
        "answered": urlsplit(answered).path,
        "cookies": dict(page.cookies),
    }


def main():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    stem = Path(__file__).parent / "links" / version
    with TemporaryDirectory() as folder, running_services() as services:
        net = Network(Path(folder))
        try:
            scene = play(net, services)
        finally:
            net.close()
        back_up(connect(net.rig.settings.database), copy := Path(folder, "copy"))
        Path(f"{stem}.sqlite.gz").write_bytes(gzip.compress(copy.read_bytes(), mtime=0))
    Path(f"{stem}.json").write_text(json.dumps(scene) + "\n")
    print(f"Wrote {stem}.sqlite.gz and {stem}.json")


if __name__ == "__main__":
    main()
