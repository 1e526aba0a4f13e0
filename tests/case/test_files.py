"""Reading case files: encodings, bad input and advice."""

import pytest

from fem_check import InputError
from fem_check.case import catalogue
from fem_check.workflows.loading import load


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("face_width", "face_with", "ring.face_with: unknown key; did you mean 'face_width'"),
        ("[spline]", "[splines]", "did you mean 'spline'"),
        ("210000", "210", 'material.youngs_modulus: 210 looks like GPa.*"210 GPa"'),
        ("210000", "2.1e11", "looks like Pa"),
        ("ratio = 0.3", "ratio = 0.5", "material.poissons_ratio"),
        ("ratio = 0.3", "ratio = 0.3\ndensity = 7800", "material.density.*kg/m"),
        ("module = 3.25", "module = nan", "ring.module: must be finite"),
        ("module = 3.25", "module = -3.25", "ring.module: must be a positive"),
        ("module = 3.25", "module = 3.25\nModule = 3", "given twice"),
        ("teeth = 64", "teeth = 64.5", "ring.teeth: must be a whole number"),
        ("[0, 60]", "[0]", r"planets.span\[2\]: is missing"),
        ("ring-gear", "ringgear", "kind.*did you mean 'ring-gear'"),
        ("schema = 1", "schema = 2", "schema"),
        ("teeth = 64", "teeth = = 64", "not valid TOML.*line"),
    ],
)
def test_bad_input_names_field_and_cause(edited, old, new, message):
    with pytest.raises(InputError, match=message):
        load(edited("raba", {old: new}))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_marked_encodings_line_ends_and_letter_case(edited, encoding):
    path = edited("raba", {'Raba 118/76"': 'Эпицикл"'})
    expected = load(path).case
    text = path.read_text("utf-8").replace("\n", "\r\n").replace("[ring]", "[Ring]").replace("teeth =", "TEETH =")
    path.write_bytes(text.encode(encoding))
    assert load(path).case == expected
    assert expected.name == "Эпицикл"


def test_choices_match_in_any_letter_case(edited):
    expected = load(edited("shell-free")).case
    assert load(edited("shell-free", {'"shell"': '"Shell"', '"free"': '" FREE"'})).case == expected


def test_unmarked_code_page_is_not_guessed(edited):
    path = edited("raba", {'Raba 118/76"': 'Эпицикл"'})
    path.write_bytes(path.read_text("utf-8").encode("cp1251"))
    with pytest.raises(InputError, match="line 5 is not UTF-8"):
        load(path)


@pytest.mark.parametrize(("encoding", "comment"), [("cp1251", "Эпицикл"), ("cp1252", "25°17'"), ("cp932", "表示")])
def test_comments_may_be_in_any_code_page(edited, encoding, comment):
    path = edited("shell-free")
    expected = load(path).case
    path.write_bytes(path.read_text("utf-8").replace("[shell]", f"[shell] # {comment}").encode(encoding, "replace"))
    assert load(path).case == expected


@pytest.mark.parametrize(("pasted", "name"), [("kind =\xa0", "NO-BREAK SPACE"), ("kind = “", "LEFT DOUBLE QUOTATION")])
def test_pasted_character_is_named(edited, pasted, name):
    with pytest.raises(InputError, match=name):
        load(edited("shell-free", {"kind = ": pasted}))


@pytest.mark.parametrize("name", catalogue.built_in_cases())
def test_resolved_case_reads_back(name):
    case = load(name).case
    assert load(case.resolved()).case == case


def test_soft_material_survives_being_resolved(raba):
    raba["material"]["youngs_modulus"] = "200 MPa"
    assert load(load(raba).case.resolved()).case.material.youngs_modulus == 200


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("thickness = 8.5 mm # wall", 'thickness = "8.5 mm"'),
        ("thickness = 20°", 'thickness = "20°"'),
        ('thickness = 5/16"', "thickness = '5/16\"'"),
        ("thickness = [0, 60 mm]", '"60 mm"'),
        ("thickness = 8,5", "thickness = 8.5"),
        ("thickness = 1,200", "thickness = 1200 or 1.2"),
        ("thickness = thin", 'thickness = "thin"'),
        ("thickness = " + "[" * 5000, "too deep"),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_not_toml_gets_advice(edited, line, advice):
    with pytest.raises(InputError) as refusal:
        load(edited("shell-free", {"thickness = 8": line}))
    assert advice in str(refusal.value)
