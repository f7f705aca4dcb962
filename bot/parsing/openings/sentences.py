"""Recognises which procedure a text asks for, and gives the answers that it holds, by field."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, tzinfo
from itertools import islice

from bot.parsing.openings import parts
from bot.parsing.openings.emails import Email
from bot.parsing.openings.passage import Passage
from bot.parsing.words import bare

Answers = dict[str, str]
LONGEST_TITLE = 200
# Other words for the kinds of searcher that Rappel comes with.
KIND_WORDS = {
    "foot": [
        "foot",
        "marcheur",
        "walker",
        "ground searcher",
        "ground pounder",
        "pieton",
        "au sol",
        "terrestre",
    ],
    "atv": ["quad", "quadiste", "4 roues", "quatre roues", "four wheeler", "utv", "cote a cote"],
    "dog": ["chien", "dog", "dog team", "k9", "k9 team", "equipe canine", "equipe cynophile", "unite canine"],
    "snowmobile": ["skidoo", "ski doo", "sled", "motoneigiste", "snowmobiler"],
}
REASONS = {
    "relief": re.compile(r"\b(?:(?:en|pour|prendre) (?:la )?)?(?:releve|relever|relief|relieve)\b"),
    "reinforcement": re.compile(r"\b(?:renforts?|reinforce(?:ments?)?|back[ -]?up)\b"),
    "new territory": re.compile(
        r"\b(?:nouve(?:au|lle)|new) (?:territoire|secteur|zone|territory|area|sector)\b"
    ),
}
CALLOUT = r"(?:call[ -]?out|mobilisation|appel|deploiement)"
EVERYONE = r"(?:everyone|everybody|(?:the|your) team|tout le monde|l'equipe)"
LEVELS = {
    "333": re.compile(
        rf"^\W*333\b|\b(?:(?:333 )?full {CALLOUT}|{CALLOUT} (?:generale?|complete?|333)|(?:code|niveau"
        r"|level) 333)\b"
    ),
    "332": re.compile(
        rf"^\W*332\b|\b(?:(?:limited|partial) {CALLOUT}|{CALLOUT} (?:partiel(?:le)?|limitee?|332)"
        r"|(?:code|niveau|level) 332)\b"
    ),
    "331": re.compile(
        rf"^\W*331\b|\b(?:overhead(?: team)?(?: {CALLOUT})?(?= ?[,:-])|equipe de direction(?= ?[,:-])"
        r"|(?:code|niveau|level) 331)\b"
    ),
    "222": re.compile(
        r"^\W*(?:222\b(?: alerte?\b)?|(?:pre[ -]?)?alerte?(?= ?[,:-]))|\b(?:code|niveau|level) 222\b"
        rf"|\b(?:put|mett(?:ez|re)|mets) {EVERYONE} (?:on (?:alert|stand[ -]?by)|en (?:pre[ -]?)?alerte)\b"
    ),
    "111": re.compile(
        r"^\W*(?:111\b(?: (?:avis|notification)\b)?|(?:avis|notification)(?= ?[,:-]))|\b(?:code"
        r"|niveau|level) 111\b"
    ),
}
ANY_LEVEL = re.compile(
    rf"\b(?:(?:call[ -]?out|mobilisation|mobili[sz]e[rz]?)\b(?: {EVERYONE})?"
    rf"|(?:page|appele[rz]|appelle) {EVERYONE})"
)
ORDER_WORDS = (
    r"(?:please|svp|open|start|launch|send|do|need|requesting|request|we|i|this is|c['’]est|lance[rz]?"
    r"|ouvr\w+|declench\w+|demande|on|je|il|faut|besoin|de|d['’]|for|pour|urgent|ok|an?|une?)\b"
)
BEFORE_THE_TITLE = re.compile(rf"(?i)^(?:[\s,.:;!–—-]|d[ée]clench\w+|{ORDER_WORDS})+")
BEFORE_AN_ORDER = re.compile(rf"(?:\W|\d{{3}}\b|{ORDER_WORDS})*+")
# After its name, these show that a callout is being talked about, or that the figures are no level.
AFTER_A_MENTION = re.compile(
    r" ?(?:last|list|went|was|is|has|est|etait|a ete|d'hier|de la semaine|termin\w+|over|done"
    r"|km|m|ft|rue|ch|chemin|route|rang|\w+ (?:street|st|road|rd|avenue|ave))\b| ?[$%]"
)
SUPPOSES = re.compile(r"\b(?:if|si|maybe|peut etre|might|may need|combien|how (?:long|many))\b")
POLITE_IF = re.compile(r"\b(?:if|si) (?:possible|you|vous|tu|available|disponibles?)\b")
STATES = re.compile(r"\b(?:is|are|was|were|est|sont|etaient|ont|viennent|came)\b")
ASKS_FOR_PEOPLE = re.compile(
    rf"{parts.ASKS.pattern} (?:de |des |d'|some |more )?"
    rf"(?:{parts.PEOPLE}|(?:\w+ )?{parts.TEAMS})\b"
)
WITHDRAWN = re.compile(r"\b(?:disregard|ne (?:pas tenir|tenez pas) compte)\b")
NOT_WANTED = re.compile(
    r"\b(?:(?:pas|plus|aucun) (?:de )?(?:besoin|necessaire|mobilisation|appel)|(?:don t|do not|dont"
    r"|no longer|won t|not|no)"
    r" (?:need\w*|requir\w+|(?:a )?(?:full )?call ?out)|annul\w+|cancel\w*)\b"
)
MISSING = re.compile(
    r"\b(?:missing|overdue|lost|dispar\w+|perdue?s?|egaree?s?|manque a l appel|pas rentree?s?)\b"
    r"(?! (?:my|our|his|her|the|an?|mon|ma|mes|notre|son|sa|ses|une?)\b)"
)
PERSON = (
    r"(?:subject|person|child|kid|boy|girl|teen|man|woman|hiker|hunter|skier|paddler|sujet|personne|enfant"
    r"|garcon|fille(?:tte)?|ado|homme|femme|dame|monsieur|randonneu(?:r|se)|chasseur|skieu(?:r|se))s?"
)
SOMEONE_MISSING = re.compile(
    rf"(?:(?:missing|lost|overdue) (?:\d+ years? old )?{PERSON}"
    rf"|(?:an? |une? |\d )?{PERSON} (?:de \d+ ans )?(?:is |est )?(?:portee?s? )?{MISSING.pattern})\b"
)
FOUND_SAFE = re.compile(r"\b(?:(?:found|located) (?:safe|alive)|retrouvee?s? (?:saine?s?|vivante?s?))\b")
ENDINGS = {
    "found": re.compile(r"\b(?:found|located|(?:re)?trouvee?s?|localisee?s?)\b"),
    "suspended": re.compile(r"\bsuspen\w+"),
    "cancelled": re.compile(
        r"\b(?:cancel\w*|annul\w+|false alarm|fausse alerte|no longer needed|plus besoin)\b"
    ),
}
STAND_DOWN = re.compile(
    r"\b(?:stand(?:ing)? ?(?:everyone |them |all )?down|call(?:ing)? (?:it|the search) off"
    r"|demobilis\w+(?! plan)|send everyone home|tout le monde (?:peut rentrer|rentre)"
    r"|fin (?:de l operation|de la recherche|des recherches|de la mobilisation|de mission|d operation)"
    r"|(?:search|recherches?|operation|call ?out|mobilisation) (?:is |est |sont )?"
    r"(?:over(?! (?:the|there|by|to)\b)|suspended|cancell?ed|terminees?|suspendues?|annulees?)"
    r"|(?:cancel|suspend|annule[rz]?|suspendez|on arrete) (?:tout|(?:the|les|la|l) "
    r"(?:search|call ?out|recherches?|operation|mobilisation))"
    rf"|(?:{PERSON} (?:has been |was |is |a ete |est )?|(?:s?he|they) (?:s been|ha(?:s|ve) been|was|were) "
    r"|(?:il|elle) (?:a ete|est) |on l a )"
    r"(?:(?:found|located)(?! (?:an?|the|his|her|some)\b)|(?:re)?trouvee?s?|localisee?s?))\b"
)
WITHDRAWAL = re.compile(
    r"(?:(?:please|svp|you can|vous pouvez|on|je|j|we|i|nous) )?"
    r"(?:(?:cancel|withdraw|annul\w+|retir\w+) (?:the|my|our|la|ma|notre) (?:request|demande)"
    r"|(?:n? ?(?:a|ai|avons) )?plus besoin(?: des? (?:benevoles|chercheurs))?$"
    r"|(?:(?:volunteers|searchers) (?:are )?)?no longer (?:needed|required)$)"
)
# In the order's own clause, these deny it, put it at another time or give it to only a few.
NOT_FOR_ALL_NOW = re.compile(
    r"\b(?:not|no(?! longer)|don t|dont|never|pas|jamais|soon|bientot|will|yesterday|hier|(?:team|equipe) \w+"
    r"|i (?:am |m )?stand\w*)\b"
)
# Anywhere in the text, these show that the search may go on.
IN_DOUBT = re.compile(
    r"\b(?:if|si|when|quand|maybe|peut etre|might|unconfirmed|(?:not|pas|non) (?:yet|encore|confirme\w*)"
    r"|still|encore|continu\w+|(?<!plus )(?<!pas )besoin|(?<!no )(?<!longer )need)\b"
)


@dataclass(frozen=True)
class Setting:
    """What a text is read against."""

    now: datetime
    zone: tzinfo
    kinds: Mapping[str, Iterable[str]]  # the words for each kind of searcher or qualification
    districts: Iterable[str] = ()


def read_request(
    email: Email, setting: Setting, *, is_announced: bool = False, hour: str | None = None
) -> Answers | None:
    """Return a request's answers, or None unless the text asks for volunteers.

    One that `is_announced`, by its command, gives whatever it holds. `hour` is a time that had its own line.
    """
    passage = Passage(f"{email.body}\n{email.subject}")
    contact = parts.take_contact(passage, email.signature)
    found = parts.take_counts(passage, _kind_words(setting))
    counts = [one for one in found if one[2][0] < len(email.body)] or found  # the subject says them again
    starts = [span[0] for _kind, _number, span in counts]
    starts = starts or [one.start() for one in passage.find(ASKS_FOR_PEOPLE)][:1]
    asking = [passage.sentence_at(start) for start in starts]
    if hour:
        when: str | None = parts.with_its_day(passage, hour, setting.now, setting.zone)
    else:
        about = [*parts.meeting_sentences(passage), *asking]
        when = parts.take_time(passage, about, setting.now, setting.zone)
    if not (is_announced or (starts and _is_asked(passage, starts[0], has_time=bool(when)))):
        return None
    districts = {name: _district(name) for name in setting.districts}
    answers = {
        "contact": contact,
        "when": when,
        "reason": parts.take_word(passage, REASONS),
        "district": parts.take_word(passage, districts),
        "place": parts.take_place(passage, asking),
        **_needs(counts),
    }
    passage.take(len(email.body), len(passage.text))
    return _given(answers | {"notes": passage.left_over()})


def _kind_words(setting: Setting) -> dict[str, list[str]]:
    return {kind: [*words, *KIND_WORDS.get(kind, ())] for kind, words in setting.kinds.items()}


def with_standard_kinds(text: str, setting: Setting) -> str:
    """Return the text with each count under its kind's own name: "3 quads" becomes "3 atv"."""
    counts = parts.take_counts(Passage(text), _kind_words(setting))
    for kind, number, (start, end) in reversed(counts):
        if kind:
            text = f"{text[:start]}{number} {kind}{text[end:]}"
    return text


