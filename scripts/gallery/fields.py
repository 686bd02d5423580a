"""Heat from two sources in a cooled block, and a wave from a source in a room, by DOLFINx."""
import ufl
from dolfinx import fem, io, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI


def solve(name, domain, forms):
    space = fem.FunctionSpace(domain, ("Lagrange", 2))
    x = ufl.SpatialCoordinate(domain)
    source = lambda *centre: ufl.exp(-60 * sum((x[c] - at) ** 2 for c, at in enumerate(centre)))
    a, b = forms(ufl.TrialFunction(space), ufl.TestFunction(space), source)
    solution = LinearProblem(a, b, petsc_options={"ksp_type": "preonly", "pc_type": "lu"}).solve()
    solution.name = name
    with io.VTKFile(domain.comm, f"{name}.pvd", "w") as file:
        file.write_function(solution, 0.0)


block = mesh.create_box(MPI.COMM_WORLD, [[0, 0, 0], [1.6, 1, 0.8]], [16, 10, 8])
solve("T", block, lambda u, v, source: (
    ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx + 2 * u * v * ufl.ds,
    (5000 * source(0.5, 0.45, 0.45) + 3500 * source(1.15, 0.5, 0.35)) * v * ufl.dx + 40 * v * ufl.ds))
room = mesh.create_rectangle(MPI.COMM_WORLD, [[0, 0], [2, 1.5]], [40, 30])
solve("p", room, lambda u, v, source: ((ufl.dot(ufl.grad(u), ufl.grad(v)) - 110 * u * v) * ufl.dx, 100 * source(1, 0.75) * v * ufl.dx))
