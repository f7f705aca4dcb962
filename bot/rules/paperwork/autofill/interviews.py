"""Fills in ICS 302 from the intake, and ICS 301 from 302."""

from bot.forms.definitions import forms
from bot.parsing.places import read_place
from bot.rules.paperwork.filled import Drawn, Filled, is_blank
from bot.rules.paperwork.record import Record, writes
from bot.wording import Joined, Text, _

FROM_THE_INTAKE = {
    "caller": "caller",
    "person": "person",
    "since": "since",
    "weather": "weather",
    "experience": "equipped",
    "illness": "history",
}


@writes("302", "302A")
def questionnaire(record: Record, filled: Filled) -> None:
    files = (record.stored.get(("202", span.number)) for span in reversed(record.spans))
    file = next(filter(None, (sheet and sheet.answers.get("file") for sheet in files)), None)
    filled.single.offer(file=file, interviewer=filled.sheet.begun_by)
    intake = record.intake if filled.sheet.number == 1 else {}
    filled.single.offer(weather=intake.get("weather"))
    if intake.get("last_seen"):
        filled.single.offer(place=read_place(intake["last_seen"]))
    if filled.form.key == "302":
        filled.single.offer(**{key: intake.get(asked) for key, asked in FROM_THE_INTAKE.items()})


@writes("301")
def profile(record: Record, filled: Filled) -> None:
    number = filled.sheet.number
    operation = record.operation
    filled.single.offer(status=Joined("", [operation.outcome or _("Missing")]))
    if number not in record.numbers(forms()["302"]):
        return
    source = record.filled("302", number)
    # Fields are copied by key, and never from a confidential field into an open one.
    secret = {one.key for one in source.form.single_fields() if one.secret}
    for field in filled.form.single_fields():
        drawn = field.key != "notes" and (field.secret or field.key not in secret)
        if drawn and not is_blank(source[field.key]) and is_blank(filled[field.key]):
            filled.single.offer(**{field.key: source[field.key]})
    worn = [one for one in _fields(source, "clothes") if one not in ("shoes", "sole")]
    filled.single.offer(
        clothing=_listed(source, worn),
        footwear=_listed(source, ["shoes", "sole"]),
        equipment=_listed(source, _fields(source, "gear")),
        notes=source["person"],
    )


def _fields(source: Filled, section: str) -> list[str]:
    return [field.key for one in source.form.sections if one.key == section for field in one.fields]


def _listed(source: Filled, keys: list[str]) -> Text:
    fields = {one.key: one for one in source.form.single_fields()}

    def said(key: str) -> Text:
        options = fields[key].options
        value = [one.label for one in options if one.key in source[key]] if options else source[key]
        return _("{label}: {value}", label=fields[key].label, value=value)

    given = [key for key in keys if not is_blank(source[key])]
    return Drawn(Joined(" · ", [said(key) for key in given]), [source[key] for key in given])
