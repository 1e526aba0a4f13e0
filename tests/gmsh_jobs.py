"""Jobs that tests run in the Gmsh process, which must be able to import them."""

import os
import time


def crash(gmsh):
    os._exit(11)


def hang(gmsh):
    time.sleep(60)


def fail(gmsh):
    gmsh.model.occ.addLine(1, 2)
