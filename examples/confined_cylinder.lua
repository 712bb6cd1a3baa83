-- The drag on a cylinder that blocks half of a channel, in Stokes flow of mean speed 1.
-- It needs the gmsh program.
--
--   egflow confined_cylinder.lua [cells along a radius]
local n = tonumber(arg[1]) or 40
local here = arg[0]:match("^.*/") or ""
local PUBLISHED = 132.36

local mesh = eg.mesh.gmsh(here .. "confined_cylinder.geo", { h = 1 / n })
local sim = eg.stokes{
  mesh = mesh,
  viscosity = 1,
  boundary = { inlet = { 1.5 * (1 - y^2 / 4), 0 }, outlet = "outflow", default = "noslip" },
}
sim:steady()
sim:plot{ xrange = { -6, 6 } }

local drag, lift = table.unpack(sim:force("cylinder"))
print(("cells  %d"):format(mesh:info().cells))
print(("drag   %.3f (published: %.2f, a difference of %+.2f%%)"):format(
  drag, PUBLISHED, 100 * (drag / PUBLISHED - 1)))
print(("lift   %.1e (zero, by symmetry)"):format(lift))
sim:write_vtk("out/confined_cylinder.vtk")

return { drag = drag, lift = lift }
