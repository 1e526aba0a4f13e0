"""The shell case file and its five loadings. Each gives its quantities and curves from FE and from its formulas."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Generic, NamedTuple, TypeVar

import numpy as np
from pydantic import Field

from analytic.errors import InputError, Misfit
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.shells import coupling
from analytic.shells.shell import Band, FarEnd, Shell
from fem_check.case.schema import Case, Section
from fem_check.case.tables.material import MaterialSection
from fem_check.case.units import POSITIVE, Angle, Count, Force, Length, LineLoad, Stress, Torque
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.fe.harmonic.fourier import HarmonicField
from fem_check.models.shell import STATIONS, ShellModel

Size = Annotated[Length, POSITIVE]
SLENDEREST = 100_000
"""Radius over wall. Round-off defeats the solver from about half of this."""
S = TypeVar("S")
_QUARTER, _MIDDLE = STATIONS // 4, STATIONS // 2
_BOOK = "Airapetov & Genkin 1973, ch. 6"
_SLIGHT_WAVE = 0.001
"""A second harmonic, as a share of the mean spline load, whose ovalisation is the scale for an aligned coupling."""


class ShellSection(Section):
    mean_diameter: Size
    thickness: Size
    length: Size

    def part(self) -> PlainRing:
        if self.thickness >= self.mean_diameter:
            raise InputError("shell.thickness", "must be under mean_diameter")
        if (slenderness := self.mean_diameter / 2 / self.thickness) > SLENDEREST:
            problem = f"the radius is {slenderness:.3g} times the wall, too thin for the arithmetic; check the unit"
            raise Misfit("shell.thickness", problem, self.mean_diameter / 2 / SLENDEREST, "{:g} mm is the least")
        return PlainRing(self.mean_diameter - self.thickness, self.mean_diameter + self.thickness, self.length)


class EdgeSection(Section):
    far_end: FarEnd = Field(description="A guided end neither turns nor moves axially")
    radial: LineLoad = Field(0.0, description="Outward, per length of the edge")
    moment: Force = Field(0.0, description="N·mm per mm; positive stretches the outside")
    axial: LineLoad = Field(0.0, description="Tension; not with a free far end")
    torque: Torque = Field(0.0, description="Taken out at the far end")


class BandSection(Section):
    width: Size = Field(description="Outward on this much of one end, inward on as much of the other")
    pressure: Stress


class PeriodicSection(Section):
    waves: Annotated[Count, Field(ge=2, le=50)] = Field(description="The planet count, for a spline under planets")
    width: Size = Field(description="Of the loaded band at the near edge")
    radial: LineLoad = Field(0.0, description="Amplitude, per length of the mean circle")
    tangential: LineLoad = Field(0.0, description="Amplitude, in phase with the radial load")
    arm: Length = Field(0.0, description="Of the tangential load, outward from the mean radius")


class PinchSection(Section):
    force: Annotated[Force, POSITIVE] = Field(description="Each of two, inward")
    width: Size = Field(description="Over which each is spread, from the near edge")


class MisalignedSection(Section):
    torque: Annotated[Torque, POSITIVE]
    misalignment: Annotated[Angle, Field(gt=0, le=5)] = Field(description="Between the two axes")
    count: Annotated[Count, Field(ge=12, le=300)]
    width: Size = Field(description="Of the splines, at the near edge")
    diameter: Size = Field(description="Of their pitch circle: inside the shell, or outside")
    pressure_angle: Annotated[Angle, Field(ge=0, le=45)] = 20.0
    stiffness: Annotated[LineLoad, POSITIVE] = Field(description="Of one pair of splines, N/mm")
    crown_radius: Size | None = Field(None, description="Default: straight splines")


class ShellCase(Case):
    material: MaterialSection
    shell: ShellSection
    edge: EdgeSection | None = Field(None, description="Give one of this and the next four")
    band: BandSection | None = None
    periodic: PeriodicSection | None = None
    pinch: PinchSection | None = None
    misaligned: MisalignedSection | None = None


class Answer(NamedTuple):
    values: dict[str, float]
    curves: tuple[np.ndarray, ...]
    """One curve over the loading's `abscissa` for each of its `ordinates`."""
    scales: Mapping[str, float] = {}
    """What each quantity is judged against when it is near zero."""


class Formula(NamedTuple):
    model: str
    source: str
    answer: Answer


@dataclass(frozen=True)
class Loading(ABC, Generic[S]):
    shell: PlainRing
    material: Material
    load: S
    ordinates: ClassVar[tuple[str, ...]] = ("Radial displacement, µm",)

    @property
    def z(self) -> np.ndarray:
        return np.linspace(-0.5, 0.5, STATIONS) * self.shell.face_width

    @property
    def abscissa(self) -> tuple[str, np.ndarray]:
        return "Distance from the near edge, mm", self.z - self.z[0]

    @abstractmethod
    def fe(self, model: ShellModel) -> tuple[Answer, HarmonicField]: ...

    @abstractmethod
    def formulas(self) -> list[Formula]: ...