def _is_asked(passage: Passage, start: int, *, has_time: bool) -> bool:
    """Return whether the volunteers named there are wanted, and not merely spoken of."""
    clause = bare(passage.text[slice(*passage.clause_at(start))])
    words = bare(passage.text)
    if NOT_WANTED.search(clause) or SUPPOSES.search(POLITE_IF.sub("", clause)) or WITHDRAWN.search(words):
        return False
    return bool(parts.ASKS.search(words)) or (has_time and not STATES.search(clause))


def _district(name: str) -> re.Pattern[str]:
    words = "[ '-]+".join(map(re.escape, bare(name).split()))
    return re.compile(
        rf"\b(?:(?:district|region|secteur) (?:de la |de l'|de |du |d'|of )?)?{words}\b(?: district)?"
    )


def _needs(counts: list[tuple[str | None, str, parts.Span]]) -> dict[str, str | None]:
    """Return the first kind and its number, and the others. A total that is then broken down is dropped."""
    named = [one for one in counts if one[0]]
    totals = [int(number) for kind, number, _span in counts if kind is None and number.isdigit()]
    is_broken_down = totals == [sum(int(number) for _kind, number, _span in named if number.isdigit())]
    counts = named if is_broken_down else sorted(counts, key=lambda one: one[0] is not None)
    if not counts:
        return {}
    (kind, number, _span), *others = counts
    return {
        "kind": kind,
        "number": number,
        "also": ", ".join(f"{count} {key or ''}" for key, count, _at in others),
    }


