"""A pool of workers on a Dask cluster, which runs the inputs of `run --scheduler`.

If a worker is lost, Dask gives its tasks to another worker.
"""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial

from grammar_ls.engine.parallel import GrammarSpec, WorkerPool
from grammar_ls.errors import LimitError, UnsupportedError, UsageError

CONNECT_TIMEOUT_SECONDS = 10


@contextmanager
def cluster_pool(spec: GrammarSpec, address: str, timeout: float) -> Iterator[WorkerPool]:
    """Connect to the Dask scheduler at an address, and yield its workers as a pool.

    It waits up to `timeout` seconds for the first worker, or without limit if that is 0.
    """
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        message = "--scheduler needs Dask; install it with: pip install 'grammar-ls[dask]'"
        raise UnsupportedError(message) from None

    try:
        client = Client(
            address, timeout=min(timeout or CONNECT_TIMEOUT_SECONDS, CONNECT_TIMEOUT_SECONDS)
        )
    except (OSError, ValueError) as error:
        raise UsageError(f"{address}: no Dask scheduler answers there: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=timeout or None)
        except TimeoutError:
            raise LimitError(f"{address}: the cluster got no worker in {timeout:g} s") from None
        try:
            size = sum(client.nthreads().values())
            yield WorkerPool(spec, partial(client.submit, pure=False), max(size, 2), notes={})
        except KilledWorker:
            cause = "one input crashed every worker that ran it, perhaps for lack of memory"
            raise LimitError(f"{address}: {cause}") from None
        except (CancelledError, CommClosedError):
            raise LimitError(f"{address}: the connection to the scheduler was lost") from None
