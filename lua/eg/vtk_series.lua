-- Numbered files, and the index from which ParaView takes their times: for the prefix "out/name",
-- out/name_0000.vtk, out/name_0001.vtk, ... and out/name.vtk.series.
local json = require "eg.json"
local system = require "eg.core.system"

---@class Series
---@field prefix string
---@field entries { number: integer, time: number }[] in order of time
---@field lines string[] the same, as the index has them
local Series = {}
Series.__index = Series

local INDEX = '{\n  "file-series-version": "1.0",\n  "files": [\n%s\n  ]\n}\n'
local ENTRY = '    { "name": %s, "time": %s }'

-- Times that differ by less than this part of their size are the same.
local ROUNDING = 1e-13

---@param number integer
---@return string
function Series:path(number)
  return ("%s_%04d.vtk"):format(self.prefix, number)
end

--- Sets the entry at `position`.
---@param position integer
---@param number integer
---@param time number
function Series:enter(position, number, time)
  local name = self:path(number):match("[^/]*$")
  self.entries[position] = { number = number, time = time }
  self.lines[position] = ENTRY:format(json.encode(name), json.encode(time))
end

--- Takes up the entries of the index, if there is one.
function Series:read_index()
  local file <close> = io.open(self.prefix .. ".vtk.series", "rb")
  local index = json.decode(file and file:read("a") or "")
  if type(index) ~= "table" or type(index.files) ~= "table" then return end
  for _, listed in ipairs(index.files) do
    local digits = type(listed) == "table" and tostring(listed.name):match("_(%d+)%.vtk$")
    local number = digits and math.tointeger(tonumber(digits))
    if number and type(listed.time) == "number" then
      self:enter(#self.entries + 1, number, listed.time)
    end
  end
end

--- Writes a file for `time` in place of any at or after it, or of all of them if `anew`. The index
--- names a file only while it is there, so the series is whole wherever the process stops.
---@param time number
---@param anew boolean
---@param write_file fun(path: string)
function Series:add(time, anew, write_file)
  local entries, lines = self.entries, self.lines
  local kept = anew and 0 or #entries
  while kept > 0 and entries[kept].time >= time - ROUNDING * math.abs(time) do kept = kept - 1 end
  local number = kept > 0 and entries[kept].number + 1 or 0
  write_file(self:path(number))
  local dropped = table.move(entries, kept + 1, #entries, 1, {})
  for i = #entries, kept + 1, -1 do entries[i], lines[i] = nil, nil end
  self:enter(kept + 1, number, time)
  system.write_file(self.prefix .. ".vtk.series", INDEX:format(table.concat(lines, ",\n")))
  for _, entry in ipairs(dropped) do
    if entry.number > number then os.remove(self:path(entry.number)) end
  end
end

local vtk_series = {}

---@param prefix string an ending .vtk or .vtk.series is dropped
---@return Series
function vtk_series.open(prefix)
  prefix = prefix:match("^(.+)%.vtk%.series$") or prefix:match("^(.+)%.vtk$") or prefix
  local series = setmetatable({ prefix = prefix, entries = {}, lines = {} }, Series)
  series:read_index()
  return series
end

return vtk_series
