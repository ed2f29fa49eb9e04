"""Kills a worker of a test's own cluster in the middle of a task."""

import os
import signal

from wayside.cluster import _tasks


def _arm(function):
    original = getattr(_tasks, function)

    def dying(*arguments):
        original(*arguments)
        os.kill(os.getpid(), signal.SIGKILL)

    setattr(_tasks, function, dying)


def doom(client, function, worker=None):
    """The worker will do its next task of this name, and die before it can report."""
    worker = worker or min(client.nthreads())
    client.run(_arm, function, workers=[worker])
    return worker
