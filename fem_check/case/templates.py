"""Tables that the templates of several kinds share, and the options of `fem-check new` that fill them.

A remark that begins with "example" marks a value for the user to replace, and "assumed" one to confirm.
"""

STEEL = """
[material]
youngs_modulus = 210000 # assumed: steel
poissons_ratio = 0.3 # assumed
"""
DENSE_STEEL = STEEL + 'density = "7850 kg/m^3" # assumed\n'
RATED_STEEL = STEEL + "# yield_strength = 800 # adds a check against yield\n"

RACK = """
[gears]
module = 3 # example
face_width = 30 # example
pressure_angle = 20 # assumed
"""
TRAIN = f"""{RACK}
[sun]
teeth = 26 # example
profile_shift = 0 # assumed

[planet]
count = 3 # example
teeth = 25 # example
profile_shift = 0 # assumed

[ring]
teeth = 76 # example
profile_shift = 0 # assumed; a negative shift enlarges the ring
# outer_diameter = 260 # default: a rim of 4 modules
"""
SUN_TORQUE = """
[load]
torque = "400 N*m" # example; on the sun
"""
SUPPORTS = """
[support]
sun = "floating" # assumed; or "fixed", "splined"
ring = "fixed" # assumed

# The carrier and its pins are laid out round the gears. The tables pins, carrier, front, back and bridges give yours.
"""
PAIR = """
[pinion]
teeth = 21 # example
profile_shift = 0 # assumed

[wheel]
teeth = 33 # example
profile_shift = 0 # assumed
# outer_diameter = 130 # makes it an internal gear

[load]
torque = "150 N*m" # example; on the pinion
"""
RING = """
[ring]
teeth = 64 # example
module = 3.25 # example
face_width = 97 # example
outer_diameter = 244 # example
pressure_angle = 20 # assumed
profile_shift = -1.5 # example; 0 is a standard ring, and a negative shift enlarges it
"""
PLANETS = """
[planets]
count = 3 # example
torque = "4244 N*m" # example; on the ring
# span = [0, 60] # where they bear on the face; default: all of it
"""

_RACK_OPTIONS = {
    "module": "gears.module",
    "width": "gears.face_width",
    "pressure-angle": "gears.pressure_angle",
    "helix-angle": "gears.helix_angle",
    "centre-distance": "gears.centre_distance",
}
TRAIN_OPTIONS = _RACK_OPTIONS | {
    "teeth": "sun.teeth planet.teeth ring.teeth",
    "shifts": "sun.profile_shift planet.profile_shift ring.profile_shift",
    "planets": "planet.count",
    "outer-diameter": "ring.outer_diameter",
}
PAIR_OPTIONS = _RACK_OPTIONS | {
    "teeth": "pinion.teeth wheel.teeth",
    "shifts": "pinion.profile_shift wheel.profile_shift",
    "torque": "load.torque",
}
RING_OPTIONS = {
    "teeth": "ring.teeth",
    "module": "ring.module",
    "width": "ring.face_width",
    "pressure-angle": "ring.pressure_angle",
    "helix-angle": "ring.helix_angle",
    "shifts": "ring.profile_shift",
    "outer-diameter": "ring.outer_diameter",
}
LOADED_TRAIN_OPTIONS = TRAIN_OPTIONS | {"torque": "load.torque"}
LOADED_RING_OPTIONS = RING_OPTIONS | {"planets": "planets.count", "torque": "planets.torque"}
