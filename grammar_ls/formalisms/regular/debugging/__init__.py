"""Why a regular grammar accepts an input or not, what it accepts, and how two differ."""
