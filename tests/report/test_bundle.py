"""The report's tables, figures, views, stored fields and opening answer."""

import dataclasses
import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import pyvista
from matplotlib import font_manager
from matplotlib.image import imread
from PIL import Image
from rich.cells import cell_len
from rich.console import Console

from fem_check import read_result, verify
from fem_check.fe.core.stress import principal, von_mises
from fem_check.report import answer, figures, html, packing, tables, terminal, views
from fem_check.results.checks import make_checks
from fem_check.results.records import Quantity, ResultData, Table
from fem_check.results.refinement import Refinement
from fem_check.results.study import Reference
from fem_check.workflows import illustration
from fem_check.workflows.loading import load
from fem_check.workflows.result import field_file
from fem_check.workflows.verify import run
from meshes.files.reading import read_mesh
from meshes.mesh import Mesh

HOSTILE = Table("t", "a_b & 100%", ("=x", "<b>"), ("", ".1f"), (("\\input{x} $1 | [a](b)\n#", -1.5),))


def test_labels_are_drawn_in_an_installed_font_that_has_their_characters(built_in):
    if not any(font_manager.get_font(path).get_char_index(ord("齿")) for path in font_manager.findSystemFonts()):
        pytest.skip("no Chinese font is installed")

    def drawn(label):
        row = {"quantity": "edge_deflection", "reference": 60, "model": label}
        result = verify(built_in("shell-free"), quality="draft", checks=[row])
        return next(images for name, _, images in figures.render(result) if name == "discrepancy")["discrepancy.png"]

    assert figures.fallback_families("Иванов µm") == []
    assert drawn("齿") != drawn("轮")  # two boxes would be alike


def test_users_text_stays_text_in_every_table_format():
    assert tables.to_csv(HOSTILE).startswith("'=x,<b>")
    assert ",-1.5" in tables.to_csv(HOSTILE)
    assert r"| \\input{x} \$1 \| \[a\](b) \# | -1.5 |" in tables.to_markdown(HOSTILE)
    latex = tables.to_latex(HOSTILE)
    assert r"\textbackslash{}input\{x\} \$1" in latex
    assert r"a\_b \& 100\%" in latex


def test_report_redraws_from_stored_results_without_solving(cli, monkeypatch):
    result = verify("shell", out="out")
    assert read_result("out") == result
    made = {path.name for path in Path("out").iterdir()}
    assert {f"comparison.{end}" for end in ("png", "svg", "pdf")} | {
        "checks.csv",
        "checks-1.md",
        "checks-1.tex",
    } <= made
    page = Path("out/report.html").read_text("utf-8")
    assert page.count("src=") == page.count('src="data:') > 2
    for name in ("report.html", "comparison.pdf", "checks.csv"):
        Path("out", name).unlink()
    monkeypatch.setattr("fem_check.fe.core.assembly.node_pairs", None)
    assert cli("report", "out").status == 0
    assert {path.name for path in Path("out").iterdir()} == made
    assert Path("out/report.html").read_text("utf-8") == page

    Path("out/results.json").write_text('{"schema": 1, "case": {}}')
    assert "damaged" in cli("report", "out").err
    assert cli("report", "nowhere").status == 2


def test_views_show_the_part(tmp_path):
    verify("thick-rim", quality="draft", out=tmp_path)
    if "needs OpenGL" in (tmp_path / "report.html").read_text("utf-8"):
        pytest.skip("there is no OpenGL here")
    for name in views.CAPTIONS:
        assert (imread(tmp_path / name)[..., :3].min(axis=2) < 0.95).mean() > 0.05


def test_a_tall_part_stays_in_the_picture_and_clear_of_the_scale(tmp_path):
    verify("planet-pin", quality="draft", out=tmp_path)
    if not (tmp_path / views.MESH).exists():
        pytest.skip("there is no OpenGL here")
    rows = np.flatnonzero((imread(tmp_path / views.MESH).min(axis=2) < 0.95).any(axis=1))
    assert 10 < rows[0] < 100
    assert 700 < rows[-1] < 790


@pytest.mark.parametrize("fault", ["import os; os._exit(134)", "import time; time.sleep(60)"], ids=["aborts", "hangs"])
def test_without_opengl_the_run_finishes_and_says_what_it_left_out(cli, tmp_path, monkeypatch, fault):
    (tmp_path / "vtkmodules.py").write_text(fault)
    monkeypatch.setattr(views, "TIME_LIMIT", 2)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    ran = cli("verify", "shell", "--quality", "draft", "--out", "out")
    assert ran.status == 0
    assert "needs OpenGL" in ran.err
    assert "picture of the mesh is left out" in Path("out/report.html").read_text("utf-8")
    assert (imread("out/view-stress.png")[100:700, :, :3].min(axis=2) < 0.9).mean() > 0.05
    assert not Path("out/view-mesh.png").exists()
    assert read_result("out").fields["shell"].n_cells > 0


def test_a_run_that_was_stored_without_drawing_or_view_gains_them(cli, unpainted):
    verify("lame", quality="draft", out="out")
    drawing = Path("out", views.DRAWING).read_bytes()
    for name in (views.DRAWING, views.SCENE):
        Path("out", name).unlink()
    assert cli("report", "out").status == 0
    assert Path("out", views.DRAWING).read_bytes() == drawing
    assert 'id="scene"' in Path("out/report.html").read_text("utf-8")


@pytest.fixture(scope="module")
def tube():
    return run(load("shell"), Refinement("draft"), None)


