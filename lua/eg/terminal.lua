-- What the terminal can do, if there is one.
local core = require "eg.core.terminal"

local terminal = {}

---@param stream file*
---@return boolean
function terminal.is_terminal(stream)
  return core.is_terminal(stream)
end

---@param name string
---@return integer?
local function size_from_environment(name)
  local size = math.tointeger(tonumber(os.getenv(name) or ""))
  return size and size > 0 and size < 10000 and size or nil
end

--- The window's size; without a window, COLUMNS and LINES, or 80 by 24.
---@return integer columns, integer rows
function terminal.size()
  local columns, rows = core.size()
  return columns or size_from_environment "COLUMNS" or 80,
         rows or size_from_environment "LINES" or 24
end

--- Whether to write colour to a stream (by default, standard output).
---@param stream? file*
---@return boolean
function terminal.colour(stream)
  return (os.getenv "NO_COLOR" or "") == "" and os.getenv "TERM" ~= "dumb"
    and core.is_terminal(stream or io.stdout)
end

local styles = { bold = 1, faint = 2, red = 31, cyan = 36 }

--- The text in a style, if the stream takes colour.
---@param text string
---@param style "bold"|"faint"|"red"|"cyan"
---@param stream? file*
---@return string
function terminal.paint(text, style, stream)
  if text == "" or not terminal.colour(stream) then return text end
  return ("\27[%dm"):format(styles[style]) .. text .. "\27[0m"
end

--- The columns that a line of plain text takes.
---@param text string
---@return integer
function terminal.width(text)
  return utf8.len(text) or #text
end

--- A line of plain text, cut short with "..." if it is wider than `columns`.
---@param text string
---@param columns integer
---@return string
function terminal.fit(text, columns)
  if terminal.width(text) <= columns then return text end
  local kept = math.max(columns - 3, 0)
  return text:sub(1, utf8.len(text) and utf8.offset(text, kept + 1) - 1 or kept) .. "..."
end

return terminal
