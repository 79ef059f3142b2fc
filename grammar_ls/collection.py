"""How often Python looks for cycles of garbage, in the processes that are ours alone."""

import gc


def collect_rarely() -> None:
    """Trees and charts are large and hold few cycles, so frequent looks only add long pauses."""
    gc.freeze()
    gc.set_threshold(20_000, 50, 1000)
