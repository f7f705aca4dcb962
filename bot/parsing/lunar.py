"""Tests whether a caller's words can answer a LUNAR question, and finds whom a MAYDAY is about.

Words that these tests turn down still reach command as a note, so a wrong "no" loses nothing.
"""

import re
from collections.abc import Sequence

from bot.parsing.places import position_in
from bot.parsing.trouble import is_false_alarm, may_be_real
from bot.parsing.words import bare

MOST_WORDS_IN_A_LABEL = 5
MOST_WORDS_IN_A_NAME = 4
REPLY = re.compile(
    r"^(?:oui|ouais|non|yes|yeah|yep|no|nope|ok|okay|d accord|merci|thanks|thank you|recu|copy|compris"
    r"|allo|hello|pas sure?|not sure|sais pas|aucune idee|dunno|unknown|inconnue?)\b(?! [0-9])"
)
CONDITION = re.compile(
    r"\b(?:saign\w*|sang|bless\w*|cass\w*|fractur\w*|foul\w*|entorse|mal|douleur\w*|froid|gel\w*|brul\w*"
    r"|respir\w*|inconscient\w*|conscient\w*|evanoui\w*|etourdi\w*|coince\w*|prise?|piege\w*|tombe\w*|perdue?"
    r"|cheville|jambes?|bras|tete|genou|dos|peur|faible|pouls|vite|urgent|secours|aidez|depechez|mort\w*"
    r"|bleed\w*|blood|hurt\w*|injur\w*|broke\w*|sprain\w*|pain\w*|cold|freez\w*|burn\w*|breath\w*"
    r"|unconscious|conscious|unresponsive|dizzy|stuck|trapped|pinned|fell|fallen|lost|ankle|legs?|arms?|head"
    r"|knee|chest|scared|weak|pulse|hurry|quick\w*|please|help|dying|dead"
    r"|urgence|emergency|pan ?pan|sos|danger|detresse|distress|alerte|alarme?|911|9 1 1"
    r"|aide|aussi|too|also)\b"
)
SENTENCE = re.compile(
    r"\b(?:je|j|il|elle|ils|elles|nous|vous|ca|ne|n|pas|plus|suis|sont|ai|c est|venez|peux"
    r"|i|im|he|she|we|they|you|it|its|is|am|are|was|not|cant|cannot|can|come)\b"
)
PLACE = re.compile(
    r"\b(?:etage|sous sol|cave|grenier|toit|escalier|cote|facade|arriere|piece|chambre|cuisine|couloir|rdc"
    r"|sentier|piste|chemin|route|rue|rang|km|ruisseau|riviere|lac|pont|ravin|falaise|sommet|crete|fosse|secteur"
    r"|stationnement|chalet|nord|sud|ouest|pres d[eu]s?|derriere|au pied|en bas|en haut|au fond"
    r"|floor|basement|cellar|attic|roof|stair\w*|side|rear|room|bedroom|kitchen|hall\w*|garage"
    r"|trail|path|road|street|creek|river|lake|bridge|ravine|gully|cliff|summit|ridge|ditch|sector|parking"
    r"|cabin|north|south|east|west|near|behind|upstairs|downstairs|bottom)\b"
)
TASK = re.compile(
    r"\b(?:search\w*|sweep\w*|attack\w*|vent\w*|assign\w*|task|rescu\w*|patrol\w*"
    r"|recherch\w*|cherch\w*|fouill\w*|ratiss\w*|battue|attaqu\w*|tache|mission|sauvetage|patrouill\w*)\b"
)
NEED = re.compile(
    r"\b(?:need\w*|send|bring|rope|ladder|litter|stretcher|splint|medic\w*|ambulance|heli\w*|aed|saw|blankets?"
    r"|besoin|faut|envoyez|apportez|corde|echelle|civiere|brancard|attelle|paramedic\w*|dea|scie|couvertures?)\b"
)
FOR = re.compile(
    r"\b(?i:pour|for)\s+((?:[^\W\d_]+[-'’])?[^\W\d_]+(?: (?=[A-ZÀ-Ý])[^\W\d_]+(?:-[^\W\d_]+)?)?)"
)
NOBODY = re.compile(
    r"^(?:moi|me|myself|nous|us|real|vrai|de|du|des|d|l|le|la|les|un|une|a|an|the|my|mon|ma|mes|our|now|info"
    r"|help|aide|team|equipe|about|over|ce|cette|this|que|qu)\b"
)


def _is_a_label(text: str, most_words: int = MOST_WORDS_IN_A_LABEL) -> bool:
    """Return whether the text is a few words that name something, rather than news, a plea or a reply."""
    words = bare(text)
    is_talk = "?" in text or any(pattern.search(words) for pattern in (REPLY, CONDITION, SENTENCE))
    is_about_the_call = may_be_real(text) or is_false_alarm(text)
    return 0 < len(words.split()) <= most_words and not (is_talk or is_about_the_call)


def can_be_location(text: str) -> bool:
    words = bare(text)
    names_a_place = bool(PLACE.search(words)) and not REPLY.match(words) and "?" not in text
    is_a_body_part = bool(CONDITION.search(words)) and set(PLACE.findall(words)) <= {"side", "cote"}
    return position_in(text) is not None or (names_a_place and not is_a_body_part) or _is_a_label(text, 8)


def can_be_unit(text: str) -> bool:
    return _is_a_label(text)


def can_be_name(text: str) -> bool:
    """Return whether the text can name someone who is not a member: "Luc Roy", "a hiker"."""
    words = bare(text)
    return _is_a_label(re.sub(r"(?i)^a ", "", text), MOST_WORDS_IN_A_NAME) and not re.search(r"\d", words)


def can_be_assignment(text: str) -> bool:
    return bool(TASK.search(bare(text))) or _is_a_label(text, 12)


def can_be_resources(text: str) -> bool:
    return bool(NEED.search(bare(text))) or _is_a_label(text, 12)


def name_after_for(text: str) -> str | None:
    """Return the name in "pour Sam" or "for Sam Roy". Within a sentence it needs its capital."""
    for found in FOR.finditer(text):
        name = found[1]
        if (found.start() == 0 or name[0].isupper()) and not NOBODY.match(bare(name)) and can_be_name(name):
            return name
    return None


def best_named(text: str, names: Sequence[str]) -> list[int]:
    """Return the places in `names` of those that the text names best: in full, or else by one part."""
    words = bare(text)
    whole = [at for at, name in enumerate(names) if bare(name) and f" {bare(name)} " in f" {words} "]
    said = {word for word in words.split() if len(word) > 2 and word.isalpha() and not NOBODY.match(word)}
    return whole or [at for at, name in enumerate(names) if said & set(bare(name).split())]
