"""Files as their reader gets them, and an operation whose every form is full."""

from dataclasses import asdict
from datetime import timedelta
from io import BytesIO

from PIL import Image, ImageDraw
from pypdf import PdfReader

from bot.flows.paperwork import attachments, editing, print_jobs
from bot.flows.paperwork.editing import Cell
from bot.forms.definitions import forms
from bot.practice.simulator.api import attachment
from bot.rules.paperwork.filled import path_of
from db.models import Member, Operation, Place

SENTENCE = "Équipe déployée près du ruisseau à l’Île-aux-Bœufs, côté nord-est; terrain très escarpé. "


def text_of(pdf):
    pages = (page.extract_text() for page in PdfReader(BytesIO(pdf)).pages)
    return " ".join(" ".join(pages).replace("\u200b", "").split())


def file_in(net, message):
    return net.world.files[message.extra["document"]["file_id"]]


def last_file(phone):
    """Read, as a test must."""
    (message,) = [one for one in phone.unread if "document" in one.extra]
    phone._read.add(message.id)
    return file_in(phone.network, message)


def printed(net, what, number=1, language="en", **reader):
    """As `rappel form` makes it."""
    return print_jobs.make(
        net.rig.settings, net.clock.now(), print_jobs.Order(1, what, number, language, **reader)
    ).content


def picture(colour="firebrick"):
    image, out = Image.new("RGB", (640, 480), "darkseagreen"), BytesIO()
    ImageDraw.Draw(image).ellipse((200, 120, 440, 360), colour)
    image.save(out, "JPEG")
    return out.getvalue()


def send_photo(phone, caption=""):
    file_id = f"photo-{len(phone.network.world.files)}"
    phone.network.world.files[file_id] = picture()
    return phone.say(caption, **attachment("photo", file_id))


def mark_of(form, section, field):
    """A word that stands in that field alone."""
    place = form.sections.index(section), section.fields.index(field)
    return f"Z{form.key}{'ABCDEFGHIJKLMNOP'[place[0]]}{place[1]}Z"


def fill_everything(work, commander_id):
    """Invented, long and accented."""
    work.actor, operation = work.get(Member, commander_id), work.get(Operation, 1)
    for form in forms().values():
        begins = form.per == "sheet" and not form.first_exists
        sheet = editing.begin(work, operation, form) if begins else editing.opened(work, operation, form, 1)
        answers = {}
        for section in (one for one in form.sections if not one.closed):
            for row in ("+1", "+2") if section.has_rows else (None,):
                answers |= {path_of(section, row): True} if row else {}
                for field in (one for one in section.fields if not one.fixed):
                    if field.kind == "photo":
                        attachments.add_photo(work, Cell(sheet, section, None, field), picture())
                    else:
                        mark = (
                            "Secteur Été" if field.key == section.split_by else mark_of(form, section, field)
                        )
                        answers[path_of(section, row, field.key)] = _invented(work, field, mark)
        editing.store(work, sheet, answers)


def _invented(work, field, mark):
    keys = [option.key for option in field.options]
    later = timedelta(hours=2 if field.key in ("out", "arrived", "until", "finished") else 0)
    return {
        "words": mark if " " in mark else f"Éloïse Côté-Lévesque {mark}",
        "long": SENTENCE * 2 + mark,
        "count": 4,
        "number": 2.5,
        "time": (work.now + later).isoformat(),
        "tick": field.key != "eliminated",
        "choice": keys and keys[0],
        "choices": keys[::2],
        "place": asdict(Place(f"Belvédère {mark}", 48.92345, -66.15432)),
        "member": work.actor.id,
        "members": [work.actor.id + 1, work.actor.id + 2],
        "needs": {"FTL": 1, "": 4},
    }[field.kind]
