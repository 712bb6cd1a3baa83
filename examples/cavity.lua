-- Stokes flow in a square cavity whose lid slides to the right.
-- The velocity jumps at the lid's two corners, yet no fluid crosses any wall.
--
--   egflow cavity.lua [cells along a side]
local n = tonumber(arg[1]) or 64

local sim = eg.stokes{
  mesh = eg.mesh.rectangle{ n = n },
  viscosity = 1,
  boundary = { top = { 1, 0 }, default = "noslip" },
}
sim:steady()
sim:plot()

local leak = 0
for _, wall in ipairs{ "left", "right", "bottom", "top" } do
  leak = max(leak, abs(sim:flux(wall)))
end

-- The vortex turns about the point of the centre line where the flow changes direction.
local function horizontal_velocity(height) return sim:probe{ 0.5, height }.velocity[1] end
local below, above = 0.5, 1
while above - below > 1e-6 do
  local middle = (below + above) / 2
  if horizontal_velocity(middle) < 0 then below = middle else above = middle end
end

print(("largest flux through a wall  %.1e"):format(leak))
print(("norm of the divergence       %.1e"):format((sim:divergence())))
print(("velocity at the centre       %.4f"):format(horizontal_velocity(0.5)))
print(("height of the vortex         %.4f"):format(below))
sim:write_vtk("out/cavity.vtk")

return { leak = leak, divergence = sim:divergence(), vortex = below }
