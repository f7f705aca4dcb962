"""Loads the translations. The source is in English; each other language has a folder of `.po` files."""

from functools import cache
from gettext import GNUTranslations, NullTranslations
from importlib.resources import files
from io import BytesIO

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

LANGUAGES = ("fr", "en")
SOURCE_LANGUAGE = "en"


@cache
def translations(language: str) -> NullTranslations:
    """Return a language's catalogues, compiled in memory so that a wheel and a checkout behave alike."""
    chain = NullTranslations()
    if language == SOURCE_LANGUAGE:
        return chain
    for resource in (files(__name__) / language).iterdir():
        if resource.name.endswith(".po"):
            compiled = BytesIO()
            write_mo(compiled, read_po(BytesIO(resource.read_bytes())))
            compiled.seek(0)
            chain.add_fallback(GNUTranslations(compiled))
    return chain
