"""Solving a model on a series of meshes, to give each of its quantities an uncertainty."""

import math
import time
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, Literal, NamedTuple, TypeVar, get_args

from fem_check.errors import InputError
from fem_check.fe.core.field import SolvedField
from fem_check.fe.core.solvers import physical_gigabytes
from fem_check.results.convergence import estimate, estimate_by_order
from fem_check.results.records import Plot, Quantity
from meshes.generate.size import Size

T = TypeVar("T")
Quality = Literal["draft", "normal", "fine"]
Elements = Literal["high-order", "quadratic"]
RATIO = 1.5
LOWEST_ORDER, HIGHEST_ORDER = 3, 7
DENSITIES: dict[Quality, tuple[float, ...]] = {"draft": (1.0,), "normal": (1.0, 1.5, 2.25), "fine": (1.5, 2.25, 3.375)}


class Grade(NamedTuple):
    """Of a mesh. `density` divides the sizes of its cells."""

    density: float
    order: int


@dataclass(frozen=True)
class Spec:
    """A quantity that a study reads. `finite` says that it is known to have no singularity, `singular` the reverse."""

    label: str
    unit: str
    finite: bool = False
    singular: bool = False
    smooth: bool = False
    """A displacement or a resultant under given loads, as against a stress at a point or a result of contact."""
    apart: bool = False
    """Whether larger quantities of its unit are of another sort, as a wind-up is beside its ripple."""


