"""Gestures that the evacuation scenarios share."""

from io import BytesIO

from pypdf import PdfReader

from bot.rules.evacuation.checklists import checklists
from db.models import CentreEvent
from tests.harness.phone import words


def tick(phone, *numbers):
    """Presses each step's button, which must be on the screen."""
    for number in numbers:
        assert "✅" in phone.press(f"☐ {number}.", newest_card(phone)), phone.transcript(2)


def newest_card(phone):
    return next(
        one for one in reversed(phone.received) if "Operation:" in one.text or "Opération" in one.text
    )


def forged_tick(phone, role, number, done=1):
    run = phone.network.look(lambda work: work.all(CentreEvent)[-1].run.id)
    return phone.forge(f"e.tick:{run}:{role}:{number}:{done}")


def held(net):
    """By role, the first step that a gate holds."""

    def read(work):
        lists = checklists(work, work.all(CentreEvent)[-1].run)
        return {role.value: one.held_from for role, one in lists.items() if one.held_from}

    return net.look(read)


def order(lead, *said):
    for text in (*said, "yes"):
        lead.say(text)


def acknowledge(*phones):
    for phone in phones:
        phone.say("/ack")
        phone.ignore()


def text_of(pdf):
    return " ".join(words(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages)).split())


def last_pdf(phone):
    message = next(one for one in reversed(phone.unread) if "document" in one.extra)
    phone.ignore()
    return text_of(phone.network.world.files[message.extra["document"]["file_id"]])