def test_each_row_of_the_discrepancies_has_the_band_of_its_own_tolerance(tube):
    first, second = list({check.quantity: check for check in tube[0].checks}.values())[:2]
    checks = (replace(first, tolerance=0.02), replace(second, tolerance=0.3))
    (band,) = replace(tube[0], checks=checks).figures()["discrepancy"].axes[0].patches
    inside = band.get_path().contains_points([(1, 0), (-1, 0), (29, 1), (-29, 1), (3, 0), (-3, 0), (31, 1)])
    assert inside.tolist() == 4 * [True] + 3 * [False]


def test_later_formats_have_their_labels_where_the_first_had_them(tube):
    name, figure = next(iter(figures.drawn(tube[0]).items()))
    first, again = (figures.saved(name, figure)[f"{name}.png"] for _ in range(2))
    first, again = (np.array(Image.open(io.BytesIO(png))) for png in (first, again))
    assert first.shape[1] == 1260
    assert np.mean(first != again) < 1e-4


def test_fonts_are_embedded_as_truetype(tube):
    pdf = figures.render(tube[0])[1][2]["discrepancy.pdf"]
    assert b"/CIDFontType2" in pdf
    assert b"/Type3" not in pdf


def test_stored_form_of_a_result_is_that_of_its_fields(tube):
    stored = tube[0].to_dict()
    del stored["schema"]
    assert stored == dataclasses.asdict(ResultData(**{name: getattr(tube[0], name) for name in stored}))
    assert stored["provenance"]["meshes"] is not tube[0].provenance["meshes"]


def test_stored_field_is_read_alike_by_three_readers(tube, tmp_path):
    meshio = pytest.importorskip("meshio")
    field = tube[1].fields["shell"].whole()
    (path := tmp_path / "shell.vtu").write_bytes(field_file(field))
    for found in (meshio.read(path).point_data, pyvista.read(path).point_data):
        assert np.allclose(found["stress"], field.stress, rtol=2e-5, atol=1e-30)
        assert np.allclose(found["displacement"], field.displacement, rtol=1e-7, atol=1e-30)
    assert np.array_equal(read_mesh(path).mesh.points, field.mesh.points)


def test_surface_is_closed_at_every_level_of_detail_and_keeps_the_peak(tube):
    (body,) = (illustration.Body.of(*named) for named in tube[1].fields.items())
    nodes = []
    for most in (10**6, 2000, 150):
        still = illustration.still(illustration.show("shell", [[body]], most, mode=False))
        first, second, third = np.moveaxis(still.points[still.triangles], 1, 0)
        volume = (first * np.cross(second, third)).sum() / 6
        assert volume == pytest.approx(np.pi * 400 * 8 * 70, rel=0.02) or most == 150
        assert still.peak.stress == von_mises(body.stress).max()
        nodes.append(len(still.points))
    assert nodes[0] > 2000 >= nodes[1] > 150 >= nodes[2] > 0


def test_surface_has_the_principal_stress_of_the_largest_size():
    stress = np.random.default_rng(1).normal(size=(1, 4, 6))
    square = Mesh(np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]]), {"quad": np.array([[0, 1, 2, 3]])})
    state = illustration.Body("square", square, np.zeros((1, 4, 2)), stress, np.zeros(6)).state(np.arange(4))
    assert state.principal[0] == pytest.approx([max(row, key=abs) for row in principal(stress[0])])


def test_page_stays_under_its_limit_by_linking_its_largest_figures(tube):
    noise = np.random.default_rng(0).bytes
    images = [("large", "Large.", noise(2_000_000)), ("small", "Small.", noise(500_000))]
    page = html.page(tube[0], images, views.Views({views.SCENE: noise(packing.MOST_BYTES)}))
    assert len(page.encode()) < 5e6
    assert 'href="./large.png"' in page and 'alt="small.png"' in page


def test_trusted_formula_holds_for_most_figures_and_its_margin_includes_the_error_bar(tube):
    quantities = {name: Quantity(100.0, 2.0, "MPa", name.upper(), "monotone") for name in "abc"}
    values = {"wide": (105, 96, 150), "narrow": (100, 130, 120), "measured": (100, 100, 100)}
    references = [Reference(m, name, v) for m, row in values.items() for name, v in zip("abc", row, strict=True)]
    checks = make_checks(load("shell").case, references, quantities, 0.1)[0]
    assert answer.trust(replace(tube[0], quantities=quantities, checks=checks)) == [
        "Trust wide to ±7.2% for: A; B.",  # 105 / 98
        "Use FE, as no formula is shown to hold, for: C (nearest: narrow, +20.0%).",
    ]


def test_failed_strength_checks_are_named(tube):
    quantities = {
        "sun_root_stress": Quantity(-900.0, None, "MPa", "Sun"),
        "sun_flank_pressure": Quantity(1500.0, None, "MPa", "Flank"),
        "fatigue_safety_factor": Quantity(0.8, None, "", "Fatigue"),
    }
    weak, strong = (
        answer.strength_failures(replace(tube[0], case={"material": {"yield_strength": limit}}, quantities=quantities))
        for limit in (850, 950)
    )
    assert [line.split()[0] for line in weak] == ["Sun,", "Fatigue"]
    assert strong == weak[1:]


@pytest.mark.parametrize("width", [40, 80, 200])
def test_answer_fits_one_screen_however_much_there_is_to_say(raba_result, width):
    crowded = replace(raba_result, warnings=("A long warning, 歯車. " * 12,) * 20)
    for result in (raba_result, crowded):
        screen = Console(file=io.StringIO(), width=width)
        terminal.show_brief(screen, result)
        lines = screen.file.getvalue().splitlines()
        assert len(lines) <= 43
        assert max(map(cell_len, lines)) <= width
        text = " ".join(" ".join(lines).split())
        assert "Trust corrected to" in text and "Strength:" in text and "Warning:" in text
    assert "more lines with --full" in text
