"""The catalogue of kinds."""

import sys
from concurrent.futures import ThreadPoolExecutor

from fem_check.case import catalogue
from fem_check.workflows.loading import study_type


def test_kinds_are_described_by_their_docstrings_in_any_thread():
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: catalogue.kinds(), range(8)))
    for kind in found[0]:
        summary = sys.modules[".".join(study_type(kind).__module__.split(".")[:3])].__doc__.partition("\n")[0]
        assert {kinds[kind] for kinds in found} == {summary}
