"""The rule by which benchmarks/faults/planted_faults.py plants its faults."""

from faults.fault_sites import faults_in

SOURCE = """
def give(force, rim, density):
    if force * 2 > rim:
        raise ValueError(f"{force - rim}")
    cells = round(4 * density)
    return (-force) * rim / 3 + [1, 2, 3][force * 1]  # µm
"""


def test_each_fault_changes_one_piece_of_arithmetic_that_reaches_the_result(tmp_path):
    (tmp_path / "fem_check").mkdir()
    (tmp_path / "fem_check" / "part.py").write_text(SOURCE, "utf-8")
    found = []
    for fault in faults_in(tmp_path, "fem_check"):
        names = {}
        exec(fault.planted_in(SOURCE.encode()), names)
        found.append((fault.kind, names["give"](1, 30, 0.5)))
    assert sorted(found) == [("factor", -18), ("sign", -12), ("sign", 12), ("term", -10)]
