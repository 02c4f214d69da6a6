"""A manufacturer's CAD file in, a measured and tagged valve out.

`reader`, `files` and `records` run in the caller's process. Every other module runs in the meshing process, and
works in millimetres because OpenCASCADE's tolerances are absolute.
"""
