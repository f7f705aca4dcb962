"""The bot's processes, and what is done to them and to their database."""

import multiprocessing
import os
import resource
import signal
import time
from itertools import count

from tests.faults import life
from tests.faults.night import TIMERS

PATIENCE_SECONDS = 120
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload([life.__name__])


class Stuck(Exception):
    pass


class Nodes:
    """One process on SQLite. On PostgreSQL, one that works and one that stands by."""

    def __init__(self, net, weather, night, random, *, server, short_timeouts):
        self._net, self._weather, self._night, self._random = net, weather, night, random
        self._server, self._short_timeouts = server, short_timeouts
        self._lives, self._numbers = {}, count(1)
        self.takeovers = {"kill": [], "freeze": []}  # seconds, from the blow to the standby's first poll

    def until(self, check, what):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not check():
            if any(process.exitcode is not None for process in self._lives.values()):
                raise Stuck("a node stopped by itself")
            if time.monotonic() > deadline:
                raise Stuck(f"gave up waiting for {what}")
            time.sleep(0.02)

    def _launch(self):
        settings, token = self._net.rig.settings, f"4242:life-{next(self._numbers)}"
        variables = {f"TIMERS__{name}": length for name, length in TIMERS.items()} | {
            "TELEGRAM_TOKEN": token,
            "TELEGRAM_API_URL": self._net.url,
            "DATABASE_URL": settings.database,
            "HTTP_PORT": "0",
        }
        variables = {f"RAPPEL_{name}": value for name, value in variables.items()}
        process = FORKS.Process(target=life.live, args=(settings.data_dir, variables, self._short_timeouts))
        process.start()
        self._lives[token] = process
        return token

    def _working(self):
        self.until(lambda: self._weather.last_poller in self._lives, "a node to poll")
        return self._weather.last_poller

    def _let_it_work(self):
        """Counted in calls to Telegram, so that the blow lands amid work however slow the machine."""
        calls = self._weather.calls + self._random.randint(0, 40)
        self.until(lambda: self._weather.calls >= calls, "the node to do some work")
        time.sleep(self._random.uniform(0, 0.1))

    def _end(self, token):
        process = self._lives.pop(token)
        process.kill()
        process.join()

    def _count(self, fault):
        self._weather.happened[fault] += 1

    def start(self):
        """With Telegram absent."""
        self._net.api.is_down = True
        for _ in range(2 if self._server else 1):
            self._launch()
        log = self._net.rig.settings.data_dir / "output.txt"
        self.until(lambda: log.exists() and "Telegram does not answer" in log.read_text(), "a first attempt")
        self._net.api.is_down = False
        self._count("Telegram absent at start-up")
        self._working()

    def stop(self):
        for token in list(self._lives):
            self._end(token)

    def kill(self):
        working, early = self._working(), self._random.random() < 0.1
        self._let_it_work()
        struck_at = time.monotonic()
        self._end(working)
        self._count("SIGKILL")
        if self._server:
            self.takeovers["kill"].append(self._weather.first_poll[self._working()] - struck_at)
        if early:
            starting = self._launch()
            time.sleep(self._random.uniform(0, 0.4))
            self._end(starting)
            self._count("SIGKILL while starting")
        self._launch()

    def hang(self):
        self._working()
        self._weather.orders.add("time-out after delivery")
        self.until(lambda: not self._weather.orders, "a message")
        self._weather.orders.add("hung long poll")
        self.until(lambda: not self._weather.orders, "a poll")
        polls = self._weather.polls
        self.until(lambda: self._weather.polls > polls, "the hung poll to be given up")
        time.sleep(0 if self._short_timeouts else 6)  # the message's time-out is the longer

    def restart_ids(self):
        self._night.hushed = True
        self._weather.orders.add("update ids restart lower")
        self.until(lambda: not self._weather.orders, "a quiet moment")
        self._night.hushed = False

    def fill_disk(self):
        """Every write to a file fails, the log's included."""
        pid = self._lives[self._working()].pid
        self._let_it_work()
        limits = resource.prlimit(pid, resource.RLIMIT_FSIZE)
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, limits[1]))
        time.sleep(self._random.uniform(1, 3))
        resource.prlimit(pid, resource.RLIMIT_FSIZE, limits)
        self._count("full disk")

    def restart_database(self):
        self._working()
        self._let_it_work()
        self._server.stop()
        time.sleep(self._random.uniform(1, 3))
        self._weather.last_poller = None
        self._weather.first_poll.clear()
        self._server.start()
        self._count("database restart")
        self._working()

    def freeze(self):
        """As a machine that hangs, or is cut off, and comes back believing that it still works."""
        frozen = self._working()
        self._let_it_work()
        struck_at = time.monotonic()
        os.kill(self._lives[frozen].pid, signal.SIGSTOP)
        self.until(lambda: self._weather.last_poller != frozen, "the standby")
        self.takeovers["freeze"].append(self._weather.first_poll[self._working()] - struck_at)
        os.kill(self._lives[frozen].pid, signal.SIGCONT)
        self._count("frozen node")
        time.sleep(2)
        self._weather.first_poll.pop(frozen)
        self._weather.last_poller = None
