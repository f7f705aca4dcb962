"""Turns the room into data for the page. Words travel as text with Telegram's entities, never as markup."""

from bot.practice.room.cast import ON_SCREEN, Person
from bot.practice.room.cues import Key, Pin, Press, Skip, Write
from bot.practice.room.guide import Guide
from bot.practice.room.room import Take
from bot.practice.room.scene import Scene
from bot.practice.room.story import CHAPTERS
from bot.practice.simulator.api import FILE_METHODS
from bot.practice.simulator.world import Json, Message
from bot.wording import Hour, Reader, _, plain

MOST_MESSAGES = 120  # a MAYDAY left ringing for an hour sends more than anyone scrolls through


def snapshot(take: Take, language: str, known_revision: str = "") -> Json:
    """Return the room's state, or only the time if the page already knows this revision."""
    guide = take.guide
    scene = take.guide.scene
    now = scene.clock.now()
    reader = Reader(language, scene.settings.timezone, now)
    progress = (take.name, scene.world.version, guide.position, guide.is_adrift, *scene.languages.values())
    brief = {"revision": "-".join(map(str, progress)), "time": plain(now, reader)}
    if brief["revision"] == known_revision:
        return brief
    return {
        **brief,
        "take": take.name,
        "language": scene.settings.language,
        "untouched": take.is_untouched,
        "guide": _guide(take, reader),
        "phones": [_phone(take, person, reader) for person in ON_SCREEN],
    }


def _guide(take: Take, reader: Reader) -> Json:
    guide = take.guide
    chapter = take.guide.chapter
    beat = take.guide.beat
    cue = guide.cue
    steps = len(chapter.beats)
    watched = beat.watch if beat else ()
    people = [
        *([cue.who] if cue and not isinstance(cue, Skip) else []),
        *(one.who if isinstance(one, Press) else one for one in watched),
        *chapter.people,
    ]
    cards = {one.who.id: one.find(guide.scene.chat(one.who)) for one in watched if isinstance(one, Press)}
    counter = _("Step {number} of {total}", number=guide.position + 1, total=steps)
    return {
        "chapter": take.chapter,
        "position": guide.position,
        "steps": steps,
        "counter": plain(counter if beat else _("End of the chapter"), reader),
        "title": plain(beat.title if beat else chapter.title, reader),
        "why": plain(beat.why if beat else chapter.moral, reader),
        "finished": beat is None,
        "last": take.chapter == len(CHAPTERS) - 1,
        "adrift": guide.is_adrift,
        "cue": _cue(guide),
        "phones": list(dict.fromkeys(person.id for person in people)),
        "cards": {phone: found[0].id for phone, found in cards.items() if found},
    }


def _cue(guide: Guide) -> Json | None:
    match cue := guide.cue:
        case Press() if button := cue.find(guide.scene.chat(cue.who)):
            return {"kind": "press", "phone": cue.who.id, "message": button[0].id, "data": button[1]}
        case Key():
            return {"kind": "key", "phone": cue.who.id, "text": cue.find(guide.scene.chat(cue.who))}
        case Write():
            return {"kind": "write", "phone": cue.who.id, "text": guide.words(cue)}
        case Pin():
            return {"kind": "pin", "phone": cue.who.id}
        case Skip():
            return {"kind": "skip", "seconds": int(cue.length.total_seconds())}
    return None


def _phone(take: Take, person: Person, reader: Reader) -> Json:
    scene = take.guide.scene
    chat = scene.chat(person)
    language = scene.languages[person.id]
    menus = scene.world.menus
    return {
        "id": person.id,
        "name": person.name,
        "title": plain(person.title, reader),
        "language": language,
        "blocking": scene.is_blocking(person),
        "backstory": take.backstory[person.id],
        "about": scene.world.descriptions.get(("description", language), ""),
        "keys": chat.keys,
        "menu": menus.get((chat.id, "")) or menus.get((None, language), []),
        "messages": [_message(scene, one, language) for one in chat.messages[-MOST_MESSAGES:]],
    }


def _message(scene: Scene, message: Message, language: str) -> Json:
    # As of the moment it was sent, so that a bubble shows the hour alone, as Telegram's do.
    reader = Reader(language, scene.settings.timezone, message.sent_at)
    kind = next((kind for kind in FILE_METHODS.values() if kind in message.extra), None)
    file = kind and (message.extra[kind][-1] if kind == "photo" else message.extra[kind])
    return {
        "id": message.id,
        "mine": not message.from_bot,
        "text": message.text,
        "entities": message.entities,
        "buttons": message.buttons,
        "time": plain(Hour(message.sent_at), reader),
        "edited": message.edited_at is not None,
        "location": message.extra.get("location"),
        "venue": message.extra.get("venue"),
        "reaction": message.reactions.get(message.chat_id),
        "file": file and {"kind": kind, "id": file["file_id"], "name": file["file_name"]},
    }
