"""The structure of a deck: its parts, their instances, and the cards that belong to each."""

from collections import Counter
from collections.abc import Callable, Iterator

from meshes.files.inp import generators
from meshes.files.inp.cards import Card
from meshes.files.inp.placement import shift_and_turn
from meshes.files.inp.scope import Scope, read_elements, read_nodes, read_set, read_system
from meshes.files.mesh_file import FormatError

_MESH_READERS: dict[str, Callable[[Scope, Card], None]] = {
    "SYSTEM": read_system,
    "NODE": read_nodes,
    "ELEMENT": read_elements,
    "NSET": read_set,
    "ELSET": read_set,
    "NGEN": generators.node_line,
    "NFILL": generators.node_fill,
    "NCOPY": generators.node_copy,
    "ELGEN": generators.element_grid,
    "ELCOPY": generators.element_copy,
}


class Deck:
    """A deck's model and its instances. Each instance reads its part's cards anew, and has separate numbers."""

    def __init__(self, cards: list[Card]) -> None:
        self._spellings: dict[str, str] = {}
        self.model = Scope("", self._spellings)
        self.others: list[tuple[Scope, Card]] = []
        """The cards that do not define the mesh, in order."""
        self.skipped: list[str] = []
        self._parts: dict[str, list[Card]] = {}
        self._uses: Counter[str] = Counter()

        remaining, outside = iter(cards), []
        for card in remaining:
            if card.keyword == "PART":
                with card.named_in_errors():
                    if (name := card.option("NAME").upper()) in self._parts:
                        raise FormatError("a part of this name is defined already")
                self._parts[name] = [card, *_until_end(card, remaining)]
            else:
                outside.append(card)
        if not any(card.keyword == "INSTANCE" for card in outside):
            outside[:0] = self._lone_part()
        self._read_model(outside)
        unused = [part[0] for name, part in self._parts.items() if not self._uses[name]]
        self.skipped += [f"the part {card.option('NAME')}, which has no instance" for card in unused]

    @property
    def scopes(self) -> list[Scope]:
        return [*self.model.instances.values(), self.model]

    def _lone_part(self) -> list[Card]:
        """The cards of the single part, which is the model where there is no assembly."""
        if len(self._parts) > 1:
            raise FormatError("it has several *PART but no *INSTANCE that places them")
        self._uses.update(self._parts.keys())
        return [card for part in self._parts.values() for card in part[1:]]

    def _read_model(self, cards: list[Card]) -> None:
        planned = Counter(card.options.get("PART", "").upper() for card in cards if card.keyword == "INSTANCE")
        remaining = iter(cards)
        for card in remaining:
            if card.keyword == "INSTANCE":
                self._read_instance(card, _until_end(card, remaining), planned)
            elif card.keyword not in ("ASSEMBLY", "ENDASSEMBLY"):
                self._read(self.model, card)

    def _read_instance(self, card: Card, instance_cards: list[Card], planned: Counter[str]) -> None:
        with card.named_in_errors():
            card.allow("NAME", "PART")
            name, part = card.option("NAME"), card.option("PART").upper()
            if part not in self._parts:
                raise FormatError(f"the part '{card.option('PART')}' is not defined")
            if name.upper() in self.model.instances:
                raise FormatError(f"the instance '{name}' is defined twice")
            scope = self.model.instances[name.upper()] = Scope(name, self._spellings)
            scope.placement = shift_and_turn(card.rows)
        for inner in self._parts[part][1:]:
            self._read(scope, inner)
        self._uses[part] += 1
        copied = (planned[part] - 1) * (len(scope.nodes) + len(scope.elements))
        if copied > generators.MOST_GENERATED:
            limit = generators.MOST_GENERATED
            raise FormatError(f"{card}: copies of its part have {copied:,} nodes and elements; the limit is {limit:,}")
        for inner in instance_cards:
            self._read(scope, inner)

    def _read(self, scope: Scope, card: Card) -> None:
        with card.named_in_errors():
            if card.keyword in _MESH_READERS:
                _MESH_READERS[card.keyword](scope, card)
            elif card.keyword == "NMAP":
                raise FormatError("mapped nodes are not supported; list their final coordinates")
            elif card.keyword != "SURFACE":
                self.others.append((scope, card))
            elif card.options.get("TYPE", "ELEMENT").upper() in ("ELEMENT", "NODE"):
                card.allow("NAME", "TYPE", "INTERNAL", "TRIM", "PROPERTY")
                scope.surfaces.setdefault(scope.first_spelling(card.option("NAME")), []).append(card)
            else:
                self.skipped.append(f"the analytical surface {card.option('NAME')}")


def _until_end(opening: Card, cards: Iterator[Card]) -> list[Card]:
    inner: list[Card] = []
    for card in cards:
        if card.keyword == f"END{opening.keyword}":
            return inner
        inner.append(card)
    raise FormatError(f"{opening} has no *END {opening.keyword}; is the file cut short?")
