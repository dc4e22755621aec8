"""How the operating system schedules the server's threads."""

import contextlib
import os
import sys


def finish_before_handing_over() -> None:
    """Keep this process's threads from preempting the thread that wakes them, unless the user has chosen a policy.

    A message passes through them in turn, and each sleeps just after it has woken the next. So preemption only adds
    switches, and spreads the chain over cores that must first wake up. Their share of the processor stays the same.
    """
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            for thread in map(int, os.listdir("/proc/self/task")):
                if os.sched_getscheduler(thread) == os.SCHED_OTHER:
                    os.sched_setscheduler(thread, os.SCHED_BATCH, os.sched_param(0))
