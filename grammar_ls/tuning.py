"""Settings for the processes that are ours alone. The Python API changes none of them."""

import gc
import os
import sys
from contextlib import suppress

_M_ARENA_MAX = -8


def tune_process() -> None:
    # Trees and charts are large and hold few cycles, so frequent looks only add long pauses.
    gc.freeze()
    gc.set_threshold(20_000, 50, 1000)
    # Importing numpy would otherwise start a thread for each core, and nothing here needs them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def tune_threads() -> None:
    """For a process whose threads take turns at long work. Call it before any is started."""
    # A request passes between threads several times, and by default waits 5 ms each time that a
    # check is running.
    sys.setswitchinterval(0.0005)
    # glibc gives each thread a heap of its own, and each would keep a few copies of a large text.
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
