-- Schäfer and Turek's benchmark 2D-3: the flow round a cylinder rises to Re = 100 and dies away.
--   egflow examples/cylinder_pulse.lua [h] [dt]
local h, dt = tonumber(arg[1]) or 0.015, tonumber(arg[2]) or 0.0025
local here = arg[0]:match("^(.*/)") or ""

local sim = eg.navier_stokes {
  mesh = eg.mesh.gmsh(here .. "dfg.geo", { h = h }),
  viscosity = 1e-3, dt = dt,
  boundary = { inlet = { 6 * sin(pi * t / 8) * y * (0.41 - y) / 0.41 ^ 2, 0 }, outlet = "outflow" },
}

local figures = { drag = 0, lift = 0, divergence = 0 }
sim:run {
  to = 8,
  each = function()
    local force = sim:force("cylinder") -- the coefficients are 2 F / (U² D), with U = 1 and D = 0.1
    if 20 * force[1] > figures.drag then figures.drag, figures.drag_time = 20 * force[1], sim.time end
    if 20 * force[2] > figures.lift then figures.lift, figures.lift_time = 20 * force[2], sim.time end
    figures.divergence = max(figures.divergence, (sim:divergence()))
  end,
}
figures.pressure_drop = sim:probe { 0.15, 0.2 }.pressure - sim:probe { 0.25, 0.2 }.pressure

print(("%d cells, %d steps, div U below %.1e"):format(sim:stats().cells, sim.steps, figures.divergence))
print(("largest drag  %.4f at t = %.3f   published 2.9509 at 3.936"):format(figures.drag, figures.drag_time))
print(("largest lift  %.4f at t = %.3f   published 0.4780 at 5.693"):format(figures.lift, figures.lift_time))
print(("final pressure drop  %.4f       published -0.1116"):format(figures.pressure_drop))
return figures
