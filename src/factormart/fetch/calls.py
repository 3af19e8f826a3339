"""Calls to a server, kept within its rate limit and tried again when they fail."""

import math
import sys
import time
from collections import deque
from collections.abc import Callable
from typing import TypeVar

import tenacity
from tqdm import tqdm

from factormart.fetch.errors import Transient, Unavailable

Reply = TypeVar("Reply")

TIMEOUT_SECONDS = 60.0
# A second more than a minute, as the server's clock is not ours.
MINUTE = 61.0
_TRIES = 7
_BACK_OFF = tenacity.wait_exponential(multiplier=0.5) + tenacity.wait_random(0, 0.2)


def say(text: str) -> None:
    tqdm.write(text, file=sys.stderr)


class Caller:
    """One rate limit. Once it has given up on its server, it calls no more.

    The limit is kept in each of a minute's `bursts` equal parts, for servers that ban sudden bursts.
    """

    def __init__(self, name: str, per_minute: int, bursts: int = 1) -> None:
        self.name = name
        self.per_minute = per_minute
        self._bursts = bursts
        self._answered: deque[float] = deque()
        self._failure: Unavailable | None = None

    def call(self, attempt: Callable[[], Reply]) -> Reply:
        if self._failure:
            raise self._failure
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(Transient),
            stop=tenacity.stop_after_attempt(_TRIES),
            wait=lambda state: _failure(state).wait or _BACK_OFF(state),
            before_sleep=self._announce,
            sleep=time.sleep,
            reraise=True,
        )
        try:
            return retrying(self._in_turn, attempt)
        except Transient as error:
            self._failure = Unavailable(f"{self.name} failed {_TRIES} times in a row: {error}")
        except Unavailable as error:
            self._failure = error
        raise self._failure

    def _in_turn(self, attempt: Callable[[], Reply]) -> Reply:
        allowed = math.ceil(self.per_minute / self._bursts)
        while len(self._answered) >= allowed:
            free_at = self._answered.popleft() + MINUTE * allowed / self.per_minute
            time.sleep(max(free_at - time.monotonic(), 0))
        try:
            return attempt()
        finally:
            self._answered.append(time.monotonic())

    def _announce(self, state: tenacity.RetryCallState) -> None:
        say(f"{self.name}: {_failure(state)}. Trying again in {state.upcoming_sleep:.0f} s.")


def _failure(state: tenacity.RetryCallState) -> Transient:
    error = state.outcome and state.outcome.exception()
    assert isinstance(error, Transient)
    return error
