"""A link that an earlier release sent by SMS still opens, and takes its answers."""

import gzip
import json
from datetime import datetime
from pathlib import Path

import pytest

from bot.engine.clock import MovableClock
from tests.harness import Network
from tests.harness.browsing import serve_pages
from tests.scenarios.fallback.services import LinkPage

LINKS = Path(__file__).parent / "links"
RELEASES = sorted(path.stem for path in LINKS.glob("*.json"))


@pytest.mark.parametrize("release", RELEASES or ["none was found"])
def test_a_link_sent_by_an_earlier_release_opens(release, tmp_path, faults):
    scene = json.loads((LINKS / f"{release}.json").read_text())
    (tmp_path / "rappel.sqlite").write_bytes(gzip.decompress((LINKS / f"{release}.sqlite.gz").read_bytes()))
    net = Network(tmp_path, MovableClock(datetime.fromisoformat(scene["now"])))
    try:
        serve_pages(net)
        net.start()
        toms, leas, borrowed = LinkPage(net), LinkPage(net), LinkPage(net)
        assert "Can you go?" in toms.visit(scene["unopened"])
        assert "Go now" in toms.press("Yes")

        leas.cookies.update(scene["cookies"])
        assert "Chris Chief +1 418-555" in leas.visit(scene["answered"])
        shown = borrowed.visit(scene["answered"])
        assert "You are en route" in shown and "418-555" not in shown
        assert "You are on scene" in borrowed.press("I have arrived")
    finally:
        net.close()
