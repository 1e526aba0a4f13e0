"""A REXS model, and the planetary stage in it: XML (.rexs), JSON (.rexsj), or either in a zip archive (.rexsz)."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from defusedxml import DefusedXmlException, ElementTree

from analytic.errors import InputError
from fem_check.case.text import decoded, read_bytes
from fem_check.case.units import factor

MEGABYTES = 50
_SPELLINGS = {"none": "", "°": "degree", "deg": "degree", "N m": "N*m", "1 / min": "rpm", "mum": "µm"}
_GEARS = ("cylindrical_gear", "ring_gear")


@dataclass(eq=False)
class Component:
    """A REXS component. `attributes` are values and units by id, and `read` gathers the ids that were asked for."""

    id: str
    type: str
    name: str
    attributes: Mapping[str, tuple[object, str]]
    read: set[str] = field(default_factory=set)

    def __str__(self) -> str:
        return f"{self.type} {self.id}"

    def number(self, attribute: str, unit: str = "") -> float | None:
        value, given = self.attributes.get(attribute, (None, ""))
        if value is None or value == "":
            return None
        self.read.add(attribute)
        try:
            number = math.nan if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not abs(number) < 1e15:
            raise InputError(f"{self}, {attribute}", f"must be a number, not {value!r:.40}")
        scale = factor(_SPELLINGS.get(given, given), unit) if given else 1.0
        if scale is None:
            raise InputError(f"{self}, {attribute}", f"its unit, '{given}', is not one of {unit or 'a pure number'}")
        return number * scale

    def required(self, attribute: str, unit: str = "") -> float:
        if (number := self.number(attribute, unit)) is None:
            raise InputError(f"{self}, {attribute}", "is missing")
        return number


@dataclass(frozen=True)
class Model:
    """A REXS model. Each relation is its type, and its components' ids by role."""

    components: Mapping[str, Component]
    relations: list[tuple[str, dict[str, str]]]
    has_load_spectrum: bool

    def of_type(self, *types: str) -> list[Component]:
        return [component for component in self.components.values() if component.type in types]

    def related(self, component: Component, relation: str, its_role: str, *roles: str) -> list[Component]:
        """The components in one of `roles`, in the relations of this type in which `component` has `its_role`."""
        found = (ids for kind, ids in self.relations if kind == relation and ids.get(its_role) == component.id)
        others = dict.fromkeys(ids[role] for ids in found for role in roles if role in ids)
        if lost := [other for other in others if other not in self.components]:
            raise InputError(f"relation {relation}", f"names the component {lost[0]}, which the file lacks")
        return [self.components[other] for other in others]

    def parts(self, assembly: Component, *types: str) -> list[Component]:
        return [part for part in self.related(assembly, "assembly", "assembly", "part") if part.type in types]


def read_model(path: Path) -> Model:
    """The model in a file, whose format is told by its content and not by its suffix."""
    raw = read_bytes(path, MEGABYTES)
    if raw.startswith(b"PK"):
        raw = _unpacked(path, raw)
    try:
        text = decoded(path, raw)
        return _from_json(json.loads(text)["model"]) if text.lstrip().startswith("{") else _from_xml(raw)
    except DefusedXmlException:
        raise InputError(str(path), "declares a DTD or entities, which REXS has no use for; it is not read") from None
    except InputError:
        raise
    except (ElementTree.ParseError, ValueError, RecursionError) as error:
        raise InputError(str(path), f"is neither valid XML nor valid JSON: {error}") from None
    except (LookupError, TypeError, AttributeError) as error:
        raise InputError(str(path), f"is not a REXS model ({type(error).__name__}: {error})") from None


