"""Devices in Chromium: each has its own cookies and storage, and any number of tabs."""

import json
from contextlib import contextmanager

from bot.flows.personal_links import personal_link
from db.models import Member
from tests.harness.browsing import PATIENCE_MILLISECONDS, Browser

PHONE = {"width": 390, "height": 844}


class Device:
    def __init__(self, net, context):
        self.net, self.context = net, context
        self.errors, self.questions = [], []
        self.agrees = True  # to the questions that a page asks in a dialog
        context.set_default_timeout(PATIENCE_MILLISECONDS)
        context.on("weberror", lambda fault: self.errors.append(str(fault.error)))
        context.on("dialog", self._answer)

    def _answer(self, dialog):
        self.questions.append(dialog.message)
        dialog.accept() if self.agrees else dialog.dismiss()

    def open(self, phone, path):
        """Follow a new personal link in a new tab."""
        page = self.context.new_page()
        page.goto(self.net.look(lambda work: personal_link(work, work.get(Member, phone.member_id), path)))
        page.locator("form button").click()
        page.wait_for_url(f"**{path.partition('?')[0]}*")
        return page

    @property
    def stored(self):
        return json.dumps([one["localStorage"] for one in self.context.storage_state()["origins"]])


@contextmanager
def devices(net, browser):
    """Give a function that makes one. A script error on any of them fails the test."""
    made = []

    def device(size=PHONE):
        made.append(Device(net, browser.new_context(viewport=size, reduced_motion="reduce")))
        return made[-1]

    with Browser(net) as probe:
        probe.get("/static/base.css")  # until the pages are up
    yield device
    for one in made:
        one.context.close()
    assert not [error for one in made for error in one.errors]