def names_a_callout(email: Email) -> bool:
    """Return whether the text orders a callout."""
    if email.body.rstrip().endswith("?") and not email.is_email:
        return False
    passage = Passage(email.body)
    named = (one for pattern in (*LEVELS.values(), ANY_LEVEL) for one in islice(passage.find(pattern), 3))
    return any(_is_an_order(passage, one) for one in named)


def _is_an_order(passage: Passage, name: re.Match[str]) -> bool:
    start, end = passage.clause_at(name.end() - 1)
    before = passage.folded[start : name.start()]
    so_far = bare(passage.text[passage.sentence_at(start)[0] : end])
    return bool(
        (BEFORE_AN_ORDER.fullmatch(before) or MISSING.search(before))
        and not AFTER_A_MENTION.match(passage.folded, name.end())
        and not NOT_WANTED.search(bare(passage.text[start:end]))
        and not SUPPOSES.search(POLITE_IF.sub("", so_far))
    )


def reports_someone_missing(email: Email) -> bool:
    words = bare(f"{email.subject} {email.body}")
    is_over = WITHDRAWN.search(words) or FOUND_SAFE.search(words)
    return bool(MISSING.search(words)) and not is_over


def begins_with_someone_missing(text: str) -> bool:
    return "?" not in text and bool(SOMEONE_MISSING.match(bare(text))) and not FOUND_SAFE.search(bare(text))


