"""What must hold after every step. Figures are read off the phones, and compared with the database."""

import re

from bot.cards.callouts.words import MAYDAY_KEY, MOVEMENT_KEYS
from bot.conversation.said import Account, Said
from bot.engine.chase import CHASES, IS_OPEN, is_live
from bot.handlers import actions
from bot.rules.accountability import leader
from bot.rules.operations import COMMITTED, ON_THE_ROAD, OUT, open_operations, own_responses
from bot.rules.paperwork.record import Record
from bot.rules.question_kinds import Asked
from bot.wording import plain
from db.models import (
    CardCopy,
    Delivery,
    Draft,
    DraftState,
    InboxRow,
    InboxState,
    JournalEntry,
    Mayday,
    Member,
    OfferState,
    Operation,
    OperationKind,
    OutboxRow,
    OutboxState,
    Question,
    Request,
    Response,
    Stage,
    Step,
    TimerRow,
    exercise_of,
)
from tests.harness.phone import shown, words

MARKS = ("EXERCISE / EXERCICE", "EXERCICE / EXERCISE")
ENDED = (Step.DECLINED, Step.WITHDRAWN, Step.STOOD_DOWN)
NEXT_STAGE = {Stage.EN_ROUTE: Stage.ON_SCENE, Stage.ON_SCENE: Stage.HOMEWARD, Stage.HOMEWARD: Stage.HOME}


def live_texts(night, work, kind, subject):
    """Return, by reader, what the newest message of a card shows."""
    found = {}
    for copy in work.all(CardCopy, CardCopy.kind == kind, CardCopy.subject_id == subject.id):
        if copy.member and copy.message_id and copy.page == 0 and (phone := night.phone_of(copy.member)):
            found[copy.member] = shown(next(one for one in phone.received if one.id == copy.message_id))
    return found


def asked(work, kind, subject):
    return [
        one.member
        for one in work.all(Question, Question.kind == kind, Question.subject_id == subject.id, IS_OPEN)
    ]


def new_rows(night, work, model, *conditions):
    return work.all(model, model.id > night.step.last_ids[model], *conditions)


def figure(pattern, text):
    found = re.search(pattern, text)
    return int(found[1]) if found else 0


def live_requests(work):
    requests = work.all(Request, Request.step.not_in(ENDED))
    return [one for one in requests if not (one.operation and one.operation.stood_down_at)]


def no_handler_raised(night, work):
    assert not night.faults.seen, night.faults.seen[0]
    assert not work.all(InboxRow, InboxRow.state != InboxState.DONE), "an update was set aside, or waits"
    assert not work.all(TimerRow, TimerRow.failures > 0), "a timer failed"
    refusals = [
        one.description for one in night.net.api.refused if not night.net.tolerated.search(one.description)
    ]
    assert not refusals, refusals


def everyone_reads_the_same_count_and_time(night, work):
    for request in live_requests(work):
        texts = [
            text
            for reader, text in live_texts(night, work, "request", request).items()
            if reader.language == "en"
        ]
        whole = [text for text in texts if "[▶" not in text]
        assert len({figure(r"Found: (\d+) of", text) for text in whole}) <= 1, "\n\n".join(whole)
        for offer in request.offers:
            for text in whole:
                _check_share(night, work, offer, text)
    for operation in open_operations(work):
        _check_board(night, work, operation)


