"""Sending tasks out and waiting for them. Dask schedules, carries and retries them."""

import time
import uuid
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import distributed

from wayside._errors import error, invalid
from wayside.cluster import _tasks

_Result = TypeVar("_Result")

_GLANCE_SECONDS = 0.5


class Rounds:
    """One owner's use of a client. A cluster that has no worker for `wait` seconds is an error of kind `failure`."""

    def __init__(self, client: distributed.Client, wait: float, failure: str) -> None:
        if not wait >= 0:
            raise invalid(f"worker_wait must be a number of seconds from 0, not {wait}")
        self.owner = uuid.uuid4().hex
        self._client: Any = client
        self._wait, self._failure = wait, failure
        self._is_closed = False

    def threads(self) -> int:
        """How many threads the workers have now, which may be none."""
        return sum(self._client.nthreads().values())

    def workers(self) -> dict[str, int]:
        """Each worker's address and threads. There is at least one."""
        if workers := self._client.nthreads():
            return dict(workers)
        # An adaptive cluster starts a worker only while a task is waiting for one.
        waiting = self._client.submit(_tasks.wake, key=f"wayside-wake-{uuid.uuid4().hex}")
        try:
            return self._await_workers()
        finally:
            waiting.release()

    def run(
        self, task: Callable[..., _Result], calls: Sequence[Sequence[object]], homes: Sequence[str] | None = None
    ) -> list[_Result]:
        """Calls `task` with each list of arguments, on its home if it has one and that worker lives."""
        if self._is_closed:
            raise invalid("the file is closed")
        futures = []
        try:
            for number, arguments in enumerate(calls):
                placing = {} if homes is None else {"workers": [homes[number]], "allow_other_workers": True}
                key = f"wayside-{task.__name__}-{uuid.uuid4().hex}"
                futures.append(self._client.submit(_Call(task, arguments), key=key, **placing))
            for future in futures:
                self._await(future)
            results: list[_Result] = self._client.gather(futures, direct=False)
            return results
        except distributed.KilledWorker as cause:
            raise error(self._failure, f"every worker that took a task died: {cause}") from cause
        finally:
            # Dask drops the tasks that have not started, so Ctrl-C or one failure stops the rest.
            for future in futures:
                future.release()

    def close(self) -> None:
        if not self._is_closed and self._client.status == "running":
            self._client.run(_tasks.release, self.owner, on_error="ignore")
        self._is_closed = True

    def _await_workers(self) -> dict[str, int]:
        deadline = time.monotonic() + self._wait
        while not (workers := self._client.nthreads()):
            if time.monotonic() >= deadline:
                raise error(self._failure, f"the cluster has had no worker for {self._wait:g} s")
            time.sleep(0.05)
        return dict(workers)

    def _await(self, future: Any) -> None:
        while not future.done():
            try:
                future.exception(timeout=_GLANCE_SECONDS)
            except TimeoutError:
                self._await_workers()
        if future.status == "error":
            future.result()


class _Call:
    """A task with its arguments, which Dask would otherwise search, item by item, for futures."""

    def __init__(self, task: Callable[..., object], arguments: Sequence[object]) -> None:
        self._task, self._arguments = task, arguments

    def __call__(self) -> object:
        return self._task(*self._arguments)
