"""One folder for each case kind, laid out as docs/architecture.md says. No kind imports another."""
