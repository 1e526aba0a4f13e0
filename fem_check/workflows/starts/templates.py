"""The kinds that `fem-check new` has a template for."""

from fem_check.case import catalogue
from fem_check.workflows.starts.draft import template

__all__ = ["KINDS", "template"]
KINDS = tuple(catalogue.declarations())
