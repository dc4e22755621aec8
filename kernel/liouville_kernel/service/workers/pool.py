"""The server's workers and the queue before them. Plain callbacks, since this is on the path of every request."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable, Hashable
from time import monotonic
from typing import Final

from liouville_kernel.service.workers import wire
from liouville_kernel.service.workers.nursery import Nursery, Outcome, Worker, outcome_of
from liouville_protocol.codec import unpack
from liouville_protocol.errors import CancelledError, InternalError

log = logging.getLogger("liouville.pool")

_FIRST_PROGRESS: Final = 0.25
_PROGRESS_CHECK: Final = 0.1
_PROGRESS_REPEAT: Final = 1.0
_WARM_CONTEXTS: Final = 64


class Job:
    def __init__(
        self, client: Hashable, method: str, message: bytes, timeout: float, done: Callable[[Outcome], None]
    ) -> None:
        """`message` is [method, params], packed. `done` is called exactly once."""
        self.client, self.method, self.message, self.timeout, self.done = client, method, message, timeout, done
        self.progress: Callable[[str, float], None] | None = None
        self.affinity: str | None = None  # jobs with the same affinity prefer the same worker
        self.seat: Seat | None = None


class Seat:
    """A worker, and what the pool knows about it."""

    def __init__(self, worker: Worker) -> None:
        self.worker = worker
        self.warm: deque[str] = deque(maxlen=_WARM_CONTEXTS)
        self.job: Job | None = None
        self.timer: asyncio.TimerHandle | None = None  # may outlive its job, and then serves the next
        self.began = self.due = 0.0
        self.reported = "", 0.0


class Pool:
    def __init__(self, nursery: Nursery, size: int) -> None:
        self.seats: list[Seat] = []
        self.restarts = 0
        self._nursery, self._size = nursery, size
        self._loop = asyncio.get_running_loop()
        self._idle: list[Seat] = []
        self._queues: dict[Hashable, deque[Job]] = {}  # in the order of the clients' turns
        self._paused: dict[Hashable, deque[Job]] = {}  # the queues that get no turn
        self._failed_starts = 0
        self._closed = False
        for _ in range(size):
            self._spawn()

    @property
    def waiting(self) -> int:
        return sum(map(len, self._queues.values())) + sum(map(len, self._paused.values()))

    @property
    def idle(self) -> list[Seat]:
        return list(self._idle)

    def submit(self, job: Job) -> None:
        if self._paused and job.client in self._paused:
            self._paused[job.client].append(job)
        elif self._idle:
            self._start(self._choose(job), job)
        else:
            self._queues.setdefault(job.client, deque()).append(job)

    def submit_to(self, seat: Seat, job: Job) -> None:
        """Run a job on one worker, which must be idle."""
        self._idle.remove(seat)
        self._start(seat, job)

    def set_paused(self, client: Hashable, paused: bool) -> None:
        """No job of a paused client is begun."""
        if paused:
            self._paused[client] = self._queues.pop(client, deque())
        elif queue := self._paused.pop(client):
            self._queues[client] = queue
            while self._idle and (job := self._next_job()):
                self._start(self._choose(job), job)

    def cancel(self, job: Job) -> None:
        """Does nothing to a job that has finished."""
        error = CancelledError("the request was cancelled")
        if job.seat is not None:
            self._replace(job.seat, error)
        elif job in (queue := self._queues.get(job.client, deque())):
            queue.remove(job)
            if not queue:
                del self._queues[job.client]
            job.done(error)
        elif job in (queue := self._paused.get(job.client, deque())):
            queue.remove(job)
            job.done(error)

    def close(self) -> None:
        self._closed = True
        for seat in list(self.seats):
            self._remove(seat)
        self._nursery.close()

    def _spawn(self) -> None:
        if self._closed:
            return
        try:
            seat = Seat(self._nursery.spawn())
        except OSError as error:
            self._start_failed(str(error))
            return
        seat.worker.channel.setblocking(False)
        self.seats.append(seat)
        self._loop.add_reader(seat.worker.channel, self._read, seat)

    def _start_failed(self, cause: str) -> None:
        self._failed_starts += 1
        log.error("a worker could not start: %s", cause)
        self._loop.call_later(min(0.02 * self._failed_starts**2, 5.0), self._spawn)
        if self._failed_starts > 2 * self._size and not any(seat.worker.pid for seat in self.seats):
            while job := self._next_job():
                job.done(InternalError("no worker can start; see the kernel's log"))

    def _choose(self, job: Job) -> Seat:
        if job.affinity is not None:
            for index in reversed(range(len(self._idle))):
                if job.affinity in self._idle[index].warm:
                    return self._idle.pop(index)
        return self._idle.pop()  # the one used last has the warmest caches

    def _next_job(self) -> Job | None:
        if not self._queues:
            return None
        client = next(iter(self._queues))
        queue = self._queues.pop(client)
        job = queue.popleft()
        if queue:
            self._queues[client] = queue
        return job

    def _start(self, seat: Seat, job: Job) -> None:
        self._write(seat, wire.frame(wire.JOB, job.message))
        seat.job, job.seat = job, seat
        seat.worker.jobs += 1
        seat.began = monotonic()
        self._watch_by(seat, seat.began + min(job.timeout, _FIRST_PROGRESS))
        if job.affinity is not None and job.affinity not in seat.warm:
            seat.warm.append(job.affinity)

    def _write(self, seat: Seat, data: bytes | memoryview, resumed: bool = False) -> None:
        try:
            sent = seat.worker.channel.send(data)
        except BlockingIOError:
            sent = 0
        except OSError:
            sent = len(data)  # it has died, which `_read` is about to find
        if sent < len(data):
            self._loop.add_writer(seat.worker.channel, self._write, seat, memoryview(data)[sent:], True)
        elif resumed:
            self._loop.remove_writer(seat.worker.channel)

    def _watch_by(self, seat: Seat, due: float) -> None:
        if seat.timer is not None:
            if seat.due <= due:
                return
            seat.timer.cancel()
        seat.timer, seat.due = self._loop.call_later(due - monotonic(), self._watch, seat), due

    def _watch(self, seat: Seat) -> None:
        now, job, seat.timer = monotonic(), seat.job, None
        if job is None:
            return
        elapsed = now - seat.began
        if elapsed >= job.timeout:
            self._replace(seat, seat.worker.outcome_of_timeout(job.timeout))
            return
        if elapsed < _FIRST_PROGRESS:
            self._watch_by(seat, seat.began + min(job.timeout, _FIRST_PROGRESS))
            return
        self._watch_by(seat, now + min(job.timeout - elapsed, _PROGRESS_CHECK))
        stage, (last_stage, last_time) = seat.worker.stage, seat.reported
        if job.progress and (stage != last_stage or last_time < seat.began or now - last_time >= _PROGRESS_REPEAT):
            seat.reported = stage, now
            job.progress(stage, elapsed)

    def _read(self, seat: Seat) -> None:
        worker = seat.worker
        try:
            message = worker.inbox.read()
        except BlockingIOError:
            return
        except OSError:
            self._died(seat)
            return
        if message is None:
            return
        if message[0] == wire.READY:
            worker.pid, self._failed_starts = unpack(message[1]), 0
            self._offer(seat)
            return
        outcome = outcome_of(message[0], message[1])
        if message[0] & wire.WORN:
            self._replace(seat, outcome)
            return
        job = self._vacate(seat)
        self._offer(seat)
        if job:
            job.done(outcome)

    def _offer(self, seat: Seat) -> None:
        if job := self._next_job():
            self._start(seat, job)
        else:
            self._idle.append(seat)

    def _died(self, seat: Seat) -> None:
        worker, job = seat.worker, seat.job
        if not worker.pid:
            self._remove(seat)
            self._start_failed("its process ended")
            return
        log.warning("worker %d died. %s", worker.pid, worker.last_words)
        if job and worker.began_last_job:
            log.warning("it was running %.300r", unpack(job.message))
            self._replace(seat, worker.outcome_of_death(job.method))
            return
        self._replace(seat, None)
        if job:
            self.submit(job)

    def _replace(self, seat: Seat, outcome: Outcome | None) -> None:
        job = self._remove(seat)
        self.restarts += 1
        self._spawn()
        if job and outcome is not None:
            job.done(outcome)

    def _remove(self, seat: Seat) -> Job | None:
        self._loop.remove_reader(seat.worker.channel)
        self._loop.remove_writer(seat.worker.channel)
        self._nursery.kill(seat.worker)
        self.seats.remove(seat)
        if seat.timer is not None:
            seat.timer.cancel()
        if seat in self._idle:
            self._idle.remove(seat)
        return self._vacate(seat)

    def _vacate(self, seat: Seat) -> Job | None:
        job, seat.job = seat.job, None
        if job:
            job.seat = None
        return job
