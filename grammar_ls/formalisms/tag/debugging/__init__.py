"""Why a sentence is accepted or rejected, and which others there are."""
