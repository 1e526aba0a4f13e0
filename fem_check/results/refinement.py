"""The refinement driver: it solves a model on a series of meshes, and gives each quantity an error bar.

A series either shrinks quadratic cells (h-refinement) or raises the element order on one mesh (p-refinement).
"""

import time
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, Literal, NamedTuple, TypeVar, get_args

from fem_check.errors import InputError
from fem_check.fe.core.memory import physical_gigabytes
from fem_check.results.convergence import estimate, estimate_by_order
from fem_check.results.records import Quantity
from meshes.generate.size import Size

T = TypeVar("T")
Quality = Literal["draft", "normal", "fine"]
Elements = Literal["high-order", "quadratic"]
DENSITIES: dict[Quality, tuple[float, ...]] = {"draft": (1.0,), "normal": (1.0, 1.5, 2.25), "fine": (1.5, 2.25, 3.375)}
DENSITY_RATIO = 1.5
LOWEST_ORDER, HIGHEST_ORDER = 3, 7
LOWEST_TETRAHEDRON_ORDER = 2
"""Tetrahedra cost more than triangles and prisms, so their series starts one order lower."""


class Discretisation(NamedTuple):
    """The size and the order of a mesh's elements. `density` divides every element size."""

    density: float
    order: int


class Step(NamedTuple):
    """One member of a refinement series, as the solve function receives it."""

    rank: int
    """Its place in the series, from 0."""
    density: float
    """It divides the size of whatever is refined by size: quadratic cells, and contact patches in any series."""
    high_order: Discretisation | None = None
    """The elements, in a series that raises their order."""

    @property
    def mesh(self) -> Discretisation:
        """The elements, in a series of either sort."""
        return self.high_order or Discretisation(self.density, 2)

    def refined(self) -> "Step":
        """The step that follows this one."""
        raised = self.high_order and self.high_order._replace(order=self.high_order.order + 1)
        return Step(self.rank + 1, self.density * DENSITY_RATIO, raised)


@dataclass(frozen=True)
class Spec:
    """The description of a quantity that a study reads, with what is known of how it converges."""

    label: str
    unit: str
    finite: bool = False
    """It is known to have no singularity, so it is never called diverging."""
    singular: bool = False
    """It is known to be singular, so it is always called diverging."""
    smooth: bool = False
    """It is a displacement or a resultant under given loads, and no stress at a point or result of contact."""
    apart: bool = False
    """Larger quantities in its unit say nothing of its scatter, as a wind-up says nothing of its ripple's."""


@dataclass(frozen=True)
class Level(Generic[T]):
    """The solution of one step. `detail` is whatever else the study wants from the finest step, such as a field."""

    values: Mapping[str, float]
    unknowns: int
    solver: str
    residual: float
    detail: T
    order: int = 2
    """The order of its elements."""
    errors: Mapping[str, float] = field(default_factory=dict)
    """By quantity: how far numerical choices other than the mesh, such as the positions, may have moved its value."""
    unbounded: Collection[str] = ()
    """The quantities that this solution shows to have no finite value, such as the pressure under a loaded corner."""

    @staticmethod
    def joined(levels: "Mapping[str, Level[Any]]") -> "Level[Any]":
        """Several models' solutions as one, whose detail holds theirs by name."""
        parts = levels.values()
        return Level(
            {name: value for part in parts for name, value in part.values.items()},
            sum(part.unknowns for part in parts),
            ", ".join(dict.fromkeys(part.solver for part in parts)),
            max(part.residual for part in parts),
            {name: part.detail for name, part in levels.items()},
            max(part.order for part in parts),
            {name: error for part in parts for name, error in part.errors.items()},
            {name for part in parts for name in part.unbounded},
        )


