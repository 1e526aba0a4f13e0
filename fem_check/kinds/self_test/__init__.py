"""The FE engine against exact and published answers."""

from fem_check.case.catalogue import Kind

KIND = Kind(template='problem = "lame" # example\n', order=21, has_formulas=False)
