"""Why a sentence is rejected, and what else the rules accept."""
