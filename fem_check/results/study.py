"""What a kind of case provides. Each kind's `study.py` names its subclass of `Study` as `STUDY`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Generic, Protocol, TypeVar

import numpy as np

from analytic.parts.gears.fitting import Choice, Fitted
from fem_check.case.schema import Case, CheckRow
from fem_check.errors import InputError
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import Field, SolvedField
from fem_check.fe.core.placed import Placed
from fem_check.fe.core.static import StaticModel
from fem_check.results.gauges import Gauge, Gauges
from fem_check.results.records import Plot, Quantity, Table
from fem_check.results.refinement import Refinement, Spec
from meshes.generate.size import Size
from meshes.mesh import Mesh

C = TypeVar("C", bound=Case)
T = TypeVar("T")


@dataclass(frozen=True)
class Reference:
    """A formula's prediction of a quantity. `if_missed` explains a miss, and is shown only then."""

    model: str
    quantity: str
    value: float
    source: str = ""
    scale: float | None = None
    tolerance: float | None = None
    if_missed: str = ""
    group: str = ""
    id: str = ""
    """Of its check, where that is not `model:quantity`."""


@dataclass(frozen=True)
class Findings:
    """What a study's run returns, before its references are judged."""

    quantities: Mapping[str, Quantity]
    references: Sequence[Reference] = ()
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = ()
    fields: Mapping[str, SolvedField] = field(default_factory=dict)
    headline: Sequence[str] = ()
    unjudged: Sequence[Reference] = ()
    """Formulas that get no verdict in this case. A baseline still holds their values."""
    rolled: Callable[[], Sequence[Mapping[str, Placed]]] | None = None
    """Computes the fields of an assembly's bodies at even steps through its cycle, for the report's view."""


class Meshed(Protocol):
    """A body, or several bodies that are exported together."""

    @property
    def mesh(self) -> Mesh: ...


class Study(ABC, Generic[C]):
    """The comparison of formulas with FE for one kind of case. Construction checks all that needs no mesh."""

    case_type: ClassVar[type[Case]]
    exports: ClassVar[tuple[str, ...]] = ()
    """Names of the models that `export` offers, the default first."""

    def __init__(self, case: C) -> None:
        self.case = case
        self.rows: Sequence[CheckRow] = ()
        """The case's own checks as plain numbers; the runner fills them in before `run`."""
        self.gauges = Gauges()
        """Further quantities, which `run` reads on each mesh if `place` is implemented."""
        self.choices: list[Choice] = []
        """The values that the case leaves open, as they were chosen."""
        self.warnings: list[str] = []
        """Warnings about the input, known before any solve."""
        self.nominal_stress: float | None = None
        """A typical stress in MPa, to judge the load by, for a kind that gives neither stresses nor a static field."""

    def adopt(self, found: Fitted[T], prefix: str = "") -> T:
        """The fitted parts. The values that were chosen for them go into the result."""
        self.choices += [choice._replace(key=prefix + choice.key) for choice in found.choices]
        return found.parts

    @abstractmethod
    def specs(self) -> Mapping[str, Spec]:
        """The quantities that `run` will find."""

    @abstractmethod
    def run(self, refinement: Refinement, tolerance: float) -> Findings: ...

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        """Estimates of the meshes that input can make very large, each with its cap on unknowns."""
        return ()

    def export(self, model: str, density: float) -> Mesh | StaticModel | Meshed:
        """One of `exports`, with its supports and loads if it has any."""
        raise InputError("kind", f"a {self.case.kind} case has no mesh to export")

    # The rest serves `fem-check compare`, for kinds that have one static field.

    def body(self, mesh: Mesh) -> Body:
        """Another program's mesh, with this case's material and theory."""
        raise InputError("kind", f"a {self.case.kind} case can be compared with a CSV of quantities only")

    def cells(self, density: float) -> int | None:
        """The cell count of the first export, if a run solves other elements than those."""
        return None

    def measure(self, field: Field) -> Mapping[str, float]:
        """Those of the quantities that can be read from another program's field."""
        return {}

    def place(self, coordinates: Mapping[str, float]) -> tuple[np.ndarray, np.ndarray]:
        """The points, and their weights, that a reading at these coordinates is the mean of."""
        raise InputError("kind", f"a {self.case.kind} case can be compared with a CSV of quantities only")

    def predict(self, gauge: Gauge) -> Mapping[str, float]:
        """What each closed form gives for a reading, by model."""
        return {}
