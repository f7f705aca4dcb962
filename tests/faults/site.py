"""A small network whose bot is a real `rappel run`, on a machine whose clock can be set."""

import time
from datetime import timedelta

from bot.engine.clock import MovableClock
from bot.practice.rig import TOKEN
from db.backup import back_up
from db.connection import connect
from tests.faults import life
from tests.faults.night import shows
from tests.faults.nodes import FORKS, PATIENCE_SECONDS
from tests.harness import Network
from tests.harness.stories import call_out, small_team


class Site(Network):
    """The search is staged in this process, and every later start is a process of its own."""

    def __init__(self, folder, searchers=2):
        super().__init__(folder, MovableClock())
        self.folder, self.process, self._error = folder, None, timedelta()
        self.file = folder / "rappel.sqlite"
        self.admin, team = self.member("Ada Admin", "admin"), small_team(self, searchers)
        self.chief, self.searchers = team.chief, team.members
        call_out(team.officer)
        self.chief.press("Take command")
        for phone in (self.chief, *self.searchers):
            phone.say("/arrived")
        self.stop()
        self.set_clock(timedelta())

    def set_clock(self, step):
        """The simulator's clock has been moved ahead of the real one, and the bot's follows it."""
        self._error += step
        ahead = self.clock.now().timestamp() - time.time() + self._error.total_seconds()
        (self.folder / "clock.new").write_text(str(ahead))
        (self.folder / "clock.new").replace(self.folder / life.CLOCK_FILE)

    def let_pass(self, length):
        """For while the bot is stopped."""
        self.act(lambda world: self.clock.move_to(self.clock.now() + length))
        self.set_clock(timedelta())

    def launch(self, **settings):
        settings = {
            "telegram_token": TOKEN,
            "telegram_api_url": self.url,
            "data_dir": self.folder,
            **settings,
        }
        settings |= {"http_port": 0, "language": "en", "timers__mayday_repeat": "2s"}
        variables = {f"RAPPEL_{name.upper()}": str(value) for name, value in settings.items()}
        self._store.database.dispose()
        self.process = FORKS.Process(target=life.live, args=(self.folder, variables, False))
        self.process.start()

    def launch_and_wait(self):
        self.launch()
        self.until(lambda: self.api.is_drained, "the bot to poll")

    def end(self):
        """Stop it as a supervisor does, and return its exit status."""
        self.process.terminate()
        self.process.join(PATIENCE_SECONDS)
        self.act(lambda world: self.api.hang_up())
        return self.process.exitcode

    def back_up(self):
        path = self.folder / "backups" / "rappel-20261221T1901Z.backup"
        path.parent.mkdir()
        back_up(connect(self.rig.settings.database), path)
        self._store.database.dispose()
        return path

    @property
    def output(self):
        path = self.folder / "output.txt"
        return path.read_text() if path.exists() else ""

    def until(self, check, what):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            last_try = self.process.exitcode is not None or time.monotonic() > deadline
            if found := check():
                return found
            assert not last_try, f"Gave up waiting for {what}:\n{self.output}"
            time.sleep(0.02)

    def gets(self, phone, *fragments):
        return self.until(lambda: shows(phone, *fragments), f"{phone.name} to get {fragments}")[0]

    def exit_status(self):
        self.until(lambda: self.process.exitcode is not None, "the bot to stop")
        return self.process.exitcode

    def close(self):
        if self.process:
            self.process.kill()
            self.process.join()
        super().close()
