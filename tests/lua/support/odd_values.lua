-- Random values that calls do not expect. No string here can name a file in another folder, and a
-- number is either small or too large for any memory.
local odd = {}

function odd.pick(list)
  return list[math.random(#list)]
end

function odd.chance(probability)
  return math.random() < probability
end

function odd.keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
  return keys
end

local NUMBERS = { 0, -0.0, 1, 2, 3, 2.0, -1, -7, 0.5, 2.5, -1e-9, 1e-300, 5e-324, 0 / 0, math.huge,
                  -math.huge, 1 << 31, 1 << 32, 1e12, 2 ^ 53, 2 ^ 63, 1e300, 1.7e308, -1.7e308,
                  math.maxinteger, math.mininteger }
local STRINGS = { "", " ", "1", "1e400", "%", "%s%d%n", "[", "a\0b", "\255\254", "é ü", "-o", "n",
                  "it's \"a\"", "two\nlines", "\\", ".", ("long"):rep(300), "left", "default",
                  "auto", "error", "failure", "__index", "state.egc", "a.msh", "a.csv", "a.jsonl" }

function odd.number() return odd.pick(NUMBERS) end
function odd.text() return odd.pick(STRINGS) end

local function refuse() error("a metamethod refuses") end

local METATABLES = {
  {}, { __index = refuse }, { __newindex = refuse }, { __len = refuse }, { __pairs = refuse },
  { __tostring = refuse }, { __metatable = false }, { __name = "point" }, { __name = 1 },
  { __index = { 1, 2, n = 2 } }, { __len = function() return 3 end },
  { __len = function() return -1 end }, { __call = function() return 1 end },
}

local function odd_table(any)
  local made = {}
  for i = 1, math.random(0, 3) do made[i] = any() end
  if odd.chance(0.2) then made[odd.pick { 0, -1, 5, 1.5, true, odd.text() }] = any() end
  if odd.chance(0.05) then made[#made + 1] = made end
  return odd.chance(0.25) and setmetatable(made, odd.pick(METATABLES)) or made
end

-- Any value at all. `others` makes the objects and functions.
function odd.value(others)
  local roll = math.random(20)
  if roll <= 7 then return odd.number() end
  if roll <= 10 then return odd.text() end
  if roll <= 13 then return odd_table(function() return odd.value(others) end) end
  if roll <= 17 then return others() end
  if roll == 18 then return odd.pick { true, false, io.stdin, coroutine.create(print) } end
  return nil
end

-- `value` with one part of it, at any depth, replaced by something odd.
function odd.spoil(value, others)
  if type(value) == "number" and odd.chance(0.7) then return odd.number() end
  if type(value) == "string" and odd.chance(0.5) then return odd.text() end
  if type(value) ~= "table" or debug.getmetatable(value) or not next(value) or odd.chance(0.1) then
    return odd.value(others)
  end
  local copy = {}
  for key, item in pairs(value) do copy[key] = item end
  if odd.chance(0.1) then return setmetatable(copy, odd.pick(METATABLES)) end
  local key = odd.pick(odd.keys(copy))
  copy[key] = odd.spoil(copy[key], others)
  return copy
end

return odd
