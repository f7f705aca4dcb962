"""Follows the visitor through one chapter, and plays a step when asked to."""

from bot.practice.room.cues import PIN_POSITION, Cue, Key, Pin, Press, Skip, Write
from bot.practice.room.scene import Scene
from bot.practice.room.story.script import Beat, Chapter
from bot.wording import Reader, plain


class Guide:
    def __init__(self, scene: Scene, chapter: Chapter) -> None:
        self.scene = scene
        self.chapter = chapter
        self.position = 0
        self._skipped_before = scene.skipped
        self._was_refused = False

    @property
    def beat(self) -> Beat | None:
        beats = self.chapter.beats
        return beats[self.position] if self.position < len(beats) else None

    @property
    def cue(self) -> Cue | None:
        return self._next_cue(self.beat) if self.beat else None

    @property
    def is_adrift(self) -> bool:
        """Return whether free play has taken the network to where this step cannot be played."""
        return self.beat is not None and (self._was_refused or self.cue is None)

    def words(self, cue: Write) -> str:
        return plain(cue.text, Reader(self.scene.languages[cue.who.id]))

    async def set_the_scene(self) -> None:
        for beat in self.chapter.prelude:
            await self._play(beat)

    async def follow(self) -> None:
        while self.beat and await self._is_done(self.beat):
            self.pass_over()

    def pass_over(self) -> None:
        if self.beat:
            self.position += 1
            self._skipped_before = self.scene.skipped
            self._was_refused = False

    async def play(self) -> None:
        if self.beat:
            self._was_refused = not await self._play(self.beat)

    async def _is_done(self, beat: Beat) -> bool:
        if beat.done:
            return await self.scene.look(beat.done)
        skipped = self.scene.skipped - self._skipped_before
        return all(skipped >= cue.length for cue in beat.cues if isinstance(cue, Skip))

    def _next_cue(self, beat: Beat) -> Cue | None:
        """Return the furthest button that is on a phone, as earlier ones often stay, or else another cue."""
        for cue in reversed(beat.cues):
            if isinstance(cue, Press | Key) and cue.find(self.scene.chat(cue.who)):
                return cue
        return next((cue for cue in beat.cues if not isinstance(cue, Press | Key)), None)

    async def _play(self, beat: Beat) -> bool:
        last: Cue | None = None
        for _attempt in range(len(beat.cues) + 1):  # one more, for a conversation that the visitor left open
            cue = self._next_cue(beat)
            if cue is None or cue is last:
                break
            await self._perform(last := cue)
            if await self._is_done(beat):
                return True
        return False

    async def _perform(self, cue: Cue) -> None:
        scene = self.scene
        if isinstance(cue, Skip):
            await scene.skip(cue.length)
            return
        await scene.set_blocking(cue.who, False)
        match cue:
            case Press() if button := cue.find(scene.chat(cue.who)):
                await scene.press(cue.who, *button)
            case Key() if key := cue.find(scene.chat(cue.who)):
                await scene.write(cue.who, key)
            case Write():
                await scene.write(cue.who, self.words(cue))
            case Pin():
                await scene.send_pin(cue.who, *PIN_POSITION)
