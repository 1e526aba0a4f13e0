"""Parts, cases and helpers that several test modules share."""
