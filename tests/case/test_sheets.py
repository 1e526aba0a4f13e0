"""Tables for `compare` and `sweep --designs`, as text and as workbooks."""

import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest

from fem_check import InputError, Sweep
from fem_check.workflows.compare import read_outside
from fem_check.workflows.loading import load
from fem_check.workflows.sweeps.designs import read_designs


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return tmp_path / "table.csv"

    return save


@pytest.fixture
def workbook(tmp_path):
    def save(rows, change=lambda sheet: None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        change(book.active)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def compared(path, case="raba"):
    return read_outside(load(case), path)


def designs(path, case="shell-free"):
    return read_designs(path, load(case).case)


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in parts.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))


def test_gauges_may_be_named_by_number_sign(saved):
    outside = compared(saved("name,angle,strain_tt\n#1,4,640\n#2,60,-180\nA,30,-100\n"))
    assert list(outside.values.values()) == [640, -180, -100]
    assert not outside.notes


def test_all_that_is_left_out_is_named(saved):
    text = "Rig 3\nname,Tuesday\nname,angle,strain_tt,operator\nA,4,640,Li\n# B,9,1\nC,30,,Li\n"
    outside = compared(saved(text + "name,angle,strain_tt,operator\n# 2 runs, both cold\n"))
    assert list(outside.values.values()) == [640]
    for words in ("line 1 ('Rig 3')", "line 2", "line 5", "line 6", "line 7", "line 8", "'operator'"):
        assert words in " ".join(outside.notes)


@pytest.mark.parametrize(
    "text",
    [
        "sep=|\nangle|z|strain_tt\n4|5|640\n",
        '"sep=;"\r\nangle;z;strain_tt\r\n4;5,0;640\r\n',
        "# angle,z,strain_tt\n4,5,640\n",
        ",angle,z,strain_tt\n0,4,5,640\n",
        "#,angle,z,strain_tt\n1,4,5,640\n",
        "angle_deg,z in cm,Strain tt / mm/m\n4,0.5,0.64\n",
        "angle,z,strain_tt\n[°],cm,mm/m\n4,0.5,0.64\n",
        "angle [град];z [мм];strain_tt [µε]\n4;5;640\n",
    ],
)
def test_layouts(saved, text):
    outside = compared(saved(text))
    assert outside.values == pytest.approx({"strain_tt[1]": 640})
    assert outside.places["strain_tt[1]"] == pytest.approx({"angle": 4, "z": 5})


@pytest.mark.parametrize(
    ("encoding", "unit"),
    [("cp1252", "µm"), ("cp1251", "мкм"), ("gbk", "μm"), ("cp932", "μm"), ("cp850", "µm"), ("utf-16-le", "µm")],
)
def test_code_pages(saved, encoding, unit):
    outside = compared(saved(f"quantity;value;unit\r\nedge_deflection;66,25;{unit}\r\n", encoding), "shell-free")
    assert outside.values == pytest.approx({"edge_deflection": 66.25})
    assert (encoding in " ".join(outside.notes)) == (not encoding.startswith("utf"))


def test_a_unit_may_be_given_twice_only_if_it_is_the_same(saved):
    text = "quantity;value [MPa];unit\nouter_hoop_peak;150;"
    assert compared(saved(text + "N/mm²")).values == pytest.approx({"outer_hoop_peak": 150})
    with pytest.raises(InputError, match=r"line 2, column 'value': has two units: MPa, and ksi"):
        compared(saved(text + "ksi"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("angle,radius,stress_tt\n0,120,1\n", "did you mean 'r'"),
        ("angle,z position,stress_tt\n0,5,1\n", "did you mean 'z'"),
        ("angle,stress_tt,stres_rr\n0,1,1\n", "did you mean 'stress_rr'"),
        ("angle,stress_tt,unit\n0,1,ksi\n", "holds units"),
        ("quantity,value,units\nouter_hoop_peak,1,ksi\n", "did you mean 'unit'"),
        ("quantity,value,Einheit\nouter_hoop_peak,1,ksi\n", "holds units"),
        ("angle,stress_tt\n#N/A,1\n0,1\n", "line 2, column 'angle'"),
        ('angle,stress_tt,note\n0,1,"\n5,2,"\n', "quotation mark"),
        ("angle,stress_tt,note\n0,1,5,\n", "decimal comma"),
    ],
)
def test_what_might_change_a_result_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        compared(saved(text))


def test_compare_reports_a_column_of_remarks(cli):
    Path("a.csv").write_text("quantity,value,unit,remarks\nedge_deflection,66,um,rig 2\n")
    result = cli("compare", "shell-free", "a.csv", "--quality", "draft", "--json").json()
    assert result["checks"][0]["reference"] == pytest.approx(66)
    assert any("'remarks'" in warning for warning in result["warnings"])


def test_sweep_reports_a_column_of_remarks(cli):
    Path("a.csv").write_text("shell.thickness,remarks\n8,first try\n10,thicker\n")
    run = cli("sweep", "shell-free", "--designs", "a.csv", "--out", "out", "--quality", "draft", "--jobs", 1)
    assert "2 solved" in run.out
    assert "'remarks'" in run.err
    assert "'remarks'" in Sweep(Path("out")).warnings[0]


