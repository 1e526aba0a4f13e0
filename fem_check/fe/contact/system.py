"""The assembly of condensed and rigid bodies, joined at points of contact and by bonds, into one contact problem.

    C = sum_b B_b^T K_b^-1 B_b + diag(c),    A = -[B_b^T R_b],    g = g_0 + sum_b B_b^T K_b^-1 f_b

B_b takes the points' forces to the body b, R_b holds its rigid motions and f_b its applied loads. c are the
compliances in series with the points, and g_0 the unloaded gaps. `complementarity` solves the problem.
Source: Conry and Seireg 1971, A mathematical programming method for design of elastic bodies in contact.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from fem_check.errors import SolveError
from fem_check.fe.contact.complementarity import SLACK, ContactSolution, solve_complementarity
from fem_check.fe.contact.condensed_body import FREEDOMS, CondensedBody
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.fe.contact.reduced import ReducedContact, doubtful_points

_STICK_PASSES = 20
_REDUCED_FROM, _REDUCTIONS = 400, 3
"""From so many points on, a problem is first tried through its doubtful points, at most so many times."""
_FAR = 1e3
"""In mm: a gap that no deflection closes."""
MAX_POINTS = 9000
"""The dense matrices among so many points take about 3 GB."""


@dataclass(frozen=True, eq=False)
class Member:
    """A body with the rigid `freedoms` that it has, as indices of `FREEDOMS`. A rigid one has no `body`.

    A clamped body's freedoms are those of what it is clamped to. A floating one may lack a freedom only if the
    loads do no work in it.
    """

    body: CondensedBody | None
    freedoms: Sequence[int] = ()


@dataclass(frozen=True, eq=False)
class Joint:
    """Points between members, or between a member and the ground. A positive force pushes them apart.

    `actions` are by member: for a rigid one, the work (point, freedom) of each force. `springs` are compliances in
    series, in mm/N. A point that is `bonded` may pull; one that has a `leader` holds only while that point touches.
    """

    actions: Mapping[str, PointLoads | np.ndarray]
    gaps: np.ndarray
    springs: np.ndarray
    bonded: np.ndarray | bool = False
    leader: np.ndarray | None = None
    """For each point the index of its leader in this joint, or -1."""


@dataclass(frozen=True, eq=False)
class Load:
    """A load on a member: `forces` at the points of `action`, or, without one, a resultant on its freedoms."""

    member: str
    forces: np.ndarray
    action: PointLoads | None = None


@dataclass(frozen=True, eq=False)
class State:
    """A solved assembly. `forces` and `openings` are by joint; `motions` (all six) and `sizes` by member."""

    forces: dict[str, np.ndarray]
    openings: dict[str, np.ndarray]
    motions: dict[str, np.ndarray]
    sizes: dict[str, np.ndarray]
    residual: float


@dataclass
class ComplianceCache:
    """A cache of the compliances between the `lasting` actions, which stay the same from one position to the next."""

    lasting: set[int] = field(default_factory=set)
    _cache: dict[tuple[int, int, int], np.ndarray] = field(default_factory=dict)

    @classmethod
    def of(cls, joints: Mapping[str, Joint]) -> "ComplianceCache":
        return cls({id(action) for joint in joints.values() for action in joint.actions.values()})

    def between(self, body: CondensedBody, measure: PointLoads, load: PointLoads) -> np.ndarray:
        key = (id(body), id(measure), id(load))
        if key in self._cache:
            return self._cache[key]
        matrix = body.compliance(measure, load)
        if {id(measure), id(load)} <= self.lasting:
            self._cache[key] = matrix
        return matrix


class ContactSystem:
    """An assembly in one position. Its compliance is built once; loads, gaps and springs may then vary."""

    def __init__(
        self, members: Mapping[str, Member], joints: Mapping[str, Joint], known: ComplianceCache | None = None
    ) -> None:
        self.members, self.joints = members, joints
        self.points = consecutive_slices({name: len(joint.gaps) for name, joint in joints.items()})
        self.freedoms = consecutive_slices({name: len(member.freedoms) for name, member in members.items()})
        size, known = sum(len(joint.gaps) for joint in joints.values()), known or ComplianceCache()
        if size > MAX_POINTS:
            raise SolveError(f"the contact has {size:,} points, over the limit of {MAX_POINTS:,}; lower --quality")
        self.compliance = np.zeros((size, size))
        self.work = np.zeros((size, sum(len(member.freedoms) for member in members.values())))
        """(point, freedom): how far each rigid motion closes each point."""
        for name, member in members.items():
            acting = self.acting_on(name)
            for index, (rows, action) in enumerate(acting):
                self.work[rows, self.freedoms[name]] = -self.rigid_work(name, action)[:, member.freedoms]
                for columns, other in acting[: index + 1] if member.body else ():
                    assert member.body and isinstance(action, PointLoads) and isinstance(other, PointLoads)
                    block = known.between(member.body, action, other)
                    self.compliance[rows, columns] += block
                    if rows != columns:
                        self.compliance[columns, rows] += block.T
        self.bonded = self.gathered({name: joint.bonded for name, joint in joints.items()}).astype(bool)
        self._reduced: ReducedContact | None = None

    def acting_on(self, member: str) -> list[tuple[slice, PointLoads | np.ndarray]]:
        return [(self.points[name], j.actions[member]) for name, j in self.joints.items() if member in j.actions]

    def rigid_work(self, member: str, action: PointLoads | np.ndarray) -> np.ndarray:
        """The work (point, freedom) of the action's unit forces in all six rigid motions of the member."""
        body = self.members[member].body
        return body.work(action) if body and isinstance(action, PointLoads) else np.asarray(action)

    def gathered(self, by_joint: Mapping[str, np.ndarray | float]) -> np.ndarray:
        """One value for every point; zero in the joints that are not named."""
        values = np.zeros(len(self.compliance))
        for name, of_joint in by_joint.items():
            values[self.points[name]] = of_joint
        return values

    def solve(
        self,
        loads: Sequence[Load],
        *,
        gaps: Mapping[str, np.ndarray] | None = None,
        springs: Mapping[str, np.ndarray] | None = None,
        start: State | None = None,
    ) -> State:
        """The state under `loads`. `gaps` are added to those of the joints that they name; `springs` replace theirs."""
        applied, driving, opened = self.effects(loads)
        opened += self.gathered({name: joint.gaps for name, joint in self.joints.items()}) + self.gathered(gaps or {})
        in_series = self.gathered({name: joint.springs for name, joint in self.joints.items()} | dict(springs or {}))
        guess = self._guess(start)
        solution = self._solve_near(start, {*(springs or ())}, in_series, opened, driving) if start else None
        return self.state(
            solution or self._with_sticking(self.compliance + np.diag(in_series), opened, driving, guess), applied
        )

    def tangent(self, state: State, loads: Sequence[Load], springs: Mapping[str, np.ndarray]) -> State | None:
        """The change of the last solved `state` under further `loads`, if that can be had from its factors."""
        touching = self.gathered(state.forces) != 0
        if not (reduced := self._reduced) or ((reduced.closed ^ touching) & ~reduced.doubtful).any():
            return None
        applied, driving, opened = self.effects(loads)
        in_series = self.gathered({name: joint.springs for name, joint in self.joints.items()} | dict(springs))
        opened[~touching] = _FAR
        return self.state(reduced.solve(in_series, opened, driving, touching, touching), applied)

    def effects(self, loads: Sequence[Load]) -> tuple[dict[str, np.ndarray], np.ndarray, np.ndarray]:
        """What the loads do: the amplitudes on each body, the work in each freedom, and the opening of each point."""
        applied: dict[str, np.ndarray] = {}
        driving = np.zeros(self.work.shape[1])
        for load in loads:
            member, resultant = self.members[load.member], load.forces
            if load.action is not None:
                assert member.body
                sizes = member.body.sizes(load.action, load.forces)
                applied[load.member], resultant = applied.get(load.member, 0) + sizes, member.body.resultant(sizes)
            driving[self.freedoms[load.member]] += resultant[list(member.freedoms)]
        opened = np.zeros(len(self.compliance))
        for name, sizes in applied.items():
            body = self.members[name].body
            assert body
            response = body.response(sizes)
            for rows, action in self.acting_on(name):
                assert isinstance(action, PointLoads)
                opened[rows] += body.read(action, response)
        return applied, driving, opened

    def _guess(self, start: State | None) -> np.ndarray | None:
        """The points that touched at `start`. A joint whose points have changed starts with its smallest gaps."""
        if start is None:
            return None
        guesses = {
            name: forces > 0
            if len(forces := start.forces.get(name, joint.gaps[:0])) == len(joint.gaps)
            else joint.gaps <= joint.gaps.min()
            for name, joint in self.joints.items()
        }
        return self.gathered(guesses).astype(bool)

    def _solve_near(
        self, start: State, varying: set[str], in_series: np.ndarray, gaps: np.ndarray, loads: np.ndarray
    ) -> ContactSolution | None:
        """The solution of a large problem through its doubtful points, or None if it lies too far from `start`.

        All points of the joints `varying` are doubtful, since their springs change from one solve to the next.
        """
        if len(gaps) < _REDUCED_FROM or any(joint.leader is not None for joint in self.joints.values()):
            return None
        steady = {
            name for name, joint in self.joints.items() if len(start.forces.get(name, ())) == len(joint.gaps)
        } - varying
        always = self.gathered(dict.fromkeys(self.joints.keys() - steady, 1.0)).astype(bool) | (in_series == 0)
        forces, openings = (
            self.gathered({name: values[name] for name in steady}) for values in (start.forces, start.openings)
        )
        guess, doubtful = self._guess(start), always.copy()
        assert guess is not None
        for _ in range(_REDUCTIONS):
            try:
                if not self._reduced or (always & ~self._reduced.doubtful).any():
                    for rows in (self.points[name] for name in steady):
                        doubtful[rows] |= doubtful_points(forces[rows], openings[rows]) & ~self.bonded[rows]
                    closed = ((forces > 0) | self.bonded) & ~doubtful
                    self._reduced = ReducedContact(self.compliance, self.work, in_series, closed, doubtful.copy())
                solution = self._reduced.solve(in_series, gaps, loads, self.bonded, guess)
            except (SolveError, np.linalg.LinAlgError):
                break
            forces, openings = solution.forces, solution.openings
            if solution.residual <= 10 * SLACK:
                return solution._replace(
                    forces=np.where(self.bonded, forces, forces.clip(0)), openings=openings.clip(0)
                )
            doubtful, guess = (
                self._reduced.doubtful | (forces < 0) & ~self.bonded | (openings < 0),
                (forces > 0) | (openings < 0),
            )
            self._reduced = None
        self._reduced = None
        return None

    def _with_sticking(
        self, matrix: np.ndarray, gaps: np.ndarray, loads: np.ndarray, start: np.ndarray | None
    ) -> ContactSolution:
        """The solution with sticking friction: a bonded point is released for good once its leader has opened."""
        leaders = np.full(len(gaps), -1)
        for name, joint in self.joints.items():
            if joint.leader is not None:
                leaders[self.points[name]] = np.where(joint.leader < 0, -1, joint.leader + self.points[name].start)
        released = np.zeros(len(gaps), bool)
        for _ in range(_STICK_PASSES):
            far = np.where(released, 1e6 * np.abs(gaps).max() + 1e3, gaps)
            solution = solve_complementarity(matrix, far, self.work, loads, bonded=self.bonded & ~released, start=start)
            loose = (leaders >= 0) & (solution.forces[leaders] == 0) & ~released
            if not loose.any():
                return solution
            released |= loose
            start = (solution.forces > 0) & ~released
        raise SolveError("the fit keeps opening under the load, so friction cannot hold it")

    def state(self, solution: ContactSolution, applied: Mapping[str, np.ndarray]) -> State:
        """The solution, split by joint and member. `applied` are the amplitudes that the loads put on each body."""
        motions, sizes = {}, {}
        for name, member in self.members.items():
            motions[name] = np.zeros(len(FREEDOMS))
            motions[name][list(member.freedoms)] = solution.motions[self.freedoms[name]]
            if member.body:
                sizes[name] = applied.get(name, np.zeros(()))
                for rows, action in self.acting_on(name):
                    assert isinstance(action, PointLoads)
                    sizes[name] = sizes[name] + member.body.sizes(action, solution.forces[rows])
        forces = {name: solution.forces[rows] for name, rows in self.points.items()}
        openings = {name: solution.openings[rows] for name, rows in self.points.items()}
        return State(forces, openings, motions, sizes, solution.residual)


def families(joints: Sequence[Mapping[str, Joint]], members: Sequence[str]) -> list[list[PointLoads]]:
    """The actions on these members, which share a body, in all positions: one family for each sort of joint.

    Joints are of one sort if their names differ only in a number at the end.
    """
    by_sort: dict[str, list[PointLoads]] = {}
    for position in joints:
        for name, joint in position.items():
            actions = [action for member, action in joint.actions.items() if member in members]
            by_sort.setdefault(name.rstrip("0123456789"), []).extend(a for a in actions if isinstance(a, PointLoads))
    return list(by_sort.values())


def consecutive_slices(lengths: Mapping[str, int]) -> dict[str, slice]:
    ends = accumulate(lengths.values())
    return {name: slice(end - length, end) for (name, length), end in zip(lengths.items(), ends, strict=True)}