class Edge(Loading[EdgeSection]):
    ordinates = ("Radial displacement, µm", "Axial bending stress, MPa")

    def fe(self, model: ShellModel) -> tuple[Answer, HarmonicField]:
        load = self.load
        field = model.under_edge_loads(load.radial, load.axial, load.moment, load.torque, load.far_end)
        radial, tangential, axial, slope, bending = (waves[0].real for waves in model.along(field))
        wind_up, stretch = tangential[0] - tangential[-1], axial[-1] - axial[0]
        return self._answer(radial, slope[0], bending, wind_up, stretch), field

    def formulas(self) -> list[Formula]:
        load, part, material, z = self.load, self.shell, self.material, self.z
        if load.axial and load.far_end == "free":
            raise InputError("edge.axial", "a free far end cannot take it")
        if not (load.radial or load.moment or load.axial or load.torque):
            raise InputError("edge", "has no load; give radial, moment, axial or torque")
        narrowing = Band(z[0], z[-1], -material.poissons_ratio * load.axial / part.mean_radius)
        shell = Shell(
            part, material, [narrowing], edge_force=load.radial, edge_moment=load.moment, far_end=load.far_end
        )
        shear = load.torque / (2 * np.pi * part.mean_radius**2)
        wind_up = shear * part.face_width / (material.shear_modulus * part.thickness)
        contraction = material.poissons_ratio * np.trapezoid(shell.deflection(z), z) / part.mean_radius
        membrane_stiffness = material.youngs_modulus * part.thickness / (1 - material.poissons_ratio**2)
        stretch = load.axial * part.face_width / membrane_stiffness
        answer = self._answer(
            shell.deflection(z), shell.deflection(z[0], 1), shell.bending_stress(z), wind_up, stretch - contraction
        )
        return [Formula("short-shell", f"{_BOOK}, §3", answer)]

    def _answer(
        self, radial: np.ndarray, slope: np.ndarray, bending: np.ndarray, wind_up: float, stretch: float
    ) -> Answer:
        values, load = {}, self.load
        if load.radial or load.moment:
            values = {
                "edge_deflection": 1e3 * radial[0],
                "edge_slope": 1e3 * float(slope),
                "bending_stress": bending[_QUARTER],
            }
        if load.torque:
            values["wind_up"] = 1e3 * wind_up
        if load.axial:
            values["stretch"] = 1e3 * stretch
        steepest = 1e3 * float(np.abs(np.gradient(radial, self.z)).max())
        return Answer(values, (1e3 * radial, bending), {"edge_slope": steepest})


class Antisymmetric(Loading[BandSection]):
    ordinates = Edge.ordinates

    def fe(self, model: ShellModel) -> tuple[Answer, HarmonicField]:
        field = model.under_opposite_bands(self.load.width, self.load.pressure)
        along = model.along(field)
        return self._answer(along.radial[0].real, along.bending[0].real), field

    def formulas(self) -> list[Formula]:
        width, pressure, end = self.load.width, self.load.pressure, self.z[-1]
        if width > end or not pressure:
            raise InputError("band", "needs a pressure, and a width of at most half the shell")
        shell = Shell(self.shell, self.material, [Band(-end, width - end, pressure), Band(end - width, end, -pressure)])
        answer = self._answer(shell.deflection(self.z), shell.bending_stress(self.z))
        return [Formula("short-shell", "Gutyria et al. 2016, (14) to (19)", answer)]

    def _answer(self, radial: np.ndarray, bending: np.ndarray) -> Answer:
        return Answer(
            {"edge_deflection": 1e3 * radial[0], "bending_stress_peak": np.abs(bending).max()}, (1e3 * radial, bending)
        )


def _both_ends(radial: np.ndarray) -> Answer:
    """The deflections along the shell, from one harmonic's complex amplitude, in the phase of the near edge."""
    signed = 1e3 * (radial * abs(radial[0]) / radial[0]).real
    return Answer(
        {"edge_deflection": signed[0], "middle_deflection": signed[_MIDDLE], "far_deflection": signed[-1]}, (signed,)
    )


class Periodic(Loading[PeriodicSection]):
    def fe(self, model: ShellModel) -> tuple[Answer, HarmonicField]:
        load, n = self.load, np.array([self.load.waves])
        forces = model.band_forces(n, load.width, load.radial, load.tangential, load.arm)
        field = model.solve(n, self.shell.mean_radius * forces)
        return _both_ends(model.along(field).radial[0]), field

    def formulas(self) -> list[Formula]:
        load, shell, n = self.load, self.shell, np.array(self.load.waves)
        if not (load.radial or load.tangential):
            raise InputError("periodic", "has no load; give radial or tangential")
        size = shell.mean_radius * coupling.radial_equivalent(
            n, load.radial, load.tangential, load.arm / shell.mean_radius
        )
        ring = size * coupling.as_ring(shell, self.material, n) + 0 * self.z
        free = size * coupling.inextensional(shell, self.material, n, self.z[0] + load.width / 2, self.z)
        return [
            Formula("ring", f"{_BOOK}, (2.3), (2.5)", _both_ends(ring)),
            Formula("inextensional", f"{_BOOK}, (2.8) to (2.10)", _both_ends(free)),
        ]


