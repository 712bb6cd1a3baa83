-- What was entered, from one session to the next. The file holds an entry to a line, and an
-- entry's further lines begin with a tab. Entries are appended at once, so that sessions can share
-- the file and a crash loses none.
local editor = require "eg.core.editor"
local files = require "eg.core.prompt_files"

local KEPT = 1000

local history = {}

local path, latest

---@return string?
local function choose_path()
  local state, home = os.getenv "XDG_STATE_HOME" or "", os.getenv "HOME" or ""
  if state ~= "" then return state .. "/egflow/history" end
  return home ~= "" and home .. "/.local/state/egflow/history" or nil
end

---@param file_path string
---@param entries string[]
---@return boolean? written
local function append(file_path, entries)
  local file <close> = files.create_private(file_path) and io.open(file_path, "a") or nil
  if not file then return nil end
  for _, entry in ipairs(entries) do file:write(entry:gsub("\n", "\n\t") .. "\n") end
  return file:flush()
end

---@return string[]
local function read_entries()
  local entries = {}
  local file <close> = files.is_regular(path) and io.open(path) or nil
  for line in (file and file:read "a" or ""):gmatch "[^\n]+" do
    if line:find "^\t" and #entries > 0 then
      entries[#entries] = entries[#entries] .. "\n" .. line:sub(2)
    else
      entries[#entries + 1] = line
    end
  end
  return entries
end

--- Gives the editor the earlier sessions' entries, and trims a file that has grown long.
function history.load()
  path = choose_path()
  if not path then return end
  local entries = read_entries()
  local recent = { table.unpack(entries, math.max(#entries - KEPT + 1, 1)) }
  for _, entry in ipairs(recent) do editor.remember(entry) end
  latest = recent[#recent]
  if #entries > 2 * KEPT then
    local trimmed = path .. ".new"
    os.remove(trimmed)
    if append(trimmed, recent) then os.rename(trimmed, path) end
  end
end

---@param text string
function history.add(text)
  local entry = text:match "^%s*(.*%S)"
  if not entry or entry == latest then return end
  latest = entry
  editor.remember(entry)
  if path and not append(path, { entry }) then
    require("eg.core.runtime").warn(("cannot write %s, so this history will not last"):format(path))
    path = nil
  end
end

return history
