"""The table of a case file that describes a spline joint."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Annotated, Any

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from analytic.errors import InputError, Misfit, check_all, joined, within
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.fitting import Choice, Fitted
from analytic.parts.gears.spline import SplineJoint
from analytic.parts.material import Material
from fem_check.case.schema import Section, Toothed
from fem_check.case.units import POSITIVE, Angle, Count, Length, Number

NOT_NEGATIVE = Field(ge=0)
_DEPTHS = (2.0, 1.0, 0.8, 0.6, 0.4)
"""Working depths in modules: the book's teeth, then the stub teeth of standard splines."""
_FILLETS = (0.2, 0.1, 0.05)
_USUAL = "The largest usual size that fits"


class JointSection(Toothed):
    teeth: Annotated[Count, Field(le=200)]
    module: Annotated[Length, POSITIVE]
    pressure_angle: Angle = 20.0
    length: Annotated[Length, POSITIVE]
    bore_diameter: Length = Field(description="Of the shaft, which is held there; 0 is a solid one")
    outer_diameter: Length = Field(description="Of the sleeve, which is held there")
    working_depth: Annotated[Number, POSITIVE] = Field(
        2.0, description="In modules; the book's 1 + f. Where 2 does not fit, 1 or less"
    )
    fillet_radius: Length | None = Field(None, description="Default: 0.2 module")
    surface_layer: Annotated[Number, NOT_NEGATIVE] = Field(
        0.0, description="Roughness, added to FE as springs; the book's empirical C is 21.5 to 28.7"
    )

    def layer(self, material: Material) -> float:
        """The deflection of the rough surface under a unit pressure, C m / E in mm/MPa; the book's (1.5)."""
        return self.surface_layer * self.module / material.youngs_modulus

    def fitted(self, table: str = "joint") -> Fitted[SplineJoint]:
        """The joint. Where its depth or fillet is left open, it has the first of the usual ones that fits."""
        depths = (self.working_depth,) if self._depth_given else _DEPTHS
        fillets = (self.fillet_radius,) if self.fillet_radius is not None else [f * self.module for f in _FILLETS]
        with within(table):
            if found := self._first_fit(depths, fillets):
                joint, depth, fillet = found
                choices = [Choice(f"{table}.working_depth", depth, "", _USUAL)] * (not self._depth_given)
                choices += [Choice(f"{table}.fillet_radius", fillet, "mm", _USUAL)] * (self.fillet_radius is None)
                return Fitted(joint, tuple(choices))
            try:
                self._joint(depths[0], fillets[0])
            except InputError as error:
                raise joined(self._explained(fault, depths, fillets) for fault in error.faults) from None
        raise AssertionError("a joint that fits was not found")

    def examine(self, name: str, tables: Mapping[str, Section]) -> None:
        self.fitted(name)

    @model_serializer(mode="wrap")
    def _readable_again(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """The keys, without a default depth that does not fit: it would read back as a given one."""
        keys = dump(self)
        if not self._depth_given and not self._first_fit(
            _DEPTHS[:1], [self.fillet_radius or _FILLETS[0] * self.module]
        ):
            keys.pop("working_depth", None)
        return keys

    @property
    def _depth_given(self) -> bool:
        return "working_depth" in self.model_fields_set

    def _first_fit(self, depths: Sequence[float], fillets: Sequence[float]) -> tuple[SplineJoint, float, float] | None:
        for fillet, depth in product(fillets, depths):
            with suppress(InputError):
                return self._joint(depth, fillet), depth, fillet
        return None

    def _explained(self, fault: InputError, depths: Sequence[float], fillets: Sequence[float]) -> InputError:
        if fault.field not in ("tip_diameter", "root_diameter", "fillet_radius"):
            return fault
        problem = fault.problem if isinstance(fault, Misfit) else fault.cause
        smaller = [share * self.module for share in _FILLETS]
        if self.fillet_radius and fault.field == "fillet_radius" and (found := self._first_fit(depths, smaller)):
            return Misfit("fillet_radius", problem, found[2])
        if self._depth_given and (found := self._first_fit(_DEPTHS, fillets)):
            return Misfit("working_depth", f"is too large: {problem}", found[1], "{:g} would fit")
        return InputError("pressure_angle" if "pressure_angle" in self.model_fields_set else "teeth", problem)

    def _joint(self, depth: float, fillet: float) -> SplineJoint:
        def gear(side: int, body: float) -> CutGear:
            reference = self.module * self.teeth
            return CutGear(
                self.teeth,
                self.module,
                self.length,
                body,
                internal=side < 0,
                pressure_angle=self.pressure_angle,
                tip_diameter=reference + side * self.module * depth,
                root_diameter=reference - side * (self.module * depth + 0.5 * self.module),
                fillet_radius=fillet,
            )

        check_all(lambda: gear(1, self.bore_diameter), lambda: gear(-1, self.outer_diameter))
        joint = SplineJoint(gear(1, self.bore_diameter), gear(-1, self.outer_diameter))
        if joint.height < 0.95 * self.module * depth:
            raise InputError("fillet_radius", "the tips run into the fillets")
        return joint
