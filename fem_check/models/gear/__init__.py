"""FE models of cut gears and their meshes."""
