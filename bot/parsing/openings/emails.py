"""Takes a pasted or forwarded e-mail apart: its subject, its body and its signature."""

import re
from dataclasses import dataclass

from bot.parsing.words import bare

HEADER = re.compile(
    r"(?i)\s*\*?(from|de|exp[ée]diteur|sent|envoy[ée]|date|to|[àa]|pour|cc|cci|bcc|importance|subject|objet)"
    r"\s?\*?\s?:\*?(.*)"
)
SEPARATOR = re.compile(
    r"(?:forwarded message|original message|begin forwarded message|message transfere|message d origine"
    r"|debut du message (?:transfere|reexpedie)|(?:sent from|envoye de(?:puis)?|get outlook"
    r"|obtenir outlook) .*)?"
)
WRAPPED = re.compile(r"(?<=.{55}[\w,])\n(?![^\n]{0,25}:)(?=[a-zà-ÿ0-9])")  # a line that the mail program cut
PREFIXES = re.compile(r"(?i)^(?:\s*(?:re|fwd?|tr|urgent)\s?[:!-])+\s*")
GREETING = re.compile(
    r"(?i)^\s*(?:bonjour|bonsoir|salut|allo|hi|hello|hey|dear|good (?:morning|afternoon|evening)"
    r"|madame|monsieur)\b"
    r"(?:[^\W\d_]|[ .'’-]){0,30}?(?:[,!:]|$)\s*"
)
CLOSING = re.compile(
    r"(?:(?:bien |tres )?cordialement|bien a vous|(?:meilleures |sinceres )?salutations(?: distinguees)?"
    r"|(?:un grand )?merci(?: (?:beaucoup|d avance|a l avance|(?:de|pour) votre \w+|et bonne \w+))?"
    r"|bonne (?:journee|soiree)|(?:kind |best |warm )?regards|best|cheers|sincerely|respectfully"
    r"|(?:many )?(?:thanks|thank you)(?: (?:in advance|again|for your \w+))?)"
)
DISCLAIMER = re.compile(
    r"confidenti\w+ .*(?:destinataire|recipient|intended)|^avis de confidentialite|^confidentiality"
)


@dataclass(frozen=True)
class Email:
    subject: str
    body: str
    signature: list[str]
    is_email: bool  # it had headers, a greeting or a signature


def split_email(text: str) -> Email:
    """Return the parts of an e-mail. Plain text comes back as a body alone."""
    lines = [line.lstrip("> ").rstrip() for line in text.splitlines()]
    headers = [found for line in lines if (found := HEADER.fullmatch(line))]
    has_headers = any(
        bare(found[1]) in ("from", "expediteur", "subject", "objet") for found in headers
    ) or any("@" in found[2] for found in headers)
    subjects = [found[2] for found in headers if bare(found[1]) in ("subject", "objet")]
    body: list[str] = []
    signature: list[str] = []
    part = body
    was_greeted = in_headers = False
    for line in lines:
        words = bare(line)
        header = HEADER.fullmatch(line) if has_headers else None
        # Further down, "Date:" is when the volunteers are wanted.
        in_headers = bool(header) and (in_headers or not words.startswith(("date", "a ", "pour", "to ")))
        if in_headers or DISCLAIMER.search(words):
            part = body  # what was above a forwarded message is its forwarder's note
        elif body and (line.strip() == "--" or CLOSING.fullmatch(words)):
            part = signature
        elif not SEPARATOR.fullmatch(words):
            greeted = GREETING.sub("", line) if part is body else line
            was_greeted |= greeted != line
            part += [greeted] if greeted else []
    subject = PREFIXES.sub("", subjects[-1]).strip() if subjects else ""
    return Email(
        subject, WRAPPED.sub(" ", "\n".join(body)), signature, has_headers or was_greeted or bool(signature)
    )
