"""The static and the kinematic program of a mesh, and the yield sets in conic form."""
