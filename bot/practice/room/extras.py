"""Plays the off-screen volunteers, who press the buttons that the bot sent them like anyone else."""

from datetime import timedelta

from bot.cards.accountability.words import SafetyTap
from bot.cards.callouts.words import CalloutTap
from bot.cards.people.words import PeopleTap
from bot.engine.work import Work
from bot.practice.room.cast import EXTRAS, Extra
from bot.practice.room.cues import Press
from bot.practice.simulator.world import World
from db.models import Answer, Response, Stage

DRIVE = timedelta(minutes=25)
ALWAYS_ANSWERED = (SafetyTap.CHECK_IN, SafetyTap.RESCUE_ACK, CalloutTap.TURNED, CalloutTap.BULLETIN_READ)


class Extras:
    def __init__(self, world: World) -> None:
        self._world = world
        self._pressed: set[tuple[int, int, str]] = set()  # a button that was refused is not tried for ever

    def act(self, intents: list[Press], most: int | None) -> bool:
        """Tap at most once for each extra, as a tap changes what comes next. Return whether anyone did."""
        acted: set[int] = set()
        for intent in intents:
            chat = self._world.chats[intent.who.id]
            if chat.id in acted or len(acted) == most or not (found := intent.find(chat)):
                continue
            message, data = found
            if (chat.id, message.id, data) not in self._pressed:
                self._pressed.add((chat.id, message.id, data))
                self._world.tap(chat, message, data)
                acted.add(chat.id)
        return bool(acted)


def intentions(work: Work) -> list[Press]:
    extras: dict[int | None, Extra] = {extra.id: extra for extra in EXTRAS}
    intents = [Press(extra, PeopleTap.TEST_RECEIVED) for extra in EXTRAS]
    for response in work.all(Response):
        if extra := extras.get(response.member.chat_id):
            intents.append(Press(extra, SafetyTap.PAR_OK, ending=str(response.member_id)))
            intents += [Press(extra, action) for action in ALWAYS_ANSWERED]
            intents += filter(None, [_next_move(work, extra, response)])
    return intents


def _next_move(work: Work, extra: Extra, response: Response) -> Press | None:
    operation = response.operation
    stage = response.stage

    def move(following: Stage) -> Press:
        return Press(extra, CalloutTap.MOVE, ending=f"{operation.id}:{stage}:{following}")

    if operation.stood_down_at:
        way_home = {Stage.ON_SCENE: Stage.HOMEWARD, Stage.HOMEWARD: Stage.HOME}
        return move(way_home[stage]) if stage in way_home else None
    if stage == Stage.STANDBY and response.answer is None:
        willing = extra.takes_requests if response.offer else extra.takes_callouts
        return Press(
            extra, CalloutTap.ANSWER, ending=f"{operation.id}:{Answer.YES if willing else Answer.NO}"
        )
    if stage == Stage.CALLED:  # a request is for later; a callout is for now
        later = Press(extra, CalloutTap.NOTED, ending=str(operation.id))
        return later if response.offer else move(Stage.EN_ROUTE)
    if stage == Stage.EN_ROUTE and work.now - response.stage_since >= DRIVE:
        return move(Stage.ON_SCENE)
    return None