def read_callout(email: Email, setting: Setting) -> Answers:
    """Return a callout's answers. Members see the title, so an e-mail's details go to the notes."""
    passage = Passage(email.body)
    level = parts.take_word(passage, LEVELS)
    for name in list(islice(passage.find(ANY_LEVEL), 1)):
        if not email.subject and _is_an_order(passage, name):
            passage.take(*name.span())
    agent = parts.take_contact(passage, email.signature)
    counts = parts.take_counts(passage, setting.kinds) if level == "332" else []
    place = parts.take_place(passage, [])
    pieces = [parts.trimmed(passage.free_text(span)) for span in passage.sentences]
    sentences = [piece for piece in pieces if re.search(r"\w\w", piece)]
    if sentences and not email.subject:
        sentences[0] = BEFORE_THE_TITLE.sub("", sentences[0])
    if email.subject:
        title, rest = email.subject, sentences
    elif email.is_email or len(". ".join(sentences)) > LONGEST_TITLE:
        title, rest = "".join(sentences[:1]), sentences[1:]
    else:
        title, rest = ". ".join(sentences), []
    needs = ", ".join(f"{number} {kind or 'people'}" for kind, number, _span in counts)
    answers = {"level": level, "title": title, "agent": agent, "place": place, "needs": needs}
    return _given(answers | {"notes": ". ".join(rest)})


def read_stand_down(text: str) -> str | None:
    """Return the outcome of an order to stand down, "" if it gives none, or None if it is no such order."""
    words = bare(text)
    orders = [clause for clause in _clauses(text) if STAND_DOWN.search(clause)]
    if "?" in text or IN_DOUBT.search(words) or not orders or any(map(NOT_FOR_ALL_NOW.search, orders)):
        return None
    outcomes = [name for name, pattern in ENDINGS.items() if pattern.search(words)]
    return outcomes[0] if outcomes else ""


def withdraws_a_request(text: str) -> bool:
    """Return whether the police say that the volunteers are no longer wanted."""
    words = bare(text)
    if "?" in text or IN_DOUBT.search(words):
        return False
    return read_stand_down(text) is not None or any(WITHDRAWAL.match(clause) for clause in _clauses(text))


def _clauses(text: str) -> list[str]:
    return [bare(clause) for clause in re.split(r"[,.;:!\n]", text)]


def _given(answers: Mapping[str, str | None]) -> Answers:
    return {field: text for field, text in answers.items() if text}
