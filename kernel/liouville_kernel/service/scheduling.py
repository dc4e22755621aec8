"""How the operating system schedules the server's threads."""

import contextlib
import os
import sys


class Relay:
    """The threads that exist when this is made, but for those whose policy the user has chosen."""

    def __init__(self) -> None:
        self._threads: list[int] = []
        if sys.platform == "linux":
            with contextlib.suppress(OSError):
                threads = map(int, os.listdir("/proc/self/task"))
                self._threads = [thread for thread in threads if os.sched_getscheduler(thread) == os.SCHED_OTHER]

    def set_quiet(self, quiet: bool) -> None:
        """A quiet thread does not preempt others when it wakes. Its share of the processor is the same.

        A lone request passes through the threads in turn, and each sleeps just after it has woken the next. Preemption
        then only adds switches, and spreads the chain over cores that must first wake up. With more requests, it keeps
        replies from waiting behind the workers.
        """
        if sys.platform == "linux":
            for thread in self._threads:
                with contextlib.suppress(OSError):
                    os.sched_setscheduler(thread, os.SCHED_BATCH if quiet else os.SCHED_OTHER, os.sched_param(0))
