"""Process-wide settings for the command line, the server and their worker processes.

The Python API runs in its caller's process, and so applies none of these settings.
"""

import atexit
import gc
import os
import sys
import time
from contextlib import suppress
from threading import Thread
from typing import BinaryIO

# Constants from the C headers of glibc and Linux.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_PR_SET_PDEATHSIG, _SIGKILL = 1, 9

_MAX_MMAP_THRESHOLD = 32 * 1024**2
_MAX_KEPT_BYTES = 256 * 1024**2

PARENT_POLL_SECONDS = 1.0
"""How often a process looks whether the process that it serves is still running."""

_YOUNG_GC_THRESHOLDS = (20_000, 50)
"""With these, the two young generations are collected once for each million new objects."""


def tune_process() -> None:
    """Make garbage collection less frequent, and keep numpy from starting a thread pool."""
    # Syntax trees and parse charts are large and have few reference cycles, so frequent collections
    # would only add long pauses.
    gc.freeze()
    gc.set_threshold(*_YOUNG_GC_THRESHOLDS, 1000)
    # The last collection would free a large grammar object by object, which can take seconds.
    atexit.register(gc.freeze)
    # Importing numpy would otherwise start a thread for each core, and nothing here needs them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def tune_for_long_session() -> None:
    """Let the garbage collector reach old objects again, which after `tune_process` it never does.

    A compiled grammar has reference cycles. A process that compiles one after each edit would
    otherwise keep every version that was alive when the young generations were collected.
    """
    gc.set_threshold(*_YOUNG_GC_THRESHOLDS, 1)


def tune_threads() -> None:
    """Reduce the latency and memory use of a process that runs long work on several threads.

    Call this before any thread is started.
    """
    # A request is handed from thread to thread several times. With the default switch interval,
    # each handover waits 5 ms for the interpreter lock while a file is being checked.
    sys.setswitchinterval(0.0005)
    # By default glibc gives each thread its own malloc arena, and each arena would retain a few
    # copies of a large text. Make all threads share one arena.
    _call_libc("mallopt", _M_ARENA_MAX, 1)


def keep_freed_memory() -> None:
    """Make glibc reuse the memory of large arrays, for a process that runs a corpus and exits.

    By default it returns that memory to the system after each block of a text. Getting it back for
    the next block costs a page fault for every 4 KB, which can take a sixth of the time.
    """
    _call_libc("mallopt", _M_MMAP_THRESHOLD, _MAX_MMAP_THRESHOLD)
    _call_libc("mallopt", _M_TRIM_THRESHOLD, _MAX_KEPT_BYTES)


def take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Return private copies of standard input and output, for a protocol's messages.

    Standard input then reads nothing, and standard output goes to standard error, so that no
    library can disturb the messages. On Windows this also prevents a deadlock: loading a native
    module such as numpy queries standard input, and so waits for any thread that is reading it.
    """
    reader, writer = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as null:  # noqa: PTH123 - it is a device
        os.dup2(null.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return reader, writer


def exit_with_parent(process_id: int | None = None) -> None:
    """Make this worker process exit when the one that started it does, even if that is killed.

    A process that `multiprocessing` did not start must be given its parent's id, because on Windows
    a launcher may stand between the two.
    """
    # On Linux, ask the kernel to kill this process when its parent dies, since nothing else can end
    # a process that is stuck in native code. The thread below covers the other systems.
    _call_libc("prctl", _PR_SET_PDEATHSIG, _SIGKILL)
    if process_id is None:
        from multiprocessing import parent_process

        parent = parent_process()
        process_id = parent.pid if parent and parent.pid else os.getppid()

    def wait_for_parent() -> None:
        while is_running(process_id):
            time.sleep(PARENT_POLL_SECONDS)
        os._exit(1)

    Thread(target=wait_for_parent, daemon=True).start()


def is_running(process_id: int) -> bool:
    """Return whether a process with this id is running, and this user has access to it."""
    try:
        if sys.platform == "win32":  # There, `os.kill` with the signal 0 would send Ctrl-C.
            import _winapi

            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, process_id)
            try:
                return _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT
            finally:
                _winapi.CloseHandle(handle)
        os.kill(process_id, 0)
    except (OSError, OverflowError):
        return False
    return True


def _call_libc(function: str, *arguments: int) -> None:
    """Call a function of the C library on Linux, if it exists. Do nothing on other systems."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError, OSError):
            getattr(ctypes.CDLL(None), function)(*arguments)