def _check_share(night, work, offer, desk_reads):
    """Compare what a desk reads of one district with that district's volunteers."""
    operation = offer.request.operation
    polled = work.all(Response, Response.offer_id == offer.id)
    turning = asked(work, Asked.TURN_AROUND, operation)
    going = [one for one in polled if one.stage in COMMITTED and one.member not in turning]
    known = night.memory.setdefault(("offer", offer.id), {"most": 0, "came": set(), "unasked": set()})
    entries = new_rows(night, work, JournalEntry, JournalEntry.operation_id == operation.id)
    sent_by_hand = (night.step.data or "").startswith("c.movefor") or operation.callout or operation.posts[1:]
    known["unasked"] |= {
        one.id
        for one in going
        if one.id not in known.get("going", ()) and (sent_by_hand or one.stage != Stage.CALLED)
    }
    known["going"] = {one.id for one in going}
    known["came"] |= {one.id for one in going if one.stage == Stage.ON_SCENE}
    if offer.state != OfferState.ANSWERED or offer.counts != offer.confirmed_counts:
        known["most"] = 0
        return
    line = re.search(
        rf"{offer.district.name} · (\d+)[^\n]*?(?: · probably ([^\n]+))?\n", desk_reads.split("Found:")[1]
    )
    read, promised = int(line[1]), sum(offer.counts.values())
    honoured = len(known["going"] | known["came"])
    if any(
        one.event in ("request.answered", "request.revised", "request.kept", "request.amended")
        for one in entries
    ):
        known["most"] = 0
    known["most"] = min(promised, max(known["most"], len(going) - len(known["unasked"])))
    beyond = figure(r"➕ (\d+) more", re.split(r"\n\w+ · \d", desk_reads.split(line[0], 1)[1])[0])
    assert len(going) <= read + beyond, f"{len(going)} are going, and a desk reads:\n{desk_reads}"
    if honoured < known["most"] and operation.callout is None:
        assert read <= promised - (known["most"] - honoured), (
            f"{honoured} are coming, and a desk reads:\n{desk_reads}"
        )
    if read < promised:
        assert asked(work, Asked.VACANCY, offer), f"nobody is chased for a vacant place:\n{desk_reads}"
    cards = live_texts(night, work, "mission", operation)
    for response in going:
        if line[2] and response.member.language == "en" and response.member in cards:
            assert f"When: {line[2]}" in cards[response.member], f"{line[0]}\n{cards[response.member]}"


def _check_board(night, work, operation):
    stages = [one.stage for one in work.all(Response, Response.operation_id == operation.id)]
    incoming, there = stages.count(Stage.CALLED) + stages.count(Stage.EN_ROUTE), stages.count(Stage.ON_SCENE)
    for reader, text in live_texts(night, work, "board", operation).items():
        if reader.language == "en":
            read = (
                figure(r"Told to go (\d+)", text) + figure(r"En route (\d+)", text),
                figure(r"On scene (\d+)", text),
            )
            assert read == (incoming, there), f"{incoming} incoming and {there} on scene, but:\n{text}"
    if night.memory.get(("stages", operation.id)) != stages:
        night.memory["stages", operation.id] = stages
        record = Record(work, operation)
        briefing = record.filled("201", record.period.number)
        assert (briefing["incoming"], briefing["on_scene"]) == (incoming, there), (
            "the 201 differs from the board"
        )


def previews_count_everyone(night, work):
    step = night.step
    if step.phone is None:
        return
    actor = work.get(Member, step.phone.member_id)
    done = {one.id for one in work.all(Draft, Draft.member_id == actor.id, Draft.state == DraftState.DONE)}
    finished = done - night.memory.get(("done", actor.id), set())
    night.memory["done", actor.id] = done
    copies = work.all(CardCopy, CardCopy.kind == "draft", CardCopy.subject_id.in_(finished))
    ids = [message.id for message in step.phone.received]
    seen = [
        step.chats[step.phone][ids.index(one.message_id)]
        for one in copies
        if one.message_id in ids[: len(step.chats[step.phone])]
    ]
    pressed = [step.screen or ""] if finished else []  # it may be an earlier message of the same draft
    preview = next((text for text in (*seen, *pressed) if "check and confirm" in text), "")
    messages = new_rows(
        night, work, OutboxRow, OutboxRow.ordered_by_id == actor.id, OutboxRow.delivery == Delivery.MESSAGE
    )
    paged = {
        one.member.name
        for one in messages
        if one.member not in (None, actor) and one.state != OutboxState.WITHDRAWN
    }
    # A real event pauses exercises, and says so to people who have nothing to do with it.
    pauses = new_rows(night, work, JournalEntry, JournalEntry.event == "exercise.paused")
    if step.is_fresh and preview == step.screen and "This pages" in preview and not pauses:
        assert len(paged) <= figure(r"This pages (\d+)", preview), (
            f"{sorted(paged)} were paged by:\n{preview}"
        )
    moved = [
        one.facts["member"]["row"][1]
        for one in new_rows(night, work, JournalEntry, JournalEntry.event == "callout.moved")
    ]
    for question in new_rows(night, work, Question, Question.kind == Asked.TURN_AROUND):
        set_off_anyway = question.member_id in moved
        is_everyone = "Turn everyone around" in preview
        if not (set_off_anyway or is_everyone or question.member is actor or actor.language != "en"):
            named = re.search(r"This turns .*around: (.*)", preview)
            assert named and question.member.name in named[1], (
                f"{question.member.name} was turned around by:\n{preview}"
            )


