"""The drawing of a spur pair in mesh."""

from fem_check.drawings.pairs import MESH_CYCLE, loaded_pair
from fem_check.kinds.spur_pair.study import SpurPairStudy
from fem_check.results.drawing import Drawing


def drawing(study: SpurPairStudy) -> Drawing:
    force = study.case.load.force(study.pair.pinion)
    return loaded_pair(study.pair, force, MESH_CYCLE)
