"""Runs heavy work in its own process. On a thread it would take turns with every action, even a MAYDAY."""

import asyncio
import gc
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

Result = TypeVar("Result")
COURTESY = 10  # as `nice` counts it


async def apart(task: Callable[[], Result], *, heavy: bool) -> Result:
    """Run the task in a process if `heavy`, or else on a thread, since a process takes a second to start.

    The task and its outcome must pickle.
    """
    if not heavy:
        return await asyncio.to_thread(task)
    child = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", __name__),
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.DEVNULL,  # a traceback may quote someone's details
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
    )
    try:
        answer, _nothing = await child.communicate(pickle.dumps(task))
    finally:
        with suppress(ProcessLookupError):
            child.kill()
        await child.wait()
    if child.returncode:
        raise ChildProcessError(child.returncode)
    outcome: Result | Exception = await asyncio.to_thread(pickle.loads, answer)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _serve() -> None:
    if hasattr(os, "nice"):
        os.nice(COURTESY)
    gc.set_threshold(100_000)
    try:
        outcome = pickle.loads(sys.stdin.buffer.read())()
    except Exception as error:
        outcome = error
    pickle.dump(outcome, sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)  # to take everything down in order would cost a third of a second


if __name__ == "__main__":
    _serve()