def whatever_waits_has_a_timer(night, work):
    timers = {(one.kind, one.subject_id) for one in work.all(TimerRow)}
    questions = work.all(Question, IS_OPEN)
    for question in filter(is_live, questions):
        # A poll ends with the call-down list, and an answer is welcome for as long as the operation lasts.
        handed_over = question.kind == Asked.POLL and question.rung >= len(CHASES[Asked.POLL].rungs)
        assert handed_over or (f"chase:{question.kind}", question.subject_id) in timers, (
            f"{question.kind} waits on {question.member.name} with no timer"
        )
    for request in live_requests(work):
        waits = asked(work, Asked.REQUEST_STEP, request) or any(
            asked(work, Asked.OFFER, one) for one in request.offers
        )
        assert waits or request.step == Step.DONE, f"a request at {request.step} waits on nobody"
    waiting = {(one.kind, one.subject_id, one.member_id) for one in questions}
    for operation in open_operations(work):
        for one in work.all(Response, Response.operation_id == operation.id):
            if one.stage == Stage.CALLED:
                ordered = {(kind, operation.id, one.member_id) for kind in (Asked.GO, Asked.TURN_AROUND)}
                assert ordered & waiting or ("not_left", one.id) in timers, (
                    f"{one.member.name} is told to go, and forgotten"
                )
            elif (
                crew := one.car
                if one.stage in ON_THE_ROAD
                else one.team
                if one.stage == Stage.ON_SCENE
                else None
            ):
                clocks = {("check_in", crew.id), ("chase:check_in", crew.id)}
                assert clocks & timers, f"{one.member.name} is {one.stage} with no check-in clock"
            else:
                assert one.stage not in ON_THE_ROAD, f"{one.member.name} is on the road in no car"


def _after_typing(work, phone, text, look):
    """Return what `look` finds once the person has typed this. Nothing is kept."""
    savepoint = work.session.begin_nested()
    try:
        said = Said(text, account=Account(phone.chat.id, phone.name), message_id=10**6)
        actions.on_message(actions.Chat(phone.chat.id), said, work.now, work, InboxRow(id=10**6))
        return look()
    finally:
        savepoint.rollback()
        work.actor = work.origin = work.exercise = None
        work.despite_a_pause = False