@pytest.mark.parametrize("heading", ["thickness", "Shell thickness", "wall thickness", "tolerence", "shel.thickness"])
def test_a_near_miss_of_a_key_is_refused(cli, heading):
    Path("a.csv").write_text(f"shell.length,{heading}\n70,8\n")
    run = cli("sweep", "shell-free", "--designs", "a.csv", "--out", "out")
    assert (run.status, "did you mean" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("delimiter", "cells", "values"),
    [
        (";", ("13.090", "244,5"), [13090, 244.5]),
        (";", ("1 200,5", "8"), [1200.5, 8]),
        (";", ("1,250", "8"), [1.25, 8]),
        (";", ("13.090", "244.5"), [13.09, 244.5]),
        (",", ("13.090", "8"), [13.09, 8]),
        (",", ('"13,090"', "244.5"), [13090, 244.5]),
        ("\t", ("13,090", "244,5"), [13.09, 244.5]),
        ("\t", ("13.090 mm", "1.000.000"), ["13090 mm", 1000000]),
    ],
)
def test_the_whole_table_settles_the_decimal_mark(saved, delimiter, cells, values):
    (design,) = designs(saved(f"shell.length{delimiter}shell.thickness\n{delimiter.join(cells)}\n"))
    assert list(design.values()) == values


@pytest.mark.parametrize(
    "text",
    [
        "shell.length;shell.thickness\n13.090;8\n",
        "shell.length;name\n13.090;1,5\n",
        'shell.length,shell.thickness\n"13,090",8\n',
        "shell.length\n13,090\n",
        "shell.length;shell.thickness\n1,250;8.5\n70;8,5\n",
    ],
)
def test_a_mark_that_nothing_settles_is_refused(saved, text):
    with pytest.raises(InputError, match=r"line 2, column 'shell\.length'.*decimals or thousands"):
        designs(saved(text))


def test_totals_rules_and_dashes_are_no_designs(saved):
    plan = designs(saved("name,shell.length\n-,-\na,1\nb,3\n-----\nTotal,4\nMean,2\n"))
    assert [design["name"] for design in plan] == ["a", "b", "Mean"]
    for line in (2, 5, 6, 7):
        assert f"line {line}" in " ".join(plan.warnings)


def test_quantities_may_say_where_they_were_read(saved):
    outside = compared(saved("x,y,z,quantity,value\n1,2,3,outer_hoop_peak,150\n"))
    assert outside.values == {"outer_hoop_peak": 150}
    assert "'x', 'y', 'z'" in outside.notes[0]


def test_too_many_rows_are_refused(saved):
    with pytest.raises(InputError, match="more than 1,000,000 rows"):
        designs(saved("shell.length\n" + "1\n" * 1_000_001))


def test_workbook_numbers_are_exact_and_its_formats_count(workbook):
    def dress(sheet):
        sheet["C3"].number_format = "0.0%"
        sheet["A4"].number_format = '0.0 "in"'
        sheet.merge_cells("B3:B4")
        sheet.row_dimensions[4].hidden = True
        sheet["XFD1048576"].number_format = "0.0"

    rows = [["Variants"], ["shell.length", "shell.thickness", "tolerance"], [13.125, "8,5", 0.05], [2]]
    plan = designs(workbook(rows, dress))
    assert list(plan) == [
        {"shell.length": 13.125, "shell.thickness": 8.5, "tolerance": "5 %"},
        {"shell.length": "2 in", "shell.thickness": 8.5},
    ]
    assert "hidden or filtered rows were read like the others: 4" in plan.warnings[0]


def test_sheets_are_chosen_or_named(workbook):
    def add(*rows):
        def change(sheet):
            other = sheet.parent.create_sheet("Run 2", 0)
            for row in rows:
                other.append(row)

        return change

    first = [["angle", "stress_tt"], [0, 67]]
    outside = compared(workbook(first, add(["Name", "Rig 3"])))
    assert (outside.values, "'Run 2'" in outside.notes[0]) == ({"stress_tt[1]": 67}, True)
    path = workbook(first, add(["angle", "stress_tt"], [0, 70]))
    with pytest.raises(InputError, match="choose one"):
        compared(path)
    assert compared(Path(f"{path}#run 2")).values == {"stress_tt[1]": 70}


@pytest.mark.parametrize(
    ("value", "message"),
    [("=2*35", "formula without a stored result"), (datetime.date(2024, 5, 8), "is a date"), ("#REF!", "error #REF!")],
)
def test_workbook_cells_that_hold_no_value(workbook, value, message):
    with pytest.raises(InputError, match=f"sheet 'Sheet', line 2, column 'shell.length': .*{message}"):
        designs(workbook([["shell.length", "shell.thickness"], [value, 8]]))


def test_a_formula_gives_its_stored_result_but_not_a_placeholder(workbook):
    path = workbook([["shell.length"], ["=2*35"]])
    with zipfile.ZipFile(path) as archive:
        empty = b"<v />" if b"<v />" in archive.read("xl/worksheets/sheet1.xml") else b"<v></v>"
    rewrite(path, empty, b"<v>70</v>")
    assert list(designs(path)) == [{"shell.length": 70}]
    rewrite(path, b"<v>70</v>", b"<v>0</v>")
    with pytest.raises(InputError, match="without a stored result"):
        designs(path)


@pytest.mark.parametrize(
    ("old", "new", "copies", "message"),
    [
        (b"<sheetData>", b" ", 51_000_000, "over the limit of 50 MB"),
        (b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="B1:XFD1048576"/></mergeCells>', 1, "merged cells"),
        (b"</sheetData>", b"<", 1, "is damaged"),
    ],
)
def test_oversize_or_damaged_workbooks(workbook, old, new, copies, message):
    path = workbook([["shell.length"], [70]])
    rewrite(path, old, new * copies)
    with pytest.raises(InputError, match=message):
        designs(path)
