"""Solves a small problem with DOLFINx, saves it in the usual ways, and prints its own integrals as JSON."""
import json

import numpy as np
import ufl
from dolfinx import fem, io, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI

domain = mesh.create_unit_cube(MPI.COMM_WORLD, 3, 2, 2, mesh.CellType.hexahedron)
right = np.sort(mesh.locate_entities_boundary(domain, 2, lambda x: np.isclose(x[0], 1)))
tags = mesh.meshtags(domain, 2, right, np.full(len(right), 7, np.int32))
ds = ufl.Measure("ds", domain=domain, subdomain_data=tags)
answers = {}
for degree in (1, 2):
    space = fem.FunctionSpace(domain, ("Lagrange", degree))
    u, v, x = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.SpatialCoordinate(domain)
    T = LinearProblem((ufl.dot(ufl.grad(u), ufl.grad(v)) + u * v) * ufl.dx, x[0] * x[1] ** 2 * v * ufl.dx + v * ds(7)).solve()
    T.name = "T"
    forms = [T * ufl.dx, ufl.dot(ufl.grad(T), ufl.grad(T)) * ufl.dx, ufl.dot(ufl.grad(T), ufl.FacetNormal(domain)) * ds(7)]
    answers[degree] = [fem.assemble_scalar(fem.form(form)) for form in forms]
    with io.VTKFile(domain.comm, f"P{degree}.pvd", "w") as file:
        file.write_function(T, 0.0)
    if degree == 1:
        with io.XDMFFile(domain.comm, "P1.xdmf", "w") as file:
            file.write_mesh(domain)
            file.write_meshtags(tags)
            file.write_function(T, 0.0)
print(json.dumps(answers))
