"""A small gearbox, and ways to solve it that cost less than a whole run."""

from fem_check.fe.workers import Workers
from fem_check.kinds.gearbox.summary import Cycle
from fem_check.models.gearbox.cycle import Grid, States, roll
from fem_check.models.gearbox.model import GearboxModel
from fem_check.models.gearbox.reading import read
from fem_check.results.refinement import LOWEST_ORDER, Discretisation
from fem_check.workflows.loading import load

STEEL = {"youngs_modulus": 200000, "poissons_ratio": 0.28}
GEARS = ("sun", "planet", "ring")


def changed(case, **tables):
    """The case with these tables merged into its own, at any depth. None removes a key."""
    merged = dict(case)
    for name, new in tables.items():
        merged[name] = changed(case.get(name, {}), **new) if isinstance(new, dict) else new
    return {name: value for name, value in merged.items() if value is not None}


def stage(sun=22, planet=17, count=3, flat=True, /, **tables):
    case = {
        "kind": "gearbox",
        "material": STEEL,
        "gears": {"module": 2.5, "face_width": 20, "pressure_angle": 22},
        "sun": {"teeth": sun},
        "planet": {"teeth": planet, "count": count},
        "ring": {"teeth": sun + 2 * planet},
        "load": {"tangential_force": 4000},
        "model": {"dimensions": 2 if flat else 3},
    }
    return changed(case, **tables)


def on_all_flanks(**form):
    return dict.fromkeys(GEARS, form)


def model_of(case, density=1.0, order=LOWEST_ORDER, **options):
    """In 2D, by default, the model of a draft."""
    study = load(case)
    grade = Discretisation(1.0, order) if study.case.flat else None
    return GearboxModel(study.box, study.case.theory, density, grade=grade, **options)


def reading_at(model, advance=0.3):
    return read(model, model.solved(advance))


def cycle_of(model, grid=None):
    """The model over its period, by default searched as a draft is."""
    with Workers(model) as workers:
        return Cycle(roll(States(workers), grid or Grid.chosen(model.period, 1.0)), model.spans, 0.0)
