"""Gives each clue named in a debriefing a sheet of its own."""

from bot.engine.work import Work
from bot.flows.paperwork import editing
from bot.forms.definitions import forms
from bot.parsing.words import bare
from bot.rules.paperwork.access import viewer_of
from bot.rules.paperwork.geography import label_of
from db.models import Member, Sheet

NO_CLUE = {"", "none", "no", "nil", "nothing", "n a", "na", "no clue", "no clues", "0"}
NO_CLUE |= {"aucun", "aucune", "aucun indice", "pas d indice", "non", "rien", "ras", "neant", "s o"}
MOST_CLUES = 20


def draw_from_debriefing(work: Work, task: Sheet) -> None:
    """Begin a clue sheet for each line of the debriefing's clues that does not have one yet."""
    operation = task.operation
    form = forms()["204C"]
    if not viewer_of(work, operation).may_begin(form):
        return
    clues = work.all(Sheet, operation_id=operation.id, form=form.key)
    own = [one for one in clues if one.answers.get("assignment") == task.number]
    known = {bare(one.answers.get(key) or "") for one in own for key in ("description", "as debriefed")}
    known |= {bare(label_of(one)) for one in clues} | NO_CLUE
    leader = work.session.get(Member, task.answers.get("leader") or 0)
    lines = [line.strip(" \t-•*") for line in (task.answers.get("clues") or "").splitlines()]
    new = [line for key, line in {bare(line): line for line in lines}.items() if key not in known]
    for line in new[:MOST_CLUES]:
        answers = {"description": line, "as debriefed": line, "assignment": task.number, "found_at": None}
        sheet = editing.begin(work, operation, form)
        editing.store(work, sheet, {**answers, "found_by": (leader or work.member).name})