def everyone_out_can_call_and_move(night, work):
    out = {member: mine for member in work.all(Member) if (mine := own_responses(work, member, *OUT))}
    phones = {member: phone for member in out if (phone := night.phone_of(member))}
    moves = {}
    for member, phone in phones.items():
        reader = work.reader(member.language)
        keys = {words(plain(MOVEMENT_KEYS[one.stage].label, reader)): one for one in out[member]}
        moves[member] = [(key, response) for key, response in keys.items() if key in phone.keys]
        assert MAYDAY_KEY.label in phone.keys and moves[member], (
            f"{member.name} is out, with the keys {phone.keys}"
        )
    # A try is slow, so it is made when someone has just moved, and otherwise for each person in turn.
    stages = {member.id: [one.stage for one in out[member]] for member in phones}
    moved = [member for member in phones if stages[member.id] != night.memory.get("out", {}).get(member.id)]
    night.memory["out"] = stages
    turn, rest = divmod(len(night.log), 12)
    if not moved and (rest or not phones):
        return
    member = moved[0] if moved else list(phones)[turn % len(phones)]
    real = (Mayday.ended_at.is_(None), Mayday.exercise_id.is_(None))
    theirs = (Mayday.subject_id == member.id) | (Mayday.caller_id == member.id)
    assert _after_typing(
        work, phones[member], MAYDAY_KEY.label, lambda: work.exists(Mayday, theirs, *real)
    ), f"{member.name}'s MAYDAY key raises nothing"
    if len(out[member]) == 1:
        ((key, response),) = moves[member]
        expected = NEXT_STAGE[response.stage]
        reached = _after_typing(work, phones[member], key, lambda: response.stage)
        assert reached == expected, f"{member.name} pressed {key}, and is {reached}"


def maydays_are_led_and_real_is_never_marked(night, work):
    for mayday in work.all(Mayday, Mayday.ended_at.is_(None), Mayday.merged_into_id.is_(None)):
        if not (mayday.exercise and mayday.exercise.paused_at):
            with work.about(mayday):
                assert leader(work, mayday) or asked(work, Asked.MAYDAY, mayday), (
                    f"MAYDAY {mayday.id} has nobody"
                )
    if night.step.typed == "MAYDAY":
        caller = night.step.phone.member_id
        real = work.all(
            Mayday, Mayday.exercise_id.is_(None), (Mayday.caller_id == caller) | (Mayday.subject_id == caller)
        )
        assert any(not one.ended_at or one.merged_into_id for one in real), (
            "a plain MAYDAY raised nothing real"
        )
    for entry in new_rows(night, work, JournalEntry, JournalEntry.exercise_id.is_not(None)):
        operation = entry.operation_id and work.get(Operation, entry.operation_id)
        assert not operation or operation.exercise, (
            f"{entry.event} of a real operation is journalled as an exercise's"
        )
    for question in new_rows(night, work, Question):
        subject = work.get(CHASES[question.kind].model, question.subject_id)
        assert question.exercise is exercise_of(subject), f"a {question.kind} question is marked wrongly"
    for phone in night.net.phones:
        for message in phone.received[len(night.step.chats[phone]) :]:
            about_a_real_one = re.search(r"(?<!EX-)\b2026-\d{3}", message.text.split("\n")[0])
            assert not (message.text.startswith(MARKS) and about_a_real_one), (
                f"marked as an exercise:\n{message.text}"
            )


def the_journal_has_every_stage(night, work):
    stages = [one.stage for one in work.all(Response)]
    if stages == night.memory.get("all stages") and not new_rows(night, work, JournalEntry):
        return
    night.memory["all stages"] = stages
    for operation in work.all(Operation, Operation.kind == OperationKind.RESPONSE):
        scene = Record(work, operation).scene()
        for one in work.all(Response, Response.operation_id == operation.id):
            journalled = scene.stage(one.member) or Stage.STANDBY
            assert journalled == one.stage, (
                f"{one.member.name} is {one.stage}, and the journal says {journalled}"
            )


def every_message_is_answered(night, work):
    step = night.step
    if step.typed is not None:
        answered = [shown(one) for one in step.phone.received] != step.chats[step.phone]
        acted = new_rows(night, work, JournalEntry) or new_rows(
            night, work, OutboxRow, OutboxRow.delivery != Delivery.EDIT
        )
        assert answered or acted, "the message was dropped without a word"
    elif step.data:
        assert list(night.net.world.taps.values())[-1].toast is not None, "the tap was never answered"


CHECKS = [
    no_handler_raised,
    the_journal_has_every_stage,
    everyone_reads_the_same_count_and_time,
    previews_count_everyone,
    whatever_waits_has_a_timer,
    maydays_are_led_and_real_is_never_marked,
    every_message_is_answered,
    everyone_out_can_call_and_move,
]
