"""Why a sentence fails, and what else a grammar accepts."""
