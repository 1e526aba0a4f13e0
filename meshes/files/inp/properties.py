"""What a deck says beside its mesh: sections, materials, constraints and steps. A keyword in no list is refused."""

from dataclasses import dataclass, field

from meshes.cells import CELL_TYPES
from meshes.files.inp.cards import Card, canonical, reals
from meshes.files.inp.deck import Deck
from meshes.files.inp.scope import MASS_TYPES, Element, Member, Scope
from meshes.files.mesh_file import FileMaterial, FormatError, Unsupported

_THEORIES = {"CPS": "plane-stress", "CPE": "plane-strain", "CAX": "axisymmetric"}


def _keywords(text: str) -> frozenset[str]:
    return frozenset(canonical(word) for word in text.split(","))


CONSTRAINTS = _keywords(
    """EQUATION, MPC, TIE, RIGID BODY, COUPLING, KINEMATIC COUPLING, DISTRIBUTING COUPLING, SHELL TO SOLID COUPLING,
    EMBEDDED ELEMENT, FASTENER, CYCLIC SYMMETRY MODEL, PRE-TENSION SECTION, CONTACT, CONTACT PAIR, GAP, FOUNDATION,
    SPRING, MODEL CHANGE, CHANGE SOLID SECTION, CHANGE MATERIAL, TRANSFORM, NODAL THICKNESS, IMPERFECTION, REBAR,
    REBAR LAYER, MATRIX INPUT, MATRIX ASSEMBLE, SYMMETRIC MODEL GENERATION, IMPORT"""
)
"""Keywords that change stiffness or geometry, inside a step or outside."""

INERTIA = _keywords("MASS, ROTARY INERTIA, NONSTRUCTURAL MASS")

LOADING = _keywords(
    """STEP, BOUNDARY, CLOAD, DLOAD, DSLOAD, TEMPERATURE, INITIAL CONDITIONS, FIELD, SUBMODEL, INERTIA RELIEF,
    BASE MOTION, CFLUX, DFLUX, DSFLUX, FILM, SFILM, RADIATE, SRADIATE"""
)
"""Keywords for which the case file's supports and loads stand in."""

ELASTIC_LAWS = _keywords(
    "HYPERELASTIC, HYPERFOAM, HYPOELASTIC, POROUS ELASTIC, USER MATERIAL, NO TENSION, NO COMPRESSION"
)
"""Laws that no isotropic, linear material can stand in for."""

INELASTIC_LAWS = _keywords(
    """PLASTIC, DEFORMATION PLASTICITY, CYCLIC HARDENING, RATE DEPENDENT, POTENTIAL, CREEP, VISCOELASTIC,
    DAMAGE INITIATION, DAMAGE EVOLUTION, DRUCKER PRAGER, DRUCKER PRAGER HARDENING, MOHR COULOMB,
    MOHR COULOMB HARDENING"""
)

HARMLESS = _keywords(
    """HEADING, PREPRINT, RESTART, AMPLITUDE, TIME POINTS, PHYSICAL CONSTANTS, ORIENTATION, PARAMETER, FILTER, NORMAL,
    SECTION CONTROLS, HOURGLASS STIFFNESS, CONSTRAINT CONTROLS, FILE FORMAT, UNIT SYSTEM, DISTRIBUTION,
    DISTRIBUTION TABLE, EXPANSION, CONDUCTIVITY, SPECIFIC HEAT, LATENT HEAT, ELECTRICAL CONDUCTIVITY, DAMPING, DEPVAR,
    INELASTIC HEAT FRACTION, USER OUTPUT VARIABLES, HEATCAP, DASHPOT, FILM PROPERTY, TRANSVERSE SHEAR STIFFNESS,
    SURFACE INTERACTION, SURFACE BEHAVIOR, FRICTION, GAP CONDUCTANCE, CONTACT DAMPING, CONTACT INCLUSIONS,
    CONTACT EXCLUSIONS, CONTACT PROPERTY ASSIGNMENT, KINEMATIC, DISTRIBUTING, INTEGRATED OUTPUT SECTION, OUTPUT,
    NODE OUTPUT, ELEMENT OUTPUT, NODE FILE, EL FILE, NODE PRINT, EL PRINT"""
)
"""Keywords with no bearing on a linear elastic body, or only through another keyword that is itself refused."""

SECTIONS = _keywords("SOLID SECTION, SHELL SECTION, MEMBRANE SECTION")
_MATERIAL_CARDS = {"ELASTIC", "DENSITY"} | ELASTIC_LAWS | INELASTIC_LAWS


