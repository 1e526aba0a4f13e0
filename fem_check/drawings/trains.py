"""Drawings of a sun, its planets and their ring."""

import cmath
import math
from typing import TYPE_CHECKING

from analytic.parts.carriers.carrier import Carrier
from analytic.parts.gears.gear import Gear
from analytic.parts.stages.train import Train
from fem_check.case.tables.train import fitted_train
from fem_check.drawings import outlines as draw
from fem_check.drawings.carriers import add_plates, posts
from fem_check.drawings.holders import add_holders
from fem_check.drawings.pairs import loaded_pair
from fem_check.results.drawing import Dimension, Drawing, Mark, Shape, View

if TYPE_CHECKING:
    from fem_check.kinds.gearbox.study import GearboxStudy
    from fem_check.kinds.inertia.study import InertiaStudy
    from fem_check.kinds.resonance.study import ResonanceStudy
    from fem_check.kinds.root_stress.study import RootStressStudy
    from fem_check.kinds.stage.study import StageStudy

_ROOTS = "stress in the root fillets"
_SUPPORTS = {"fixed": "clamped on its seat", "splined": "a free rim, kept centred", "floating": "free to shift"}


def gearbox(study: "GearboxStudy") -> Drawing:
    box = study.box
    drawing = _train(box.train, box.carrier, box.ring)
    front, section = drawing.views
    _add_drive(front, box.train, box.torque, box.sense, box.sun_support)
    if isinstance(box.ring_support, str):
        _add_ring_support(front, box.ring, box.ring_support)
    else:
        add_holders(front, section, box.ring, box.ring_support)
    front.marks.append(Mark("read-out", "load, flank pressure and root stress in every mesh", _meshes(box.train)))
    front.marks.append(Mark("read-out", "the ring's deflection", draw.at(box.ring.rim.mean_radius, 0.35)))
    return drawing


def stage(study: "StageStudy") -> Drawing:
    parts, train = study.stage, study.stage.train
    drawing = _train(train, parts.carrier)
    front = drawing.views[0]
    _add_drive(front, train, train.planets * parts.force * train.sun.base_radius, 1, parts.supports["sun"])
    _add_ring_support(front, train.ring, parts.supports["ring"])
    front.marks.append(Mark("read-out", "each part's deflection along the lines of action", _meshes(train)))
    return drawing


def root_stress(study: "RootStressStudy") -> Drawing:
    case = study.case
    if not (case.sun and case.ring):
        return loaded_pair(next(iter(study.flanks.values())).pair, study.force, _ROOTS)
    train = fitted_train(case.gears, case.sun, case.planet, case.ring).parts
    drawing = _train(train)
    front = drawing.views[0]
    _add_drive(front, train, train.planets * study.force * train.sun.reference_radius)
    seats = draw.around(train.ring.seat_radius, 8, -1, first=math.pi / 8)
    front.marks.append(Mark("support", "each gear on its seat, once clamped and once free", seats))
    front.marks.append(Mark("read-out", _ROOTS, _meshes(train)))
    return drawing


def inertia(study: "InertiaStudy") -> Drawing:
    drawing = _train(study.train, study.carrier)
    front, section = drawing.views
    section.marks.clear()
    front.marks.append(Mark("read-out", "mass and inertia of each body; nothing is loaded", _meshes(study.train)))
    return drawing


def resonance(study: "ResonanceStudy") -> Drawing:
    train = study.train
    drawing = _train(train)
    front = drawing.views[0]
    _add_drive(front, train, train.planets * study.force * train.sun.base_radius)
    on_planets = draw.around(train.ring.reference_radius, train.planets, -1)
    front.marks.append(Mark("support", "the ring floats on its meshes", on_planets[::-1]))
    front.marks.append(Mark("read-out", "the ring's modes and the meshes' stiffness", _meshes(train)[:1]))
    return drawing


def _train(train: Train, carrier: Carrier | None = None, ring: Gear | None = None) -> Drawing:
    """`ring` is for one that is wider than the train's."""
    sun, planet, ring, distance = train.sun, train.planet, ring or train.ring, train.centre_distance
    angles = [2 * math.pi * index / train.planets for index in range(train.planets)]
    turns = [draw.meshing_turn(planet, sun, 0, angle) for angle in angles]
    centres = [cmath.rect(distance, angle) for angle in angles]
    front = View("Front", [draw.toothed(ring, draw.meshing_turn(ring, planet, turns[0], 0)), draw.toothed(sun)])
    front.shapes += [draw.toothed(planet, turn, centre) for turn, centre in zip(turns, centres, strict=True)]
    front.dimensions += [
        draw.length("gears.centre_distance", 0, distance, 0),
        draw.diameter("ring.outer_diameter", ring.body_diameter, "left"),
    ]

    section = View("Half section", [*draw.gear_section(ring), *draw.gear_section(sun)])
    section.shapes += [
        *draw.gear_section(planet, distance, (1, -1)),
        draw.line(-0.2 * sun.face_width, 1.2 * sun.face_width),
    ]
    section.dimensions.append(draw.length("gears.face_width", 0, sun.face_width, 0))
    if not planet.solid:
        section.dimensions.append(
            draw.diameter("planet.bore_diameter", planet.body_diameter, "right", complex(planet.face_width, distance))
        )
    if carrier:
        pin, start = carrier.pin_diameter / 2, (planet.face_width - carrier.gap) / 2
        end = start + carrier.gap + (carrier.back.thickness if carrier.back else 0)
        front.shapes += [*posts(carrier, "mate"), Shape([draw.circle(pin, centre) for centre in centres], "mate")]
        add_plates(section, carrier, start, "mate")
        section.shapes.append(draw.box(start - carrier.front.thickness, end, distance - pin, distance + pin, "mate"))
        section.dimensions.append(
            draw.length("carrier.gap", start, start + carrier.gap, carrier.front.bore_diameter / 2)
        )
        section.dimensions.append(
            Dimension("pins.diameter", 2 * pin, complex(end, distance - pin), complex(end, distance + pin), "right")
        )

    notes = [
        note
        for name, gear in train.gears.items()
        for note in draw.keys(name, teeth=gear.teeth, profile_shift=gear.profile_shift)
    ]
    return Drawing([front, section], [*notes, *draw.keys("planet", count=train.planets), *draw.rack_keys("gears", sun)])


def _add_drive(front: View, train: Train, torque: float, sense: int = 1, support: str = "") -> None:
    text = f"load.torque = {draw.torque_text(torque)} on the sun" + (
        f", which is {_SUPPORTS[support]}" if support else ""
    )
    front.marks.append(Mark("load", text, [(0, 0.75j * train.sun.root_radius)], turning=-1 if sense > 0 else 1))


def _add_ring_support(front: View, ring: Gear, support: str) -> None:
    places = draw.around(ring.seat_radius, 8, -1, first=3 * math.pi / 8)
    front.marks.append(Mark("support", f'support.ring = "{support}": {_SUPPORTS[support]}', places))


def _meshes(train: Train) -> draw.Places:
    """The pitch points of the first planet."""
    sun, ring = (train.gears[name].base_radius / math.cos(pair.working_angle) for name, pair in train.meshes.items())
    return [(complex(ring), -1 + 0.6j), (complex(sun), -0.3 + 1j)]
