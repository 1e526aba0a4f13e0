"""Named components of a solved field, and reading them at points."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from analytic.parts.material import Material
from fem_check.errors import InputError
from fem_check.fe.core.field import Samples, SolvedField
from fem_check.fe.core.stress import principal, von_mises
from fem_check.results.refinement import Spec
from meshes.generate.outline import polar

_CARTESIAN = ("xx", "yy", "zz", "xy", "yz", "xz")
_CYLINDRICAL = ("rr", "tt", "zz", "rt", "tz", "rz")
FIELD_UNITS = (
    {f"displacement{axis}": "mm" for axis in ("", "_x", "_y", "_z", "_r", "_t")}
    | {f"stress_{pair}": "MPa" for pair in _CARTESIAN + _CYLINDRICAL}
    | dict.fromkeys(("von_mises", "principal_max", "principal_min"), "MPa")
    | {f"strain_{axis * 2}": "µm/m" for axis in "xyzrt"}
)
"""r and t are the radial and hoop directions about the z axis."""


def component(name: str, samples: Samples, material: Material) -> np.ndarray:
    family, _, axes = name.partition("_")
    if name == "von_mises":
        return von_mises(samples.stress)
    if family == "principal":
        return principal(samples.stress)[..., -1 if axes == "max" else 0]
    if name == "displacement":
        return np.linalg.norm(samples.displacement, axis=-1)
    pairs = _CYLINDRICAL if set(axes) & set("rt") else _CARTESIAN
    samples = samples.cylindrical() if pairs is _CYLINDRICAL else samples
    if family == "displacement":
        index = pairs.index(axes * 2)
        return samples.displacement[..., index : index + 1].sum(axis=-1)  # zero out of the plane of a 2D model
    stress, nu = samples.stress[..., pairs.index(axes)], material.poissons_ratio
    if family == "stress":
        return stress
    return 1e6 * ((1 + nu) * stress - nu * samples.stress[..., :3].sum(axis=-1)) / material.youngs_modulus


def plane_point(coordinates: Mapping[str, float]) -> np.ndarray:
    """From x and y, or else from r and an angle in degrees."""
    if {"x", "y"} <= coordinates.keys():
        return np.array([coordinates["x"], coordinates["y"]])
    if {"r", "angle"} <= coordinates.keys():
        return polar(coordinates["r"], np.radians(coordinates["angle"]))
    raise InputError("columns", "a reading needs the columns x and y, or r and angle")


@dataclass(frozen=True, eq=False)
class Gauge:
    """A weighted mean of one component over some points; mostly there is one point."""

    label: str
    field: str
    points: np.ndarray
    weights: np.ndarray


@dataclass(frozen=True, eq=False)
class Gauges:
    by_name: Mapping[str, Gauge] = field(default_factory=dict)

    def specs(self) -> dict[str, Spec]:
        return {name: Spec(gauge.label, FIELD_UNITS[gauge.field]) for name, gauge in self.by_name.items()}

    def read(self, solved: SolvedField, material: Material) -> dict[str, float]:
        if not self.by_name:
            return {}
        samples = solved.sample(np.vstack([gauge.points for gauge in self.by_name.values()]))
        components = {name: component(name, samples, material) for name in {g.field for g in self.by_name.values()}}
        values, first = {}, 0
        for name, gauge in self.by_name.items():
            values[name] = float(components[gauge.field][first : first + len(gauge.points)] @ gauge.weights)
            first += len(gauge.points)
        return values
