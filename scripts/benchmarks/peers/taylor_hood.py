"""The vortex and the obstacle in DOLFINx 0.5: Taylor-Hood, Crank-Nicolson, MUMPS once.

/usr/bin/python3 taylor_hood.py vortex N STEPS MU
/usr/bin/python3 taylor_hood.py obstacle 16 12 1e-3
Set PYTHONHASHSEED=0 and time the second run: the first compiles the forms.
"""
import sys

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc
from ufl import cos, div, dx, grad, inner, pi, sin

case, n, steps, viscosity = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4])
if case == "vortex":
    end, domain = 1.0, mesh.create_unit_square(MPI.COMM_WORLD, n, n)
else:
    end, box = 3.0, mesh.create_box(MPI.COMM_SELF, [np.zeros(3), np.array([1.5, 1, 1])], [3 * n // 2, n, n])
    cells = box.geometry.dofmap.array.reshape(-1, 4)
    solid = (abs(box.geometry.x[cells].mean(1) - 0.5) < np.array([1, 3, 3]) / 16).all(1)
    used, cells = np.unique(cells[~solid], return_inverse=True)
    shape = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.tetrahedron, 1))
    mine = slice(None if MPI.COMM_WORLD.rank == 0 else 0)  # rank 0 deals the mesh out
    domain = mesh.create_mesh(MPI.COMM_WORLD, cells.reshape(-1, 4).astype(np.int64)[mine], box.geometry.x[used][mine], shape)
d, cell = domain.topology.dim, domain.ufl_cell()
W = fem.FunctionSpace(domain, ufl.VectorElement("Lagrange", cell, 2) * ufl.FiniteElement("Lagrange", cell, 1))
V, _ = W.sub(0).collapse()
(u, p), (v, q) = ufl.TrialFunctions(W), ufl.TestFunctions(W)
dt, mu, a, b = (fem.Constant(domain, c) for c in (end / steps, viscosity, 0.0, 0.0))
x, w, g = ufl.SpatialCoordinate(domain), fem.Function(W), fem.Function(V)
old = ufl.split(w)[0]
lhs = (inner(u, v) / dt + mu / 2 * inner(grad(u), grad(v)) - p * div(v) - q * div(u) - 1e-10 * p * q) * dx
rhs = (inner(old, v) / dt - mu / 2 * inner(grad(old), grad(v))) * dx
domain.topology.create_connectivity(d - 1, d)
walls = mesh.exterior_facet_indices(domain.topology)
if case == "vortex":
    U = ufl.as_vector([sin(pi * x[0]) * cos(pi * x[1]), -cos(pi * x[0]) * sin(pi * x[1])])
    rhs += inner(a * U + b * grad(sin(pi * x[0]) * sin(pi * x[1])), v) * dx(degree=5)
    g.interpolate(fem.Expression(U, V.element.interpolation_points()))
else:
    walls = np.setdiff1d(walls, mesh.locate_entities_boundary(domain, 2, lambda X: np.isclose(X[0], 1.5)))
    g.interpolate(lambda X: np.stack([np.isclose(X[0], 0) * 36 * X[1] * (1 - X[1]) * X[2] * (1 - X[2]), 0 * X[0], 0 * X[0]]))
profile = g.x.array.copy()
bcs = [fem.dirichletbc(g, fem.locate_dofs_topological((W.sub(0), V), d - 1, walls), W.sub(0))]
lhs, rhs = fem.form(lhs), fem.form(rhs)
A = fem.petsc.assemble_matrix(lhs, bcs)
A.assemble()
ksp = PETSc.KSP().create(domain.comm)
ksp.setOperators(A)
ksp.setType("preonly")
ksp.pc.setType("cholesky")
ksp.pc.setFactorSolverType("mumps")
for k in range(steps):
    if case == "vortex":
        phase = np.pi / 2 * np.array([k, k + 1]) / steps
        b.value = np.sin(phase).mean()
        a.value = np.pi / 2 * np.cos(phase).mean() + 2 * np.pi**2 * viscosity * b.value
        g.x.array[:] = profile * np.sin(phase[1])
    r = fem.petsc.assemble_vector(rhs)
    fem.petsc.apply_lifting(r, [lhs], [bcs])
    r.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
    fem.petsc.set_bc(r, bcs)
    ksp.solve(r, w.vector)
    w.x.scatter_forward()
norm = lambda e: np.sqrt(domain.comm.allreduce(fem.assemble_scalar(fem.form(inner(e, e) * dx(degree=6)))))
figures = {"velocity_l2": norm(old - U)} if case == "vortex" else {"speed_l2": norm(old)}
figures["divergence_l2"] = norm(div(old))
if domain.comm.rank == 0:
    print("unknowns", A.size[0], *(f"{key} {value:.4e}" for key, value in figures.items()))
