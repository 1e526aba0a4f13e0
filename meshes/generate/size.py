"""How large a mesh will be, before it is made. The estimates hold within a factor of two."""

import math
from typing import NamedTuple

from analytic.parts.carriers.carrier import Carrier
from analytic.parts.carriers.pin import Pin
from analytic.parts.gears.gear import Gear
from analytic.parts.ring import PlainRing
from meshes.generate.carrier import largest_cell, root_cell
from meshes.generate.pin import largest_pin_cell
from meshes.generate.tooth import largest_tooth_cell

NODES_A_SQUARE, NODES_A_CUBE = 5.5, 9.0
"""Nodes of quadratic triangles and tetrahedra, in a square or cube of their size."""


class Size(NamedTuple):
    """A mesh's size: `sectors` equal sectors with this many `nodes` each."""

    nodes: float
    dim: int
    sectors: int = 1
    cut: float = 0
    """Unknowns on the cut between two sectors, among which the matrices are dense."""

    @property
    def unknowns(self) -> float:
        return self.nodes * self.dim * self.sectors

    @property
    def gigabytes(self) -> float:
        """The memory for a sector's factors and the whole body's fields."""
        n = self.nodes * self.dim
        return ((180 * n ** (4 / 3) if self.dim == 3 else 1500 * n) + 100 * self.unknowns + 40 * self.cut**2) / 1e9

    def extruded(self, stations: int) -> "Size":
        layers = 2 * stations - 1
        return Size(self.nodes * layers, 3, self.sectors, (self.sectors > 1) * 2 * layers * math.sqrt(self.nodes))


def ring_size(part: Gear | PlainRing, count: int, density: float) -> Size:
    """The size of `gear_sector` or `plain_sector`."""
    rim = part.rim if isinstance(part, Gear) else part
    pitch = math.pi * rim.outer_diameter / count
    largest = min(rim.thickness, pitch) / 2
    squares = rim.thickness * 2 * math.pi * rim.mean_radius / count / largest**2
    if isinstance(part, Gear):
        squares += part.teeth_area / count / largest**2 + 6 + 4 * math.log1p(largest / part.notch_radius)
    return Size(NODES_A_SQUARE * squares * density**2, 2, count)


def tooth_size(gear: Gear, density: float, flank_size: float) -> Size:
    """The size of `tooth_sector`, whose cells grow away from the flank and the fillet."""
    rim, largest = gear.rim, largest_tooth_cell(gear)
    body = rim.thickness * gear.pitch_angle * rim.mean_radius / largest**2
    # A sector that is narrower than its cells still has one row of them.
    graded = 2 * gear.depth / min(flank_size, largest) + 25 + 2 * rim.thickness / largest / density
    return Size(
        NODES_A_SQUARE * (body + graded + gear.teeth_area / gear.teeth / largest**2) * density**2, 2, gear.teeth
    )


def carrier_size(carrier: Carrier, density: float) -> Size:
    post, cell = carrier.post_section, largest_cell(carrier)
    plates = sum(
        math.pi / 4 * (carrier.outer_diameter**2 - cheek.bore_diameter**2) * max(cheek.thickness, cell)
        for cheek in carrier.cheeks.values()
    )
    bulk = plates / carrier.planets / cell**3 + post.area * carrier.gap / min(cell, post.width, post.height) ** 3
    fillets = len(carrier.cheeks) * 2 * (post.width + post.height) / root_cell(carrier)
    # These two are next to nothing in a carrier of usual proportions, and are counted beyond them.
    hubs = sum(
        max(cheek.hub_length - 2 * cheek.hub_diameter, 0) * math.pi * cheek.hub_diameter / cell**2 / carrier.planets
        for cheek in carrier.cheeks.values()
        if cheek.hub_length and cheek.hub_diameter
    )
    thin_pin = 30 * max(sum(cheek.thickness for cheek in carrier.cheeks.values()) / carrier.pin_diameter - 4, 0)
    bulk += 3 * hubs + thin_pin
    # Fitted to random carriers: the finer cells at the bores count, and grading keeps the power below 3.
    return Size(NODES_A_CUBE * (1.7 * bulk + 7 * fillets) * density**2.2, 3, carrier.planets)


def pin_size(pin: Pin, density: float) -> Size:
    """The size of `pin_section`."""
    return Size(NODES_A_SQUARE * (pin.area / 2 / largest_pin_cell(pin) ** 2 + 20) * density**2, 2)