@dataclass
class Refinement:
    """The settings of a run, and the record of the meshes that it solved."""

    quality: Quality = "normal"
    target: float | None = None
    max_unknowns: int | None = None
    progress: Callable[[str], None] = lambda _: None
    brief: bool = False
    """Only quantities and checks are wanted, so a study may skip the solves that merely explain them."""
    elements: Elements = "high-order"
    """Whether the kinds that can do so raise the order on one mesh. Otherwise all refine quadratic cells."""
    meshes: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    explained: set[str] = field(default_factory=set)
    """The quantities that a solution showed to be unbounded. Their study says why, so they need no general warning."""

    def __post_init__(self) -> None:
        if self.quality not in get_args(Quality):
            raise InputError("quality", f"must be one of {', '.join(get_args(Quality))}, not {self.quality!r}")
        if self.elements not in get_args(Elements):
            raise InputError("elements", f"must be one of {', '.join(get_args(Elements))}, not {self.elements!r}")
        if self.target is not None and not 0 < self.target < 1:
            raise InputError("uncertainty", f"is a share of the value, between 0 and 1, not {self.target:g}")
        if self.max_unknowns is not None and self.max_unknowns < 1:
            raise InputError("max_unknowns", f"must be positive, not {self.max_unknowns}")

    def plan(self, from_order: int | None = None, *, refining: bool = False) -> list[Step]:
        """The steps that the quality asks for, coarsest first. `refining` toward a target needs three even in a draft.

        With `from_order` the order rises from that one, unless quadratic elements are asked for. A fine series starts
        one step further on, and a draft's single mesh is always of `LOWEST_ORDER`.
        """
        quality: Quality = "normal" if refining and self.quality == "draft" else self.quality
        if from_order is None or self.elements == "quadratic":
            return [Step(rank, density) for rank, density in enumerate(DENSITIES[quality])]
        first = {"draft": LOWEST_ORDER, "normal": from_order, "fine": from_order + 1}[quality]
        return [
            Step(rank, density, Discretisation(1.0, first + rank)) for rank, density in enumerate(DENSITIES[quality])
        ]

    def foresee(self, sizes: Callable[[float], Iterable[tuple[Size, int]]]) -> None:
        """Refuse before meshing a model that is sure to be too large. One near its cap is left to `admit`."""
        for size, default_cap in sizes(self.plan(refining=self.target is not None)[-1].density):
            cap = self.max_unknowns or default_cap
            need = (
                f"the finest mesh would have about {size.unknowns:.2g} unknowns and need about {size.gigabytes:.2g} GB"
            )
            advice = "lower --quality, or look for a dimension that is far too small or large"
            if size.unknowns > 2 * cap:
                raise InputError("max_unknowns", f"{need}, over the cap of {cap:,}; raise --max-unknowns, {advice}")
            if size.gigabytes > (present := physical_gigabytes()):
                raise InputError(
                    "quality", f"{need}, where this machine has {present:.0f} GB for this process; {advice}"
                )

    def admit(self, unknowns: int, default_cap: int) -> None:
        """Refuse a model that is over the size cap, before it is solved."""
        cap = self.max_unknowns or default_cap
        if unknowns > cap:
            raise _TooLarge("max_unknowns", f"the next mesh has {unknowns:,} unknowns, over the cap of {cap:,}")

    def converge(
        self,
        model: str,
        solve: Callable[[Step], Level[T]],
        specs: Mapping[str, Spec],
        *,
        from_order: int | None = None,
        remeshable: bool = True,
        refine: Collection[str] | None = None,
    ) -> tuple[dict[str, Quantity], T]:
        """Solve each step of the `plan`, and return the quantities with their error bars and the finest step's detail.

        Steps are added until the quantities named in `refine`, by default all, meet the target. A model that can raise
        the order of its elements gives `from_order`.
        """
        watched = list(specs if refine is None else refine)
        refining = self.target is not None and bool(watched)
        if refining and not remeshable:
            self.warnings.append("The mesh is given, so it cannot be refined toward the requested uncertainty.")
        steps = self.plan(from_order, refining=refining) if remeshable else [Step(0, 1.0)]
        planned = len(steps)
        history: list[Mapping[str, float]] = []
        orders: list[int] = []
        unbounded: set[str] = set()
        earlier_errors: Mapping[str, float] = {}
        while len(history) < len(steps):
            step, started = steps[len(history)], time.perf_counter()
            self.progress(f"{model}: mesh {step.rank + 1} of {len(steps)}")
            try:
                if step.mesh.order > HIGHEST_ORDER:
                    raise _TooLarge("uncertainty", f"the elements stop at order {HIGHEST_ORDER}")
                level = solve(step)
            except _TooLarge as error:
                if step.rank < planned:
                    raise InputError(error.field, f"{error.cause}; lower --quality or raise --max-unknowns") from None
                self.warnings.append(f"The requested uncertainty is not met: {error.cause}.")
                break
            self._record(model, step.density, level, time.perf_counter() - started)
            history.append(level.values)
            orders.append(level.order)
            unbounded.update(level.unbounded)
            self.explained |= unbounded
            specs = {name: replace(spec, singular=True) if name in unbounded else spec for name, spec in specs.items()}
            of_meshes = _quantities(specs, [solved.density for solved in steps[: len(history)]], orders, history)
            quantities = {name: _widened(found, level.errors.get(name, 0.0)) for name, found in of_meshes.items()}
            if refining and remeshable and step is steps[-1]:
                missed = self._missed({name: quantities[name] for name in watched})
                # A finer mesh is of no use to a quantity whose bar is mostly of other errors, which stay.
                if any(level.errors.get(name, 0) <= (of_meshes[name].uncertainty or 0) for name in missed) or (
                    missed and all(level.errors[name] < 0.8 * earlier_errors.get(name, 0) for name in missed)
                ):
                    steps.append(step.refined())
                elif missed:
                    self.warnings.append(
                        f"The requested uncertainty is not met by {', '.join(missed)}: what is left is the error of "
                        "positions or samples, which a finer mesh does not lower."
                    )
            earlier_errors = level.errors
        return quantities, level.detail

    def _record(self, model: str, density: float, level: Level[Any], seconds: float) -> None:
        self.meshes.append(
            {
                "model": model,
                "density": density,
                "order": level.order,
                "unknowns": level.unknowns,
                "solver": level.solver,
                "equilibrium_residual": level.residual,
                "seconds": round(seconds, 3),
            }
        )

    def _missed(self, quantities: Mapping[str, Quantity]) -> list[str]:
        """The quantities whose error bars are over the target."""
        assert self.target is not None
        units = {name: quantity.unit for name, quantity in quantities.items()}
        floors = _floors(units, {name: quantity.value for name, quantity in quantities.items()})
        return [
            name
            for name, quantity in quantities.items()
            if (quantity.uncertainty or 0) > self.target * max(abs(quantity.value), floors[name])
        ]