class Pinch(Loading[PinchSection]):
    _HARMONICS = np.arange(2, 41, 2)

    def fe(self, model: ShellModel) -> tuple[Answer, HarmonicField]:
        n = np.append(0, self._HARMONICS)
        field = model.under_pinch(n, self.load.width, self.load.force)
        return self._answer(n, model.along(field).radial.real), field

    def formulas(self) -> list[Formula]:
        n = self._HARMONICS
        waves = coupling.inextensional(self.shell, self.material, n[:, None], self.z[0] + self.load.width / 2, self.z)
        return [Formula("inextensional", f"{_BOOK}, (2.8)", self._answer(n, -2 * self.load.force / np.pi * waves))]

    def _answer(self, n: np.ndarray, waves: np.ndarray) -> Answer:
        under, across = 1e3 * np.cos(np.outer([0, np.pi / 2], n)) @ waves
        values = {"edge_deflection": under[0], "middle_deflection": under[_MIDDLE], "far_deflection": under[-1]}
        return Answer(values | {"edge_bulge": across[0]}, (under,), {"edge_bulge": float(np.abs(under).max())})


class _FlankForce(NamedTuple):
    """The parts of a unit normal force on a spline, and its distance outside the mean radius in mm."""

    radial: float
    tangential: float
    arm: float


class Misaligned(Loading[MisalignedSection]):
    """Splines whose axes are misaligned. The torque leaves evenly at the free far end, so only the waves matter."""

    ordinates = ("Normal force on a spline, N",)

    @property
    def abscissa(self) -> tuple[str, np.ndarray]:
        return "Angle from the plane of greatest lead, degrees", np.degrees(self._spline.angles)

    @property
    def _spline(self) -> coupling.MisalignedSpline:
        load = self.load
        total = load.torque / (load.diameter / 2 * math.cos(math.radians(load.pressure_angle)))
        return coupling.MisalignedSpline(
            load.count, load.stiffness, load.width, math.radians(load.misalignment), load.crown_radius, total
        )

    @property
    def _harmonics(self) -> np.ndarray:
        """The harmonics that the splines resolve."""
        return np.arange(2, (self.load.count + 1) // 2)

    @property
    def _flank(self) -> _FlankForce:
        angle, arm = math.radians(self.load.pressure_angle), self.load.diameter / 2 - self.shell.mean_radius
        return _FlankForce(-math.copysign(math.sin(angle), arm), math.cos(angle), arm)

    def _loads(self, compliances: np.ndarray) -> np.ndarray:
        """The force on each spline in N, from the shell's compliance in each harmonic from 2 on."""
        return self._spline.loads(np.append([0, 0], compliances), solve_contact)

    def fe(self, model: ShellModel) -> tuple[Answer, HarmonicField]:
        n = self._harmonics
        forces = model.band_forces(n, self.load.width, *self._flank)
        unit = model.solve(n, forces)
        loads = self._loads((forces.conj() * unit.displacement).sum(axis=(1, 2)).real)
        sizes = (np.fft.fft(loads)[n] / np.pi)[:, None, None]
        field = HarmonicField(unit.meridian, n, sizes * unit.displacement, sizes * unit.stress)
        return self._answer(loads, abs(model.along(unit).radial[0, 0])), field

    def formulas(self) -> list[Formula]:
        n, flank = self._harmonics, self._flank
        middle = self.z[0] + self.load.width / 2
        size = np.abs(coupling.radial_equivalent(n, flank.radial, flank.tangential, flank.arm / self.shell.mean_radius))
        compliances = size**2 * coupling.inextensional(self.shell, self.material, n, middle, middle)
        edge = size[0] * coupling.inextensional(self.shell, self.material, n, middle, self.z[0])[0]
        rigid = self._answer(self._spline.rigid_loads(), edge)
        flexible = self._answer(self._loads(compliances), edge)
        return [
            Formula("rigid-shell", f"{_BOOK}, (1.2) to (1.8), (2.16)", rigid),
            Formula("flexible-shell", "The inextensional shell, with its contact solved", flexible),
        ]

    def _answer(self, loads: np.ndarray, edge: float) -> Answer:
        """The quantities from the splines' `loads`. `edge` is the edge's displacement under a unit second harmonic."""
        ovalisation = 1e3 * edge * abs(np.fft.fft(loads)[2]) / np.pi
        slight = 1e3 * edge * _SLIGHT_WAVE * loads.sum() / (2 * np.pi)
        values = {"load_factor": loads.max() / loads.mean(), "edge_ovalisation": ovalisation}
        return Answer(values, (loads,), {"edge_ovalisation": slight})


LOADINGS: dict[str, type[Loading[Any]]] = {
    "edge": Edge,
    "band": Antisymmetric,
    "periodic": Periodic,
    "pinch": Pinch,
    "misaligned": Misaligned,
}
