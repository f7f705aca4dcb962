"""Recognises words that take back an OK, report harm, or say that a call got no answer.

A match only sends the words to a person and offers one tap, so these lists lean towards matching.
"""

import re

from bot.parsing.distress import NEAR_MISS
from bot.parsing.words import bare

REASSURANCE = re.compile(
    r"\b(?:no|not|nobody|no one|nothing|without|pas de|pas d|pas|aucune?|sans"
    r"|personne(?: n est| de)?|rien de)"
    r" (?:is )?(?:problems?|problemes?|worries|soucis?|issues?|trouble|injur\w+|hurt|broken|lost|missing"
    r"|bless\w+|casse|perdue?s?|danger|emergency|urgence)\b|\b(?:pas (?:mal|pire)|not bad|sains? et saufs?)\b"
)
NO = re.compile(r"(?:(?:no+|non+|nope|nah|negative|negatif) ?)+")
NOT_OK = re.compile(
    r"\b(?:not|pas|aren t|isn t|ain t)(?: (?:really|so|too|very|all|doing|feeling|vraiment|tres|trop|tous))*"
    r" (?:ok+|okay|o k|good|well|fine|alright|all right|safe|bien|correcte?s?|en securite)\b"
    r"|\b(?:va|vais|allons|vont) (?:pas|mal)\b|^(?:not really|not at all|pas vraiment|pas du tout|nok)$"
)
HARM = re.compile(
    r"\b(?:injur\w+|hurts?|broke|broken|fractur\w+|sprain\w*|bleed\w*|blood|pain|unconscious|unresponsive"
    r"|hypotherm\w+|stuck|trapped|pinned|buried|fell|fallen|drown\w*|swept|accident|crash\w*|emergency|sick"
    r"|in (?:trouble|danger)|(?:am|m|are|re|is|got|i|we) lost|(?:can t|cant|cannot) (?:move|walk|breathe)"
    r"|bless\w+|cassee?s?|entorse|foulee?|saign\w+|douleurs?|inconscient\w*|evanoui\w*|coincee?s?|piegee?s?"
    r"|enseveli\w*|tombee?s?|noyee?s?|emportee?s?|urgence|malade|malaise|en (?:danger|difficulte|detresse)"
    r"|(?:suis|sommes|est|sont|ai|a|avons) (?:perdue?s?|mal)|(?:pas|plus) (?:bouger|marcher|respirer))\b"
)
RESERVATION = re.compile(
    r"^(?:ok )?(?:no|non|not|pas)\b|\b(?:but|mais|except|sauf|apart from|a part|missing|manque\w*|lost"
    r"|perdue?s?|disparue?s?|separated|separee?s?|can t|cant|cannot|unable|(?:peux|peut|pouvons) (?:pas|plus)"
    r"|help|aide|problems?|problemes?)\b"
)
NO_ANSWER = re.compile(
    r"\b(?:no|without|sans|aucune?|pas de|pas eu de|plus de) (?:radio )?"
    r"(?:answers?|reply|responses?|contact|joy|comms?|reponses?|nouvelles?)\b"
    r"|\b(?:not|t|never|doesnt|didnt|isnt|cant|cannot|unable to|failed to)(?: be| been)?"
    r" (?:answer|respond|repl[iy]|reach|raise|heard)\w*"
    r"|\b(?:repond\w* (?:toujours )?(?:pas|plus)|pas (?:repondu|(?:re)?joint\w*|joignables?)|injoignables?"
    r"|(?:impossible|incapable|pas capable) de (?:\w+ )?(?:re)?joindre|unreachable|unanswered|nothing heard"
    r"|rien entendu|negative contact|radio silence|silence radio|(?:nobody|no one) (?:is )?answer\w*"
    r"|personne ne repond)\b|^(?:still |toujours |is |est )*(?:silent|silence|silencieuse|muette)$"
)
SOMEONE_ELSE = re.compile(r"\b(?:team|equipe|subject|victim|patient|sujet|victime|patiente)\b")
NOT_AN_EXERCISE = re.compile(
    r"\b(?:not|isn t|isnt|no|no longer|pas|plus) (?:(?:an?|une?|the|l|d|part of the) )?"
    r"(?:exerci[sc]e|drill|simulation|simul(?:e|ee|ated)|pratique|test|joke|blague|jeu)\b"
    r"|\b(?:for real|pour (?:de )?vrai|no duff|no play|(?:this is|it s|its|it is) real|c est (?:reel|un vrai)"
    r"|(?:real|actual|vraie?|reelle?) (?:emergency|injury|accident|urgence|blessure)"
    r"|(?:urgence|blessure|accident) reel(?:le)?)\b"
)
MAYBE_REAL = re.compile(
    r"\b(?:real|really|actually|seriously|vraie?|vraiment|reel(?:le)?|reellement|serieu\w+)\b"
    r"|\b(?:stop\w*|arret\w*) (?:the |l )?(?:exerci[sc]e|drill)\b"
)
FALSE_ALARM = re.compile(
    r"(?:(?:sorry|oops|oups|desolee?|pardon|ok|no|non|it s|it was|c est|c etait|a|une) )*"
    r"(?:(?:false alarm|fausse (?:alerte|alarme))\b"
    r"|(?:(?:sent |pressed |envoye )?(?:by |par |my )?(?:mistake|erreur)|cancel|annul(?:e|er|ez))$)"
)
ANOTHER_TOO = re.compile(r"\b(?:too|also|as well|both|aussi|egalement|les deux)\b")


def is_plain_no(text: str) -> bool:
    words = bare(text)
    return bool(NO.fullmatch(words)) if words else any(sign in text for sign in "👎❌")


def says_not_ok(text: str) -> bool:
    return bool(NOT_OK.search(bare(text)))


def reports_harm(text: str) -> bool:
    """Return whether the words say that someone is hurt, lost or not OK, whatever was asked."""
    words = REASSURANCE.sub("", bare(text)).strip()
    is_a_call = bool(NEAR_MISS.search(words)) or "🆘" in text
    return is_a_call or says_not_ok(text) or says_it_is_real(text) or bool(HARM.search(words))


def is_worrying(text: str) -> bool:
    """Return whether the words, as an answer to "are you OK?", are anything less than a yes."""
    has_reservation = RESERVATION.search(REASSURANCE.sub("", bare(text)).strip())
    return is_plain_no(text) or reports_harm(text) or bool(has_reservation)


def is_failed_call(text: str) -> bool:
    """Return whether a radio entry says that the crew did not answer, rather than what the crew said."""
    words = bare(text)
    found = NO_ANSWER.search(words)
    return found is not None and not SOMEONE_ELSE.search(words[: found.start()])


def says_it_is_real(text: str) -> bool:
    return bool(NOT_AN_EXERCISE.search(bare(text)))


def may_be_real(text: str) -> bool:
    return says_it_is_real(text) or bool(MAYBE_REAL.search(bare(text)))


def is_false_alarm(text: str) -> bool:
    return bool(FALSE_ALARM.match(bare(text)))


def adds_someone(text: str) -> bool:
    """Return whether words that name a person may say that they are in trouble too."""
    return bool(ANOTHER_TOO.search(bare(text))) or reports_harm(text)