@dataclass(frozen=True)
class Level(Generic[T]):
    """What one mesh gave. `detail` is whatever else the study wants from the finest."""

    values: Mapping[str, float]
    unknowns: int
    solver: str
    residual: float
    detail: T
    order: int = 2
    """Of its elements."""

    @staticmethod
    def joined(levels: "Mapping[str, Level[Any]]") -> "Level[Any]":
        """Several models as one; its detail holds theirs by name."""
        parts = levels.values()
        return Level(
            {name: value for part in parts for name, value in part.values.items()},
            sum(part.unknowns for part in parts),
            ", ".join(dict.fromkeys(part.solver for part in parts)),
            max(part.residual for part in parts),
            {name: part.detail for name, part in levels.items()},
            max(part.order for part in parts),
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
    hand_over: Callable[[Mapping[str, SolvedField], Sequence[Plot]], None] = lambda *_: None
    """Takes the run's final fields, and any final plots, so that they are drawn beside what is left to solve."""

    def __post_init__(self) -> None:
        if self.quality not in get_args(Quality):
            raise InputError("quality", f"must be one of {', '.join(get_args(Quality))}, not {self.quality!r}")
        if self.elements not in get_args(Elements):
            raise InputError("elements", f"must be one of {', '.join(get_args(Elements))}, not {self.elements!r}")
        if self.target is not None and not 0 < self.target < 1:
            raise InputError("uncertainty", f"is a share of the value, between 0 and 1, not {self.target:g}")
        if self.max_unknowns is not None and self.max_unknowns < 1:
            raise InputError("max_unknowns", f"must be positive, not {self.max_unknowns}")

    def grade(self, density: float, *, lowered: bool = False) -> Grade:
        """For a kind that can raise the order: by one for each step of the density, which then sizes only patches.

        A series that is `lowered` starts at order 2; a single mesh never does.
        """
        if self.elements == "quadratic":
            return Grade(density, 2)
        lowered &= len(self._densities(self.target is not None)) > 1
        if (order := LOWEST_ORDER - lowered + round(math.log(density, RATIO))) > HIGHEST_ORDER:
            raise _TooLarge("uncertainty", f"the elements stop at order {HIGHEST_ORDER}")
        return Grade(1.0, order)

    def foresee(self, sizes: Callable[[float], Iterable[tuple[Size, int]]]) -> None:
        """Refuse at once a model that is sure to be too large. One near its cap is left to `admit`."""
        for size, default_cap in sizes(self._densities(self.target is not None)[-1]):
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

    def _densities(self, refining: bool) -> list[float]:
        return list(DENSITIES["normal" if refining and self.quality == "draft" else self.quality])

    def admit(self, unknowns: int, default_cap: int) -> None:
        """Refuse a model that is over the size cap, before it is solved."""
        cap = self.max_unknowns or default_cap
        if unknowns > cap:
            raise _TooLarge("max_unknowns", f"the next mesh has {unknowns:,} unknowns, over the cap of {cap:,}")

    def converge(
        self,
        model: str,
        solve: Callable[[float], Level[T]],
        specs: Mapping[str, Spec],
        *,
        remeshable: bool = True,
        refine: Collection[str] | None = None,
    ) -> tuple[dict[str, Quantity], T]:
        """Quantities, and the finest mesh's detail. The target applies to `refine`; by default, to all."""
        watched = list(specs if refine is None else refine)
        refining = self.target is not None and bool(watched)
        densities = self._densities(refining)
        if not remeshable:
            densities = [1.0]
            if refining:
                self.warnings.append("The mesh is given, so it cannot be refined toward the requested uncertainty.")
        history: list[Mapping[str, float]] = []
        orders: list[int] = []
        planned = len(densities)
        while len(history) < len(densities):
            density = densities[len(history)]
            self.progress(f"{model}: mesh {len(history) + 1} of {len(densities)}")
            try:
                level, seconds = _timed(partial(solve, density))
            except _TooLarge as error:
                if len(history) < planned:
                    raise error.refusal() from None
                self.warnings.append(f"The requested uncertainty is not met: {error.cause}.")
                break
            history.append(level.values)
            orders.append(level.order)
            self._record(model, density, level, seconds)
            quantities = _quantities(specs, densities[: len(history)], orders, history)
            last = len(history) == len(densities)
            if refining and remeshable and last and not self._met({name: quantities[name] for name in watched}):
                densities.append(density * RATIO)
        return quantities, level.detail

    def converge_from_finest(
        self,
        model: str,
        prepare: Callable[[float], Callable[[], Level[T]]],
        specs: Mapping[str, Spec],
        on_finest: Callable[[T], None],
        *,
        refine: Collection[str] | None = None,
    ) -> tuple[dict[str, Quantity], T]:
        """As `converge`, but `on_finest` is given the finest mesh's detail as early as can be.

        The meshes are prepared from the coarsest, and each gives a function that solves it. The finest is solved first.
        """
        if self.target is not None:  # only the results tell which mesh is the finest
            quantities, detail = self.converge(model, lambda density: prepare(density)(), specs, refine=refine)
            on_finest(detail)
            return quantities, detail
        densities, waiting = self._densities(False), list[tuple[Callable[[], Level[T]], float]]()
        for number, density in enumerate(densities, 1):
            self.progress(f"{model}: mesh {number} of {len(densities)}")
            try:
                waiting.append(_timed(partial(prepare, density)))
            except _TooLarge as error:
                raise error.refusal() from None
        solved: list[tuple[Level[T], float]] = []
        while waiting:
            solve, preparing = waiting.pop()
            level, solving = _timed(solve)
            if not solved:
                on_finest(level.detail)
            solved.insert(0, (level, preparing + solving))
        for density, (level, seconds) in zip(densities, solved, strict=True):
            self._record(model, density, level, seconds)
        levels = [level for level, _ in solved]
        orders, history = [own.order for own in levels], [own.values for own in levels]
        return _quantities(specs, densities, orders, history), levels[-1].detail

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

    def _met(self, quantities: Mapping[str, Quantity]) -> bool:
        assert self.target is not None
        units = {name: quantity.unit for name, quantity in quantities.items()}
        floors = _floors(units, {name: quantity.value for name, quantity in quantities.items()})
        return all(
            (quantity.uncertainty or 0) <= self.target * max(abs(quantity.value), floors[name])
            for name, quantity in quantities.items()
        )


class _TooLarge(InputError):
    def refusal(self) -> InputError:
        """For a mesh that the run cannot do without."""
        return InputError(self.field, f"{self.cause}; lower --quality or raise --max-unknowns")


def _timed(job: Callable[[], T]) -> tuple[T, float]:
    started = time.perf_counter()
    return job(), time.perf_counter() - started


def _floors(units: Mapping[str, str], values: Mapping[str, float]) -> dict[str, float]:
    """A tenth of the largest quantity in the same unit: the yardstick for a value near zero."""
    return {
        name: max(abs(values[other]) for other in units if units[other] == unit) / 10 for name, unit in units.items()
    }


def _quantities(
    specs: Mapping[str, Spec], densities: list[float], orders: list[int], history: list[Mapping[str, float]]
) -> dict[str, Quantity]:
    fineness = orders if orders[-1] > 2 else densities
    sizes = tuple(fineness[-1] / own for own in fineness)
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
