"""The life of a worker process: ``python -m diffalg.execution.worker``, which never imports the caller's script.

It takes jobs from its caller and answers with messages, each a pickled tuple that starts with its kind.
"""

from __future__ import annotations

import contextlib
import io
import itertools
import os
import pickle
import signal
import sys
import time
from collections.abc import Callable
from contextvars import Context
from typing import IO, Any, NamedTuple, NoReturn

from diffalg.execution.notes import divert_warnings, hearing
from diffalg.execution.partial_results import Assembler, keeper
from diffalg.execution.serialization import outcome_of, packed_message, result_of
from diffalg.execution.tasks import current_executor
from diffalg.progress import Progress, listener

OUT_OF_MEMORY = 86
"""The exit status of a worker that could not allocate."""
GREETING = b"\0diffalg worker\n"
"""What a worker writes to each of its pipes once it is in charge of them."""

_PR_SET_PDEATHSIG = 1
_REPORT_INTERVAL, _REPORT_BURST = 0.05, 10.0
"""Seconds between reports on average, and for how long unused turns are saved, to spare the last before a long step."""

# Seconds. With no limit only Ctrl-C can want the finished parts, so a short computation does not pay to copy its last.
_PATIENCE_FOR_PARTS = 0.25
_PATIENCE_FOR_CHECKPOINTS = 10.0
_WORK_PER_CHECKPOINT = 3
"""How many times its own cost must pass after a checkpoint before the next."""


class Job(NamedTuple):
    """A packed call, and what its caller wants to hear of it."""

    call: bytes
    keeps: bool = False
    limited: bool = False
    reports: bool = False
    parallel: bool = False
    terminals: tuple[bool, bool] = (False, False)
    """Whether the caller's standard output and standard error are terminals."""


class _Line:
    """The two pipes to the caller."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming, self._outgoing = incoming, outgoing

    def send(self, *message: object) -> None:
        self._outgoing.write(pickle.dumps(message))
        self._outgoing.flush()

    def receive(self) -> Any:
        return pickle.load(self._incoming)


class _Stream(io.TextIOBase):
    """Text that the caller writes to its own ``sys.stdout`` or ``sys.stderr``, which may be a notebook's."""

    def __init__(self, line: _Line, name: str, terminal: bool) -> None:
        self._line, self._name, self._terminal = line, name, terminal

    def write(self, text: str) -> int:
        self._line.send("text", self._name, text)
        return len(text)

    def isatty(self) -> bool:
        return self._terminal


class _Reporter:
    """Sends the progress of one job, and what it has finished."""

    def __init__(self, line: _Line, job: Job) -> None:
        self._line, self._job = line, job
        now = time.monotonic()
        self._parts_from = now
        self._checkpoints_from = self._next_checkpoint = now + (0 if job.limited else _PATIENCE_FOR_CHECKPOINTS)
        self._next_report, self._task = now - _REPORT_BURST, ""
        self._assemble: Assembler | None = None
        self._held: list[object] = []

    def begin(self, assemble: Assembler) -> None:
        self._assemble, self._held = assemble, []
        self._parts_from = time.monotonic() + (0 if self._job.limited else _PATIENCE_FOR_PARTS)
        self._line.send("begin")

    def add(self, part: object) -> None:
        self._held.append(part)
        if time.monotonic() >= self._parts_from:
            self._release()

    def replace(self, make: Callable[[], object], force: bool) -> None:
        start = time.monotonic()
        if start >= (self._checkpoints_from if force else self._next_checkpoint):
            self._send_part("replace", make())
            end = time.monotonic()
            self._next_checkpoint = end + _WORK_PER_CHECKPOINT * (end - start)

    def report(self, progress: Progress) -> None:
        self._release()  # The work goes on, and its next step may be the endless one.
        now = time.monotonic()
        news = progress.task != self._task or progress.done == progress.total
        if self._job.reports and (news or now >= self._next_report):
            self._next_report = max(self._next_report, now - _REPORT_BURST) + _REPORT_INTERVAL
            self._task = progress.task
            self._line.send("progress", progress)

    def _release(self) -> None:
        while self._held:
            self._send_part("add", self._held.pop(0))

    def _send_part(self, kind: str, part: object) -> None:
        if self._assemble is not None:
            self._line.send("assembler", pickle.dumps(self._assemble))
            self._assemble = None
        self._line.send(kind, pickle.dumps(part))


