"""Root stress of sun, planet and ring: ISO 6336-3 method B against FE fillet stress, as the rim thins."""

from fem_check.kinds.root_stress.study import STUDY

__all__ = ["STUDY"]