def _widened(quantity: Quantity, error: float) -> Quantity:
    """With a further error in its bar. The two add in full, since a missed peak lies to one side."""
    return (
        quantity if quantity.uncertainty is None else replace(quantity, uncertainty=quantity.uncertainty + float(error))
    )


class _TooLarge(InputError):
    """A mesh is over a limit. That refuses a run that planned it, and only ends the refinement toward a target."""


def _floors(units: Mapping[str, str], values: Mapping[str, float]) -> dict[str, float]:
    """For each quantity, a tenth of the largest in the same unit: the yardstick for a value near zero."""
    return {
        name: max(abs(values[other]) for other in units if units[other] == unit) / 10 for name, unit in units.items()
    }


def _quantities(
    specs: Mapping[str, Spec], densities: list[float], orders: list[int], history: list[Mapping[str, float]]
) -> dict[str, Quantity]:
    """The last values of `history` with error bars. The element size is taken as 1 / order, or as 1 / density."""
    fineness = orders if orders[-1] > 2 else densities
    sizes = tuple(fineness[-1] / coarser for coarser in fineness)
    floors = _floors({name: spec.unit for name, spec in specs.items()}, history[-1])
    quantities = {}
    for name, spec in specs.items():
        values = tuple(float(level[name]) for level in history)
        by_order = partial(estimate_by_order, orders, smooth=spec.smooth, apart=spec.apart)
        rule = by_order if orders[-1] > 2 else partial(estimate, sizes)
        uncertainty, convergence, order = rule(values, scale=floors[name], finite=spec.finite)
        if spec.singular:
            uncertainty, convergence = None, "diverging"
        quantities[name] = Quantity(values[-1], uncertainty, spec.unit, spec.label, convergence, order, sizes, values)
    return quantities