def _unpacked(path: Path, raw: bytes) -> bytes:
    limit = MEGABYTES * 10**6
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            models = [
                entry
                for entry in archive.infolist()
                if entry.filename.lower().endswith((".rexs", ".rexsj")) and not entry.filename.startswith("__MACOSX/")
            ]
            if len(models) != 1:
                raise InputError(str(path), f"must hold one .rexs or .rexsj file, and holds {len(models)}")
            if models[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(str(path), "is packed by a method other than deflate; unpack it first")
            if models[0].file_size > limit:  # zipfile gives no more than the size that is declared
                raise InputError(str(path), f"is too large: the limit is {MEGABYTES} MB unpacked")
            with archive.open(models[0]) as stream:
                return stream.read(limit)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(str(path), f"is not a zip archive that can be read: {error}") from None


def _from_xml(raw: bytes) -> Model:
    root = ElementTree.fromstring(raw, forbid_dtd=True)
    if root.tag != "model":
        raise KeyError("model")
    components = (
        Component(
            node.attrib["id"],
            node.attrib["type"],
            node.get("name", ""),
            {
                item.attrib["id"]: ((item.text or "").strip(), item.get("unit", ""))
                for item in node.findall("attribute")
            },
        )
        for node in root.findall("components/component")
    )
    relations = [
        (node.attrib["type"], {ref.attrib["role"]: ref.attrib["id"] for ref in node.findall("ref")})
        for node in root.findall("relations/relation")
    ]
    return Model({part.id: part for part in components}, relations, root.find("load_spectrum") is not None)


def _from_json(root: Mapping[str, Any]) -> Model:
    def value_and_unit(attribute: Mapping[str, Any]) -> tuple[object, str]:
        values = (value for key, value in attribute.items() if key not in ("id", "unit", "origin"))
        return next(values, None), str(attribute.get("unit") or "")

    components = (
        Component(
            str(node["id"]),
            str(node["type"]),
            str(node.get("name") or ""),
            {str(item["id"]): value_and_unit(item) for item in node.get("attributes") or ()},
        )
        for node in root["components"]
    )
    relations = [(node["type"], {ref["role"]: str(ref["id"]) for ref in node["refs"]}) for node in root["relations"]]
    return Model({part.id: part for part in components}, relations, bool(root.get("load_spectrum")))


@dataclass(frozen=True)
class Members:
    """A stage's components. `gears` and `shafts` are by "sun", "ring" and "planet", which is the first one."""

    stage: Component
    gears: dict[str, Component]
    shafts: dict[str, Component]
    planets: list[Component]
    meshes: list[Component]
    carrier_shafts: list[Component]
    pins: list[Component]


def find_members(model: Model, number: int | None) -> Members:
    """The components of the file's planetary stage of this `number`, counted from 1; or of its only one."""
    stage = _chosen_stage(model, number)

    def shafts(relation: str) -> list[Component]:
        return model.related(stage, relation, "planetary_stage", "shaft")

    planet_shafts = shafts("planet_shaft")
    on_shafts = [model.parts(shaft, *_GEARS) for shaft in planet_shafts]
    if not on_shafts or any(len(gears) != 1 for gears in on_shafts):
        raise InputError(str(stage), "needs planet shafts with one gear each; stepped planets are not supported")
    planets = [gears[0] for gears in on_shafts]

    def meshing(gear: Component, *roles: str) -> list[Component]:
        return [other for role in ("gear_1", "gear_2") for other in model.related(gear, "stage", role, *roles)]

    mates = [gear for gear in meshing(planets[0], "gear_1", "gear_2") if gear is not planets[0]]
    if sorted(gear.type for gear in mates) != list(_GEARS) or any(gear in planets for gear in mates):
        found = ", ".join(map(str, mates)) or "nothing"
        raise InputError(str(stage), f"each planet must mesh with one sun and one ring; the first meshes with {found}")
    sun, ring = sorted(mates, key=lambda gear: gear.type)
    gears = {"sun": sun, "planet": planets[0], "ring": ring}
    gear_shafts = {
        name: shaft
        for name, gear in gears.items()
        for shaft in model.related(gear, "assembly", "part", "assembly")
        if shaft.type == "shaft"
    }
    meshes = [mesh for planet in planets for mesh in meshing(planet, "stage")]
    return Members(stage, gears, gear_shafts, planets, meshes, shafts("planet_carrier_shaft"), shafts("planet_pin"))


def _chosen_stage(model: Model, number: int | None) -> Component:
    stages = model.of_type("planetary_stage")
    if not stages:
        raise InputError("--from", "the model has no planetary_stage")
    if number is None and len(stages) == 1:
        return stages[0]
    if number is None or not 1 <= number <= len(stages):
        listed = ", ".join(f"{index} ({stage.name or stage})" for index, stage in enumerate(stages, 1))
        raise InputError("--stage", f"choose one of the model's planetary stages: {listed}")
    return stages[number - 1]
