"""Settings for the processes that are ours alone. The Python API changes none of them."""

import gc
import os


def tune_process() -> None:
    # Trees and charts are large and hold few cycles, so frequent looks only add long pauses.
    gc.freeze()
    gc.set_threshold(20_000, 50, 1000)
    # Importing numpy would otherwise start a thread for each core, and nothing here needs them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