@dataclass
class _Material:
    name: str
    cards: list[Card] = field(default_factory=list)

    def table(self, keyword: str, columns: int) -> tuple[tuple[float, ...], ...]:
        rows = []
        for card in (card for card in self.cards if card.keyword == keyword):
            # A value may be a <parameter>, which is not evaluated.
            numeric = [row for row in card.rows if not any(word.startswith("<") for word in row)]
            with card.named_in_errors():
                rows += [tuple(reals(row, columns)) for row in numeric]
        return tuple(rows)


class Properties:
    """The cards that do not define the mesh. Each is honoured, `unsupported`, warned of, or `skipped`."""

    def __init__(self, deck: Deck, dim: int) -> None:
        self._deck, self._dim = deck, dim
        self.unsupported: list[Unsupported] = []
        self.warnings: list[str] = []
        self.skipped: list[str] = []
        self._materials: dict[str, _Material] = {}
        self._sections: list[tuple[Scope, Card]] = []
        self._body = {
            (scope, number)
            for scope in deck.scopes
            for number, element in scope.elements.items()
            if self._fills_body(element)
        }
        self.theory = self._read_element_types()
        self._sort_cards()
        self.thickness, used_materials = self._read_sections()
        self.material = self._read_materials(used_materials)

    def _fills_body(self, element: Element) -> bool:
        return element.kind is not None and CELL_TYPES[element.kind].dim == self._dim

    def _refuse(self, card: Card, cause: str) -> None:
        self.unsupported.append(Unsupported(card.title, f"{card} {cause}"))

    def _read_element_types(self) -> str | None:
        types = {element.type: element for scope in self._deck.scopes for element in scope.elements.values()}
        for name, element in types.items():
            if name in MASS_TYPES:
                self.unsupported.append(Unsupported("*MASS", f"its {name} elements add inertia", "mass"))
            elif element.kind is None:
                self.skipped.append(f"{name} elements")
        if self._dim == 3:
            return None
        plane = [name for name, element in types.items() if self._fills_body(element)]
        theories = {_THEORIES.get(name[:3], "plane-stress") for name in plane}
        if len(theories) > 1:
            raise FormatError(f"it mixes {' and '.join(sorted(theories))} elements ({', '.join(plane)}); keep one kind")
        if shells := [name for name in plane if name[:3] not in _THEORIES]:
            self.warnings.append(f"Its {', '.join(shells)} elements are solved in their plane only, without bending.")
        return theories.pop()

    def _sort_cards(self) -> None:
        loading, in_step, material = [], False, _Material("")
        cards = self._deck.others
        for index, (scope, card) in enumerate(cards):
            keyword = card.keyword
            in_step = in_step or keyword == "STEP"
            if keyword == "COUPLING":
                self._read_coupling(scope, card, [later.keyword for _, later in cards[index + 1 : index + 2]])
            elif keyword in CONSTRAINTS:
                self._refuse(card, "changes the stiffness or the geometry")
            elif keyword in INERTIA:
                self.unsupported.append(Unsupported(card.title, f"{card} adds inertia", "mass"))
            elif keyword in LOADING:
                loading.append(card.title)
            elif in_step or keyword in HARMLESS:
                self.skipped.append(card.title)
            elif keyword == "MATERIAL":
                with card.named_in_errors():
                    material = self._materials[card.option("NAME").upper()] = _Material(card.option("NAME"))
            elif keyword in _MATERIAL_CARDS:
                material.cards.append(card)
            elif keyword in SECTIONS:
                self._sections.append((scope, card))
            else:
                self._refuse(card, "may change the stiffness or the geometry")
            in_step = in_step and keyword != "ENDSTEP"
        if loading:
            titles = ", ".join(dict.fromkeys(loading))
            self.warnings.append(f"Its {titles} cards are not applied: supports and loads come from the case file.")

    def _read_coupling(self, scope: Scope, card: Card, next_keyword: list[str]) -> None:
        """Refuse a coupling, unless it only serves the deck's supports or loads and can be left out with them."""
        with card.named_in_errors():
            reference = set(scope.members("node", card.option("REF NODE")))
        couplings = [(owner, other) for owner, other in self._deck.others if other.keyword == "COUPLING"]
        references = [node for owner, other in couplings for node in _nodes(owner, other.options.get("REFNODE", ""))]
        shared = sum(node in reference for node in references) > len(reference)
        in_element = any(number in e.nodes for owner, number in reference for e in owner.elements.values())
        is_support = reference <= self._named_by("BOUNDARY") and not reference & self._named_by("CLOAD")
        if (is_support or next_keyword == ["DISTRIBUTING"]) and not (shared or in_element):
            self.warnings.append(f"{card} serves the deck's own supports or loads, and is left out with them.")
        else:
            self._refuse(card, "changes the stiffness")

    def _named_by(self, keyword: str) -> set[Member]:
        rows = [(scope, row) for scope, card in self._deck.others if card.keyword == keyword for row in card.rows]
        return {node for scope, row in rows for node in _nodes(scope, row[0])}

    def _read_sections(self) -> tuple[float | None, list[str]]:
        """The thickness of a plane body, and the names of its materials."""
        thicknesses: dict[float, Card] = {}
        materials, covered = [], set()
        for scope, card in self._sections:
            with card.named_in_errors():
                members = set(scope.members("element", card.option("ELSET")))
                if others := sorted({owner.element(number).type for owner, number in members - self._body}):
                    self._refuse(card, f"gives stiffness to {', '.join(others)} elements beside the body")
                covered |= members
                if not members & self._body:
                    continue
                if varying := [key for key in ("COMPOSITE", "NODALTHICKNESS", "SHELLTHICKNESS") if key in card.options]:
                    self._refuse(card, f"has the parameter {varying[0]}, so the section varies")
                    continue
                materials.append(card.options.get("MATERIAL", ""))
                if self._dim == 2 and self.theory != "axisymmetric":
                    thickness = reals(card.rows[0] if card.rows else [], 1)[0] or 1.0
                    if thickness < 0:
                        raise FormatError("the thickness must be positive")
                    thicknesses.setdefault(thickness, card)
        if covered and (bare := len(self._body - covered)):
            self.warnings.append(f"{bare:,} element(s) have no section, and are solved like the others.")
        beside = {
            element.type
            for scope in self._deck.scopes
            for number, element in scope.elements.items()
            if element.kind is not None and not self._fills_body(element) and (scope, number) not in covered
        }
        if beside:
            types = ", ".join(sorted(beside))
            self.warnings.append(f"Its {types} elements only mark regions of the body, and add no stiffness.")
        if len(thicknesses) > 1:
            listed = " and ".join(f"{value:g}" for value in thicknesses)
            self._refuse([*thicknesses.values()][1], f"gives the body a second thickness ({listed} mm)")
        return next(iter(thicknesses), None), materials

    def _read_materials(self, names: list[str]) -> FileMaterial | None:
        """The body's one material, which the case file's replaces."""
        used = {name.upper(): self._materials.get(name.upper(), _Material(name)) for name in names}
        self.skipped += [f"the material {m.name}" for key, m in self._materials.items() if key not in used]
        for card in (card for material in used.values() for card in material.cards):
            law = card.options.get("TYPE", "ISO").upper()
            if card.keyword in ELASTIC_LAWS:
                self._refuse(card, "is not a linear elastic law")
            elif card.keyword == "ELASTIC" and law not in ("ISO", "ISOTROPIC"):
                self._refuse(card, f"is of TYPE={law}, not isotropic")
            elif card.keyword in INELASTIC_LAWS:
                self.warnings.append(f"{card} is not applied: the case file's material is linear elastic.")
        listed = ", ".join(material.name for material in used.values())
        # Materials without constants cannot be shown to be alike, so they differ by name.
        if len({material.table("ELASTIC", 2) or key for key, material in used.items()}) > 1:
            self.unsupported.append(Unsupported("*MATERIAL", f"its sections have several *MATERIAL ({listed})"))
            return None
        if len({material.table("DENSITY", 1) for material in used.values()}) > 1:
            self.unsupported.append(Unsupported("*DENSITY", f"its materials differ in *DENSITY ({listed})", "mass"))
        if not used:
            return None
        self.skipped.append(f"the material {listed}, for which the case file's stands")
        material = next(iter(used.values()))
        constants = material.table("ELASTIC", 2)
        return FileMaterial(material.name, *constants[0]) if constants else None


def _nodes(scope: Scope, word: str) -> list[Member]:
    """The nodes that a word names, or none. A card that is not applied may name a set that does not exist."""
    try:
        return scope.members("node", word)
    except FormatError:
        return []
