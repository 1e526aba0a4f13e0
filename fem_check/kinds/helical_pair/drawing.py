"""The drawing of a helical pair, in its transverse section."""

from fem_check.drawings.pairs import MESH_CYCLE, loaded_pair
from fem_check.kinds.helical_pair.study import HelicalPairStudy
from fem_check.results.drawing import Drawing


def drawing(study: HelicalPairStudy) -> Drawing:
    force = study.case.load.force(study.pair.pinion)
    return loaded_pair(study.pair, force, MESH_CYCLE)
