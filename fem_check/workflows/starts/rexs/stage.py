"""From the planetary stage of a REXS model to a case file, with an account of what was not taken."""

import math
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from analytic.errors import InputError
from fem_check.workflows.loading import load
from fem_check.workflows.starts.draft import Draft, printable
from fem_check.workflows.starts.essentials import GEARS, set_torque, tooth_numbers
from fem_check.workflows.starts.rexs.model import Component, find_members, read_model

SHIFT_FIT = 0.05
"""How far a file's shifts may be from those that its centre distance asks for: rounding, and allowance for backlash."""
_SHIFT = "addendum_modification_coefficient"
_PLACING = {"support_vector", "u_axis_vector", "w_axis_vector", "reference_component_for_position"}
_WHERE_BY_HAND = {
    ("side_plate", "planet_carrier"): "The carrier is laid out round the gears; [carrier], [front], [back] and "
    "[bridges] take the real one.",
    (
        "concept_bearing",
        "rolling_bearing_with_catalog_geometry",
        "rolling_bearing_with_detailed_geometry",
        "coupling",
    ): ("Bearings and couplings: see [support], and pins.bearing_stiffness."),
    ("helix_slope", "helix_crowning", "profile_crowning", "tip_relief", "root_relief", "end_relief_datum_face"): (
        "Flank modifications: [flanks] takes them."
    ),
}


