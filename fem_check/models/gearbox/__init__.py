"""The FE model of a whole planetary stage in loaded contact."""
