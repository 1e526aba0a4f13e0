"""Mesh, result and CAD files: a reader or writer for each format, all with one model of named sets."""