class _CallersExecutor:
    """An executor cannot leave its process, so the caller submits each part, and answers when asked for one."""

    def __init__(self, line: _Line) -> None:
        self._line, self._numbers = line, itertools.count()

    def submit(self, function: Callable[..., bytes], /, *arguments: Any) -> _CallersFuture:
        number = next(self._numbers)
        self._line.send("submit", number, function, arguments)
        return _CallersFuture(self._line, number)

    def first_done(self, futures: list[_CallersFuture]) -> _CallersFuture:
        self._line.send("await", [future.number for future in futures])
        return _CallersFuture(self._line, self._line.receive())


class _CallersFuture(NamedTuple):
    line: _Line
    number: int

    def result(self) -> bytes:
        self.line.send("await", [self.number])
        self.line.send("fetch", self.line.receive())
        outcome: bytes = self.line.receive()
        return outcome

    def cancel(self) -> None:
        self.line.send("cancel", self.number)


def serve(incoming: int, outgoing: int, parent: int, memory: int | None) -> NoReturn:
    """Run the jobs that come by one file descriptor, and answer by the other, until the caller kills this process."""
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # The caller gets Ctrl-C too, and kills the worker.
        messages = os.fdopen(os.dup(outgoing), "wb")
        line = _Line(os.fdopen(os.dup(incoming), "rb"), messages)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)  # FLINT prints there as it aborts.
        os.write(2, GREETING)
        messages.write(GREETING)
        _end_with(parent)
        _cap_memory(memory)
        while True:
            outcome = Context().run(_run, line, line.receive())
            if memory is not None and _failed_to_map(outcome):
                raise MemoryError
            line.send("outcome", outcome)
    except MemoryError:
        status = OUT_OF_MEMORY
    except BaseException as error:
        os.write(2, f"{type(error).__name__}: {error}\n".encode(errors="replace"))
    finally:
        os._exit(status)


def _run(line: _Line, job: Job) -> bytes:
    sys.stdout, sys.stderr = _Stream(line, "stdout", job.terminals[0]), _Stream(line, "stderr", job.terminals[1])
    reporter = _Reporter(line, job)
    if job.keeps:
        keeper.set(reporter)
    if job.keeps or job.reports:
        listener.set(reporter.report)
    if job.parallel:
        current_executor.set(_CallersExecutor(line))
    divert_warnings()
    with hearing(lambda message: line.send("message", packed_message(message))):
        return outcome_of(job.call)


def _failed_to_map(outcome: bytes) -> bool:
    """Whether a library could not be loaded, or a thread started, which is how a tight cap shows at first."""
    signs = (b"failed to map segment", b"annot allocate memory", b"can't start new thread", b"MemoryError")
    if len(outcome) > 2**16 or not any(sign in outcome for sign in signs):
        return False
    try:
        result_of(outcome)
    except Exception:
        return True
    return False


def _end_with(parent: int) -> None:
    """See that this process ends if its caller is killed. Only the kernel can do that inside a FLINT call."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            if ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL)) == 0:
                if os.getppid() != parent:
                    os._exit(1)
                return
    import threading

    def watch(wait: Callable[[], object]) -> None:
        wait()
        os._exit(1)

    threading.Thread(target=watch, args=(_wait_for_end_of(parent),), daemon=True).start()


def _wait_for_end_of(parent: int) -> Callable[[], object]:
    """A call that returns when the caller has ended. Windows gives an orphan no new parent, but has handles."""
    if sys.platform == "win32":
        import _winapi

        try:
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
        except OSError:
            return lambda: None
        return lambda: _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    original = os.getppid()

    def wait() -> None:
        while os.getppid() == original:
            time.sleep(0.5)

    return wait


def _cap_memory(memory: int | None) -> None:
    if memory is not None and sys.platform == "linux":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory if soft < 0 else min(memory, soft), hard))


if __name__ == "__main__":
    # By its own name, so that what is pickled here has the classes that the caller knows.
    from diffalg.execution import worker

    worker.serve(0, 1, int(sys.argv[1]), int(sys.argv[2]) or None)
