"""Picks the contact, the counts, the time and the place out of a passage."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime, tzinfo
from itertools import islice

from bot.parsing.openings.passage import EDGES, TAKEN, Passage
from bot.parsing.spelled import BELOW_A_HUNDRED, in_figures
from bot.parsing.times import read_time
from bot.parsing.words import Unreadable, bare, fold

Span = tuple[int, int]
PHONE = re.compile(
    r"(?<![\d.])(?:(?:\+?1[ .-]?)?(?:\(\d{3}\) ?|\d{3}[ .-]?)\d{3}[ .-]?|\d{3}[ .-])\d{4}(?![\d]|\.\d)"
    r"(?:,? ?(?:poste|ext\.?|x|p\.|#) ?\d{1,6})?"
)
CONTACT_CUE = re.compile(
    r"\b(?:(?:personne[ -])?contact(?:e[rz])?(?: (?:policier|sur place|on scene|person))?"
    r"|(?:r?appele[rz]|call|phone"
    r"|joindre|joignez|reach|ask for|demande[rz]|communique[rz] avec|responsable|poc))\b(?: (?:is|est"
    r"|sera))?\s?:?"
)
NOT_THE_CONTACT = re.compile(
    r"\b(?:subject|sujet|victime?|famil\w+|wife|husband|epou\w+|conjointe?|mother|father|mere|pere"
    r"|(?:his|her|son) (?:cell\w*|phone|tel\w*|num\w+)|dossier|file|ne pas|do not|don't)\b"
)
ONESELF = re.compile(r"(?:moi|me|nous|us)?(?: ?(?:au|at|on))? ?[\d(+].*")
PEOPLE = (
    r"(?:chercheu(?:r|se)s?|benevoles?|personnes?|volontaires?|membres?|searchers?|volunteers?"
    r"|people|members?|gars|guys)"
)
TEAMS = r"(?:equipes?|teams?|crews?)"
ASKS = re.compile(
    r"\b(?:besoins?|demand\w+|faut|faudrait|prend(?:rait)?|envoy\w+|fournir|cherch(?:e|ons)|requi\w+|sollicit\w+"
    r"|voudr\w+|aimer\w+|avoir|need\w*|request\w*|send|provide|supply|looking for|want\w*|would like"
    r"|could use|get|(?:can|could|may) (?:i|we) have)\b"
)
# A count after these tells who is there already, or what the missing person took along.
TELLS = re.compile(
    r"\b(?:have|has|had|avons|avait|ai|on a|y a|already|deja"
    r"|left|partie?s?|missing|dispar\w+|lost|perdue?s?)\b"
)
DEFINITE = re.compile(r"\b(?:the|les|des|aux|your|vos|our|nos|those|ces) $")
NUMBER_WORDS = "|".join(
    sorted((word.replace(" ", "[ -](?:et[ -])?") for word in BELOW_A_HUNDRED), key=len)[::-1]
)
NUMBER = (
    r"(?:(?:une|a) (?:dizaine|douzaine|quinzaine|vingtaine|trentaine|dozen)(?: de| of)?"
    rf"|(?<![\d:.-])\d{{1,4}}(?: ?(?:-|a|to) ?\d{{1,4}})?|{NUMBER_WORDS}|une|an?)"
)
MONTH = (
    r"(?:jan(?:v(?:ier)?|uary)?|fev(?:r(?:ier)?)?|feb(?:ruary)?|mar(?:s|ch)?|avr(?:il)?|apr(?:il)?|ma[iy]|juin|june?"
    r"|juil(?:let)?|july?|aout|aug(?:ust)?|sep(?:t(?:embre|ember)?)?|oct(?:obre|ober)?|nov(?:embre|ember)?"
    r"|dec(?:embre|ember)?)"
)
WEEKDAY = (
    r"(?:lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche|(?:mon|tues|wednes|thurs|fri|satur|sun)day)"
)
DAY = re.compile(
    rf"\b(?:(?:{WEEKDAY},? )?(?:(?:le )?\d\d?(?:er)? {MONTH}|{MONTH} \d\d?(?:st|nd|rd|th)?)"
    r"|apres[ -]demain|demain|tomorrow|ce soir|cette nuit|tonight|aujourd'hui|today"
    r"|this (?:evening|afternoon)"
    rf"|{WEEKDAY})"
    r"(?: (?:matin|soir|morning|evening|afternoon|night))?\b"
)
HOUR = re.compile(
    r"\b(?:\d{1,2} ?(?:h(?:eures?|rs?)?(?: ?\d\d)?|:\d\d|[ap]\.?m)|(?<=at )\d{4}|\d{4} ?h(?:rs)?"
    r"|(?<![\d.-])0\d[0-5][05]|(?<=for )[12]\d[0-5][05]|midi|minuit|noon"
    r"|midnight|(?<=dans )\w+ (?:heures?|min\w*)|(?<=in )\w+ (?:hours?|min\w*))\b"
)
AT_ONCE = re.compile(
    r"\b(?:asap|right away|right now|immediately|now|as soon as possible|maintenant|immediatement"
    r"|tout de suite"
    r"|des que possible|au plus vite|le plus (?:tot|vite) possible)\b"
)
# A time or a place after these is about the missing person, or is the end of the shift.
NOT_THE_MEETING = re.compile(
    r"\b(?:depuis|since|last seen|vue?s?|disparue?s?|missing|hier|yesterday|jusqu|until|till|overdue"
    r"|perdue?s?|lost|left|partie?s?|quitte|conversation|discussion|spoke|(?:notre|mon|votre) appel"
    r"|pendant|during|duree|sunset|coucher)\b[^,]{0,40}$"
)
MEETING_CUE = re.compile(
    r"\b(?:rendez[ -]vous|rdv|(?:point|lieu) de (?:rencontre|rassemblement|ralliement|rendez[ -]vous)"
    r"|rassemblement"
    r"|se presenter|presentez[ -]vous|meet(?:ing (?:point|place))?|report(?= (?:to|at)\b)|staging(?: area)?"
    r"|muster|rally point|(?:pc|cp|command post|poste de commandement)(?= (?:at|au|a|is|est|sera|will)\b))\b"
    r"(?: (?:is|est|sera|will be|se fera))?(?: (?:situee?|located|set up))?"
)
PLACE_WORD = re.compile(r"\b(?:at(?: the)?|aux?|a la|a l'|chez|to the|in the|a(?= ))\s*")
DAYBREAK = re.compile(r"(?:first light|dawn|daybreak|sunrise|aube|lever du (?:jour|soleil)|premiere heure)\b")
CONNECTIVES = re.compile(
    r"(?:[\s,.;:!?()-]|\b(?:a|at|on|in|en|pour|for|et|and|dans|de|du|le|svp|please|vers|as)\b)+$"
)
MOST_TIMES_TRIED = 6
MOST_TRIED = 40
WORDS_AROUND_AN_HOUR = 5


def take_contact(passage: Passage, signature: list[str]) -> str | None:
    """Return the person to call, from the text or else from the signature. It must have a number."""
    phone = _contacts_phone(passage)
    if phone is None:
        numbers = (found[0] for line in signature for found in PHONE.finditer(line))
        number = next(numbers, None)
        name = signature[0] if signature and not PHONE.search(signature[0]) else ""
        return (f"{name} {number}" if name else signature[0]).strip() if number else None
    start = passage.free_around(*phone.span())[0]
    if above := re.search(r"(?m)^[^\d\n,:\x00]{2,30}(?<![.!?])\n\Z", passage.folded[: phone.start()]):
        return passage.take(above.start(), phone.end())  # a signature with no "Regards" above it
    if cues := list(passage.find(CONTACT_CUE, (start, phone.start()))):
        passage.take(*cues[-1].span())
        start = cues[-1].end()
    else:
        commas = [found.end() for found in passage.find(re.compile(",(?= *[a-z])"), (start, phone.start()))]
        start = commas[-1] if commas else start
    is_the_sender = ONESELF.fullmatch(passage.folded[start : phone.end()].strip(EDGES.replace("(", "")))
    contact = re.sub(r"^(?:le|la|the) ", "", passage.take(start, phone.end()))
    return f"{signature[0]} {passage.text[slice(*phone.span())]}" if is_the_sender and signature else contact


def _contacts_phone(passage: Passage) -> re.Match[str] | None:
    """Return the number to call, rather than the missing person's or the family's."""

    def follows(cue: re.Pattern[str], phone: re.Match[str]) -> bool:
        return any(passage.find(cue, (passage.clause_at(phone.start())[0], phone.start())))

    phones = [one for one in islice(passage.find(PHONE), MOST_TRIED) if not follows(NOT_THE_CONTACT, one)]
    return min(phones, key=lambda one: not follows(CONTACT_CUE, one), default=None)


def _is_told(passage: Passage, start: int, *, is_article: bool) -> bool:
    """Return whether the count that starts here is part of the story, and not of what is asked for."""

    def last(cue: re.Pattern[str], since: int) -> int:
        return max((found.end() for found in passage.find(cue, (since, start))), default=-1)

    clause = passage.clause_at(start)[0]
    if last(DEFINITE, clause) >= 0 or last(TELLS, clause) > last(ASKS, clause):
        return True
    return is_article and last(ASKS, passage.sentence_at(start)[0]) < 0


def take_counts(passage: Passage, kinds: Mapping[str, Iterable[str]]) -> list[tuple[str | None, str, Span]]:
    """Return each count as typed, with its kind if one is named, and where it stands."""
    by_word = {bare(word): kind for kind, words in kinds.items() for word in words}
    spelled = ("[ -]".join(f"{re.escape(part)}s?" for part in word.split()) for word in by_word)
    named = "|".join(sorted(spelled, key=len, reverse=True))
    pattern = re.compile(
        rf"\b(?:(?P<teams>{NUMBER}) {TEAMS} (?:de|of) (?=\w))?(?P<number>{NUMBER})(?: ?x)?"
        r"(?: (?:autres|more|additional|extra))?"
        rf"(?:(?: {PEOPLE})?(?: (?:en|avec|on|with|de))? (?P<kind>{named})(?: {PEOPLE})?| {PEOPLE}"
        r"|(?P<alone>)(?= (?:pour|for|demain|tomorrow|tonight|ce soir)\b)|(?(teams)|(?!)))\b"
    )
    found = []
    for match in list(islice(passage.find(pattern), MOST_TRIED)):
        following = passage.folded[match.end() : match.end() + 16]
        is_article = match["number"] in ("a", "an", "un", "une")
        is_the_subject = re.match(
            r" (?:est |sont |is |are )?(?:portee?s? )?(?:dispar|perdu|egar|missing|lost|over|vue?s?\b|seen)",
            following,
        )
        if is_the_subject or (is_article and not match["kind"]):
            continue
        if _is_told(passage, match.start(), is_article=is_article):
            continue
        if match["alone"] is not None and not _follows_an_ask(passage, match.start()):
            continue
        words = [part.removesuffix("s") for part in bare(match["kind"] or "").split()]
        kind = next(
            (by_word[one] for one in by_word if [p.removesuffix("s") for p in one.split()] == words), None
        )
        passage.take(*match.span())
        number = "1" if is_article else in_figures(match["number"])
        teams = in_figures(match["teams"] or "")
        if teams.isdigit() and number.isdigit():
            number = str(int(teams) * int(number))
        found.append((kind, number, match.span()))
    return found


def _follows_an_ask(passage: Passage, start: int) -> bool:
    before = passage.folded[max(0, start - 30) : start]
    return bool(re.search(rf"{ASKS.pattern}(?: de| me| us)? $", before))


def take_word(passage: Passage, choices: Mapping[str, re.Pattern[str]]) -> str | None:
    """Return the one choice that the passage names, unless it names several."""
    found = {name: match for name, pattern in choices.items() for match in islice(passage.find(pattern), 1)}
    if len(found) != 1:
        return None
    ((name, match),) = found.items()
    passage.take(*match.span())
    return name


def take_time(passage: Passage, about: list[Span], now: datetime, zone: tzinfo) -> str | None:
    """Return the words that give the meeting time. Those in the sentences `about` the meeting come first."""

    def of_the_meeting(pattern: re.Pattern[str]) -> list[re.Match[str]]:
        found = [
            one for one in islice(passage.find(pattern), MOST_TRIED) if not _is_aside(passage, one.start())
        ]
        return sorted(found, key=lambda one: passage.sentence_at(one.start()) not in about)

    days = of_the_meeting(DAY)
    hours = of_the_meeting(HOUR)[:MOST_TIMES_TRIED]
    at_once = of_the_meeting(AT_ONCE)[:1]
    if at_once and passage.sentence_at(at_once[0].start()) in about:
        hours = [one for one in hours if passage.sentence_at(one.start()) in about]
    for hour in hours:
        if span := _widest_time(passage, hour.span(), now, zone):
            words = passage.take(*span)
            apart = [day for day in days if TAKEN not in passage.folded[slice(*day.span())]]
            for clock in (words, hour[0]) if days and len(apart) == len(days) else ():
                if _reads(f"{days[0][0]} {clock}", now, zone):
                    return f"{passage.take(*days[0].span())} {clock}"
            return words
    for found in at_once:
        passage.take(*found.span())
        return "now"
    return passage.take(*days[0].span()) if days else None  # the draft then asks for the hour


def with_its_day(passage: Passage, hour: str, now: datetime, zone: tzinfo) -> str:
    """Return an hour that had a line of its own, with the day that the passage gives for it."""
    days = (one for one in passage.find(DAY) if not _is_aside(passage, one.start()))
    day = None if DAY.search(fold(hour)) else next(days, None)
    if day and _reads(f"{day[0]} {hour}", now, zone):
        return f"{passage.take(*day.span())} {hour}"
    return hour


def _is_aside(passage: Passage, position: int) -> bool:
    before = passage.folded[max(passage.sentence_at(position)[0], position - 60) : position]
    return bool(NOT_THE_MEETING.search(before.rpartition(TAKEN)[2]))


def _widest_time(passage: Passage, hour: Span, now: datetime, zone: tzinfo) -> Span | None:
    first, last = passage.free_around(*hour)
    starts = [one.start() for one in passage.find(re.compile(r"(?<!\S)\w"), (first, hour[0]))]
    ends = [one.end() for one in passage.find(re.compile(r"\w(?![\w'])"), (hour[1], last))]
    spans = [
        (start, end)
        for start in (*starts[-WORDS_AROUND_AN_HOUR:], hour[0])
        for end in (hour[1], *ends[:WORDS_AROUND_AN_HOUR])
        if not re.search(
            r"\b(?:a|au|at|le|la|the|on|in|de|du|to|et|and|until|till|pour|for|est)$",
            passage.folded[hour[1] : end],
        )
    ]
    widest_first = sorted(spans, key=lambda span: span[0] - span[1])
    return next((span for span in widest_first if _reads(passage.text[slice(*span)], now, zone)), None)


def _reads(text: str, now: datetime, zone: tzinfo) -> bool:
    with suppress(Unreadable):
        return bool(read_time(text, now, zone))
    return False


def trimmed(text: str) -> str:
    """Return the words without the punctuation, or the "and", that a part taken out left at an end."""
    return re.sub(r"[, ]+(?:and|et)$", "", " ".join(text.split()).strip(" ,.;:-–—"))


def meeting_sentences(passage: Passage) -> list[Span]:
    return [passage.sentence_at(cue.start()) for cue in passage.find(MEETING_CUE)]


def take_place(passage: Passage, also_in: list[Span]) -> str | None:
    """Return the meeting place: what follows "meet at" or, in one of those sentences, a mere "at"."""
    for cue in list(passage.find(MEETING_CUE)):
        rest = passage.folded[cue.end() : passage.sentence_at(cue.start())[1]]
        start = cue.end() + len(rest) - len(rest.lstrip(f"{TAKEN} ,:"))
        lead = PLACE_WORD.match(passage.folded, start)
        if place := _take_from(passage, lead.end() if lead else start, cue.start()):
            return place
    for span in also_in:
        for lead in list(passage.find(PLACE_WORD, span)):
            if not _is_aside(passage, lead.start()) and (
                place := _take_from(passage, lead.end(), lead.start())
            ):
                return place
    return None


def _take_from(passage: Passage, start: int, cue_start: int) -> str | None:
    """Take the words from there to the end of the sentence, or to a clause that is about something else."""
    if not passage.folded[start : start + 1].strip(f"{TAKEN}{EDGES}\n") and passage.folded[start:][:1] != "-":
        return None
    if DAYBREAK.match(passage.folded, start):
        return None
    end = passage.free_around(start, start)[1]
    # An address goes on after a comma with a capital or a figure.
    if other := re.search(r", (?=[a-zà-ÿ])| (?:pour|for|afin|avec|with) ", passage.text[start:end]):
        end = start + other.start()
    end = start + len(CONNECTIVES.sub("", passage.folded[start:end][:500]))
    end += passage.text[start:end].count("(") > passage.text[start:end].count(")")
    if end - start < 2:
        return None
    passage.take(cue_start, start)
    return passage.take(start, end)