class Import:
    """Fills a draft from a REXS stage. `remarks` are what a user must know; the draft ends with what was unused."""

    def __init__(self, draft: Draft, path: Path, stage: int | None = None) -> None:
        self.draft, self.model = draft, read_model(path)
        self.members = find_members(self.model, stage)
        self.remarks: list[str] = []
        self._optional: list[str] = []
        draft.set("name", printable(f"{path.stem}: {self.members.stage.name or self.members.stage}"))
        self._take_teeth()
        self._take_shifts()
        for name in GEARS:
            self._take_body(name)
            self._take_tool(name)
        self._take_material()
        self._take_pin()
        self.has_torque = self._take_torque()

    def finish(self) -> None:
        """Leave out the optional values that the kind refuses. Any other fault is raised."""
        while True:
            try:
                load(self.draft.tables())
                break
            except InputError as error:
                refused = {fault.field: fault for fault in error.faults if fault.field in self._optional}
                if not refused:
                    raise
                for key, fault in refused.items():
                    self.draft.drop(key)
                    self._optional.remove(key)
                    self.remarks.append(f"Left to its default, as the file's value is refused: {fault}.")
        self.remarks += [advice for types, advice in _WHERE_BY_HAND.items() if self.model.of_type(*types)]
        if self.model.has_load_spectrum:
            self.remarks.append("The load spectrum is not read; the torque is the model's own.")
        self.draft.comment("On the REXS model:", self.remarks)
        self.draft.comment("Not taken from it, beside the placing of its components:", self._unread())

    def unread_types(self) -> str:
        """The components of which nothing was taken, counted by type."""
        used = {part.type for part in self.model.components.values() if part.read} | {self.members.stage.type}
        counts = Counter(part.type for part in self.model.components.values() if part.type not in used)
        return ", ".join(f"{count} {kind}" for kind, count in counts.items())

    def _unread(self) -> list[str]:
        unread: dict[str, set[str]] = {}
        for component in self.model.components.values():
            unread.setdefault(component.type, set()).update(component.attributes.keys() - _PLACING)
        for component in self.model.components.values():
            unread[component.type] -= component.read
        return [f"{kind}: {', '.join(sorted(names))}" for kind, names in unread.items() if names]

    def _flanks(self, gear: Component) -> list[Component]:
        """The gear and its flanks, since versions of REXS differ in which of them carries an attribute."""
        return [gear, *self.model.related(gear, "flank", "gear", "left", "right")]

    def _one_value(
        self, holders: Iterable[Component], attribute: str, unit: str = "", signed: bool = False
    ) -> float | None:
        """The value of an attribute, on which all `holders` that have it must agree."""
        found = {holder: value for holder in holders if (value := holder.number(attribute, unit)) is not None}
        values = [value if signed else abs(value) for value in found.values()]
        if values and not math.isclose(min(values), max(values), rel_tol=1e-5, abs_tol=1e-6):
            listed = ", ".join(f"{holder} has {value:g}" for holder, value in found.items())
            raise InputError(attribute, f"must be the same throughout the stage, but {listed}")
        return values[0] if values else None

    def _copies(self, name: str) -> list[Component]:
        return self.members.planets if name == "planet" else [self.members.gears[name]]

    def _take_teeth(self) -> None:
        draft, gears = self.draft, [gear for name in GEARS for gear in self._copies(name)]
        for name in GEARS:
            teeth = self._one_value(self._copies(name), "number_of_teeth")
            if not teeth or not teeth.is_integer():
                raise InputError(f"{self.members.gears[name]}, number_of_teeth", f"must be a whole number, not {teeth}")
            draft.set(f"{name}.teeth", int(teeth))
        draft.set("planet.count", len(self.members.planets))
        if not (module := self._one_value(gears, "normal_module", "mm")):
            raise InputError(f"{gears[0]}, normal_module", "is missing")
        draft.set("gears.module", module)
        flanks = [flank for gear in gears for flank in self._flanks(gear)]
        if angle := self._one_value(flanks, "normal_pressure_angle", "degree"):
            draft.set("gears.pressure_angle", angle)
        if helix := self._one_value(gears, "helix_angle_reference_diameter", "degree"):
            draft.set("gears.helix_angle", helix)
            left_handed = (gears[0].number("helix_angle_reference_diameter", "degree") or 0) < 0
            if left_handed and draft.tables()["kind"] == "gearbox":
                draft.set("gears.hand", "left", "the sun's helix angle is negative")
        if max(angle or 0, helix or 0) >= 90:
            raise InputError(str(gears[0]), "its pressure angle and helix angle must be under 90 degrees")
        widths = [gear.required("face_width", "mm") for gear in gears]
        draft.set("gears.face_width", min(widths))
        if max(widths) > min(widths):
            self.remarks.append(f"The faces are up to {max(widths):g} mm wide; all get the least, {min(widths):g} mm.")

    def _take_shifts(self) -> None:
        """Set the profile shifts. The centre distance decides missing ones, and the ring's, whose sign is unsure."""
        given = {
            name: self._one_value((f for gear in self._copies(name) for f in self._flanks(gear)), _SHIFT, signed=True)
            for name in GEARS
        }
        distance, numbers = self._one_value(self.members.meshes, "center_distance", "mm"), tooth_numbers(self.draft)
        shifts = numbers.shifts(distance, given["sun"], given["planet"])
        tight = numbers.distance(shifts.sun + shifts.planet)
        if distance is None:
            self.remarks.append(f"The model has no center_distance to check against; the shifts give {tight:.6g} mm.")
        elif abs(numbers.shifts(distance, None, shifts.planet).sun - shifts.sun) > SHIFT_FIT:
            cause = f"is {distance:g} mm, but the shifts of sun and planet, {shifts.sun:g} and {shifts.planet:g}"
            raise InputError("center_distance", f"{cause}, need {tight:.6g} mm")
        else:
            self.draft.set("gears.centre_distance", distance)
            self.remarks.append(f"The gears mesh at the model's centre distance, {distance:g} mm.")
        origin = "assumed" if distance is None else "derived from the centre distance"
        for name, shift in zip(GEARS, shifts, strict=True):
            from_file = given[name] is not None and name != "ring"
            self.draft.set(f"{name}.profile_shift", round(shift, 5) + 0.0, "" if from_file else origin)
        if given["ring"] is not None and abs(abs(given["ring"]) - abs(shifts.ring)) > SHIFT_FIT:
            self.remarks.append(
                f"The ring's shift, {given['ring']:g}, fits in neither sign; {shifts.ring:.4f} is taken."
            )

    def _offer(self, key: str, value: float | None, remark: str = "") -> None:
        if value is not None:
            self.draft.set(key, abs(value), remark)
            self._optional.append(key)

    def _take_body(self, name: str) -> None:
        """Set a gear's diameters, counting the gear and the shaft under it as one body."""
        gear, shaft = self.members.gears[name], self.members.shafts.get(name)
        for key in ("tip_diameter", "root_diameter"):
            self._offer(f"{name}.{key}", self._one_value(self._copies(name), key, "mm"))
        side, key = ("outer", "outer_diameter") if name == "ring" else ("inner", "bore_diameter")
        if shaft and (section := self._section(shaft, gear.number("u_coordinate_on_shaft", "mm"))):
            self._offer(f"{name}.{key}", section.number(f"{side}_diameter_begin", "mm"), "that of its shaft")

    def _section(self, shaft: Component, place: float | None) -> Component | None:
        """The shaft section at this place along the shaft; without a place, the longest."""
        spans = {
            section: (section.number("u_coordinate_on_shaft", "mm") or 0, section.number("length", "mm") or 0)
            for section in self.model.parts(shaft, "shaft_section")
        }
        there = [part for part, (start, length) in spans.items() if place is None or start <= place <= start + length]
        return max(there, key=lambda part: spans[part][1], default=None)

    def _take_tool(self, name: str) -> None:
        gear, model, tables = self.members.gears[name], self.model, self.draft.tables()
        tools = model.related(gear, "ordered_reference", "origin", "referenced")
        tools += [
            t for flank in self._flanks(gear) for t in model.related(flank, "manufacturing_step", "workpiece", "tool")
        ]
        if not tools:
            return
        tool, rack, table = tools[0], tables["gears"], tables[name]
        self._offer(f"{name}.cutter_teeth", tool.number("number_of_teeth"))
        if rounding := tool.number("tip_radius_factor"):
            self._offer(f"{name}.cutter_tip_radius", rounding * rack["module"])
        elif rounding is not None:
            self.remarks.append(f"The {name}'s cutter has sharp tips; it is given the standard rounding.")
        depth = tool.number("addendum_coefficient_reference_profile")
        if depth and depth != 1.25 and "root_diameter" not in table:
            reference = table["teeth"] / math.cos(math.radians(rack.get("helix_angle", 0)))
            inward = 2 * (depth - table["profile_shift"]) * (-1 if name == "ring" else 1)
            self._offer(f"{name}.root_diameter", rack["module"] * (reference - inward), "from the cutter's addendum")

    def _take_material(self) -> None:
        """Set the material from those that the gears refer to; a model may hold placeholders too."""
        materials = {
            name: material
            for name, gear in self.members.gears.items()
            for material in self.model.related(gear, "reference", "origin", "referenced")
            if material.type == "material"
        }
        for key, attribute, unit in (
            ("youngs_modulus", "elastic_modulus", "MPa"),
            ("poissons_ratio", "poisson_ratio", ""),
        ):
            values = {
                name: value for name, material in materials.items() if (value := material.number(attribute, unit))
            }
            if values:
                first, value = next(iter(values.items()))
                self.draft.set(f"material.{key}", value, f"the {first}'s")
                self.remarks += [
                    f"The {name}'s {attribute}, {other:g}, gives way to the {first}'s: a case has one material."
                    for name, other in values.items()
                    if other != value
                ]
        if densities := [value for material in materials.values() if (value := material.number("density", "kg/m^3"))]:
            self.draft.set("material.density", f"{densities[0]:.6g} kg/m^3")
        if strengths := [
            value for material in materials.values() if (value := material.number("yield_strength", "MPa"))
        ]:
            self.draft.set("material.yield_strength", min(strengths), "the least of the gears'")

    def _take_pin(self) -> None:
        pins = self.members.pins
        if "support" in self.draft.tables() and pins and (section := self._section(pins[0], None)):
            self._offer("pins.diameter", section.number("outer_diameter_begin", "mm"))
            self._offer("pins.bore_diameter", section.number("inner_diameter_begin", "mm") or None)

    def _take_torque(self) -> bool:
        """Set the torque of an external load on a shaft, or that of its power and speed. False if there is none."""
        shafts = [(name, shaft) for name, shaft in self.members.shafts.items() if name != "planet"]
        for member, shaft in [*shafts, *(("carrier", shaft) for shaft in self.members.carrier_shafts)]:
            for external in self.model.parts(shaft, "external_load"):
                torque = external.number("torque_around_u_axis", "N*mm")
                if not torque and (speed := shaft.number("rotational_speed", "rpm")):
                    torque = 1e6 * (external.number("power", "kW") or 0) / (speed * math.pi / 30)
                if torque:
                    set_torque(self.draft, abs(torque), member)
                    return True
        return False
