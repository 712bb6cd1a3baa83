-- Help with names that were mistyped.
local suggest = {}

--- What people type from habit, in lower case, and egflow's name for it.
local MEANINGS = {
  nu = "viscosity", mu = "viscosity", re = "viscosity", reynolds = "viscosity",
  f = "force", bc = "boundary", bcs = "boundary", tau = "dt", t = "to", wall = "noslip",
  u = "velocity", p = "pressure", velocity = "speed",
  be = "FPR-BE", cn = "FPR-CN", ["cn-pi"] = "FPR-CN-PI", bdf2 = "FPR-BDF2",
  square = "rectangle", cube = "box", solve = "steady",
}

--- Edits (insert, delete, replace, swap neighbours) that turn one word into the other.
---@param a string
---@param b string
---@return integer
local function distance(a, b)
  local before, previous = nil, {}
  for j = 0, #b do previous[j] = j end
  for i = 1, #a do
    local row = { [0] = i }
    for j = 1, #b do
      local replace = previous[j - 1] + (a:byte(i) == b:byte(j) and 0 or 1)
      row[j] = math.min(previous[j] + 1, row[j - 1] + 1, replace)
      if before and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
        row[j] = math.min(row[j], before[j - 2] + 1)
      end
    end
    before, previous = previous, row
  end
  return previous[#b]
end

--- The name most like `word`, if any is like it.
---@param word any
---@param names string[]
---@return string?
function suggest.nearest(word, names)
  if type(word) ~= "string" or #word > 100 then return nil end
  word = word:lower()
  local best, least = nil, math.min(#word, math.max(2, #word // 3 + 1))
  for _, name in ipairs(names) do
    local edits = distance(word, name:lower())
    if #word >= 3 and name:lower():find(word, 1, true) then edits = math.min(edits, 1.5) end
    if name == MEANINGS[word] then edits = math.min(edits, 0.5) end
    if edits < least then best, least = name, edits end
  end
  return best
end

--- "did you mean 'a'? The choices are a, b"
---@param word any
---@param names string[]
---@return string
function suggest.advice(word, names)
  local nearest = suggest.nearest(word, names)
  local choices = "choices are " .. table.concat(names, ", ")
  return nearest and ("did you mean '%s'? The %s"):format(nearest, choices) or "the " .. choices
end

--- A table's string keys, in order.
---@param map table
---@return string[]
function suggest.keys(map)
  local keys = {}
  for key in pairs(map) do
    if type(key) == "string" then keys[#keys + 1] = key end
  end
  table.sort(keys)
  return keys
end

return suggest
