"""One module or package a case kind. Those that start with an underscore are shared helpers."""
