import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from diffalg import IncompleteWarning, InputError, LimitError, NotAChainError, System, within_limits
from diffalg.execution.partial_results import checkpoint, gathering, hand_over
from diffalg.progress import report
from diffalg_backends import get_backend

PDE = Path(__file__).parents[2] / "docs" / "examples" / "paper-pde.txt"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="memory limits are enforced on Linux only")


def stop_when(condition, error):
    """A progress callback that stands in for the clock, so that no test depends on the speed of the machine."""

    def listen(progress):
        if condition(progress):
            raise error

    return listen


def test_a_limit_changes_no_answer(backend):
    system = System.read(PDE)
    limited = system.decompose(timeout=1e6)
    assert limited.complete and limited.system is system
    assert limited == System.read(PDE).decompose()
    assert limited[0].ring.backend.name == backend


def test_a_call_without_limits_stays_in_the_process():
    assert within_limits(os.getpid) == within_limits(os.getpid, timeout=None, progress=print) == os.getpid()
    script = (
        "import sys, diffalg; diffalg.System.read(sys.argv[1]).decompose(); "
        "assert not {'cloudpickle', 'diffalg.execution.process', 'diffalg.execution.serialization'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, PDE], check=True)


def test_the_worker_has_the_callers_settings_and_streams(capsys):
    from diffalg.notation.limits import InputLimits, current_limits
    from diffalg_backends import use

    def call():
        print("out")
        print("err", file=sys.stderr)
        report("task", 1, 1, size=7)
        return os.getpid(), get_backend().name, current_limits().nesting

    heard = []
    with use("python"), InputLimits(nesting=77).applied():
        pid, *settings = within_limits(call, timeout=1e6, progress=lambda p: heard.append((p, threading.get_ident())))
    assert pid != os.getpid() and settings == ["python", 77]
    assert heard == [(("task", 1, 1, {"size": 7}), threading.get_ident())]
    assert capsys.readouterr() == ("out\n", "err\n")


def test_errors_cross_as_they_are():
    with pytest.raises(NotAChainError) as caught:
        System.read(PDE).as_chain(timeout=1e6)
    assert caught.value.condition == "triangular"
    with pytest.raises(ZeroDivisionError):
        within_limits(lambda: 1 / 0, timeout=1e6)
    with pytest.raises(InputError, match="must pickle"):
        within_limits(threading.Lock, timeout=1e6)


def test_the_time_limit_holds_inside_one_resultant(long_resultant, tmp_path, is_gone):
    timeout = 0.5
    while not (tmp_path / "pid").exists():  # Until the machine gets as far as the resultant.
        with pytest.raises(LimitError, match=f"time limit of {timeout:g} s") as caught:
            within_limits(long_resultant, tmp_path / "pid", timeout=timeout)
        timeout *= 2
    assert caught.value.partial is None and is_gone(int((tmp_path / "pid").read_text()))


def test_ctrl_c_interrupts_a_long_resultant(long_resultant, tmp_path, wait_for, is_gone):
    mark = tmp_path / "pid"

    def call():
        with gathering(tuple):
            hand_over("first")
            return long_resultant(mark)

    def press():
        wait_for(mark.exists)
        time.sleep(0.1)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        within_limits(call, timeout=1e6)
    assert caught.value.partial == ("first",) and is_gone(int(mark.read_text()))


@linux_only
@pytest.mark.parametrize("where", ["flint", "python"])
def test_exhausting_the_memory_cap_keeps_what_was_finished(where):
    def call():
        import flint

        with gathering(list):
            hand_over("dropped")
            checkpoint(lambda: "order 4", force=True)
            with gathering(list):
                hand_over("a step of another call")
            hand_over("more")
            return flint.fmpz_poly([3, 5]) ** 200_000 if where == "flint" else bytearray(2**30)

    with pytest.raises(LimitError, match="memory limit of 200 MiB") as caught:
        within_limits(call, memory="200M", timeout=1e6)
    assert caught.value.partial == ["order 4", "more"]


@linux_only
def test_a_cap_too_low_to_start_is_a_limit_too():
    with pytest.raises(LimitError, match="memory limit"):
        System.read(PDE).decompose(memory="1M")


def test_a_killed_worker():
    with pytest.raises(LimitError, match="the worker died"):
        within_limits(lambda: os.kill(os.getpid(), signal.SIGKILL), timeout=1e6)


def test_the_chains_found_come_back_marked_and_are_not_believed(easy_then_endless):
    system = System.parse(easy_then_endless)
    stop = stop_when(lambda progress: progress.details.get("chains"), LimitError("enough"))
    with pytest.warns(IncompleteWarning, match="enough"):
        found = system.decompose(timeout=1e6, progress=stop)
    assert not found.complete and "incomplete" in repr(found) and "incomplete" in found._repr_latex_()
    assert list(found) == [next(system.iter_chains())] != found
    assert system.has_solution()
    # On that chain w = 1, but not on the other.
    with pytest.raises(LimitError, match="enough"):
        system.normal_form("w", timeout=1e6, progress=stop)
    # The question goes straight to the other case, and so never finds a chain.
    stop = stop_when(lambda progress: progress.task == "rankings tried", LimitError("enough"))
    with pytest.raises(LimitError, match="enough"):
        system.implies("w = 1", timeout=1e6, progress=stop)


def test_a_series_comes_back_to_the_order_reached():
    system = System.parse("y' = 1 + y^2\ninitial: y(0) = 0")
    stop = stop_when(lambda progress: progress.task.startswith("series") and progress.done > 60, LimitError("enough"))
    with pytest.warns(IncompleteWarning):
        found = system.series(10**6, timeout=1e6, progress=stop)
    [solution] = found
    assert not found.complete and found.system is system and solution.order < 10**6
    assert solution["y"] == system.series(solution.order)[0]["y"]


def test_the_methods_of_a_chain_can_be_limited():
    [chain] = System.parse("y' = y^2 + t*y + t^3").decompose()
    assert within_limits(chain.normal_form, "y''", timeout=1e6) == chain.normal_form("y''")
    with pytest.raises(LimitError, match="time limit"):
        within_limits(chain.normal_form, "y" + "'" * 5000, timeout=0.3)


@linux_only
def test_a_script_needs_no_guard_and_its_death_ends_its_workers(tmp_path, wait_for, is_gone):
    (tmp_path / "script.py").write_text(
        "import multiprocessing, os\n"
        "from diffalg import within_limits\n"
        "from diffalg.execution.tasks import map_parts\n"
        "multiprocessing.set_start_method('spawn')\n"
        "print('started', flush=True)\n"
        "def forever(part):\n"
        "    open(f'{os.getpid()}.pid', 'w').close()\n"
        "    return sum(range(10**15))\n"
        "def whole():\n"
        "    open(f'{os.getpid()}.pid', 'w').close()\n"
        "    return list(map_parts(forever, [1, 2]))\n"
        "within_limits(whole, timeout=1e6, jobs=2)\n"
    )
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, stdout=subprocess.PIPE) as script:
        try:
            wait_for(lambda: len(list(tmp_path.glob("*.pid"))) == 3)
        finally:
            script.kill()
        assert script.stdout.read() == b"started\n"
    wait_for(lambda: all(is_gone(int(mark.stem)) for mark in tmp_path.glob("*.pid")))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"timeout": 0}, "positive"),
        ({"timeout": float("nan")}, "positive"),
        ({"timeout": "5"}, "positive"),
        ({"memory": "much"}, "500M"),
        ({"memory": -1}, "500M"),
        ({"jobs": 0}, "processes"),
        ({"jobs": True}, "processes"),
        ({"executor": 2}, "Executor"),
        ({"progress": "yes"}, "function"),
        ({"timout": 1}, "'timout'"),
        ({"essential": True, "general": True}, "not both"),
    ],
)
def test_wrong_options(options, cause):
    with pytest.raises(InputError, match=cause):
        System.read(PDE).decompose(**options)


def test_slow_reading_does_not_make_a_short_computation_copy_its_answer(monkeypatch):
    from diffalg.execution import worker

    sent, clock = [], [0]
    monkeypatch.setattr(worker, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    reporter = worker._Reporter(SimpleNamespace(send=lambda kind, *_: sent.append(kind)), worker.Job(b"", keeps=True))
    clock[0] = 5
    reporter.begin(list)
    reporter.add("early")
    assert sent == ["begin"]
    clock[0] = 10
    reporter.add("late")
    assert sent == ["begin", "assembler", "add", "add"]
