-- Users' text, made safe to show.
local label = {}

--- The text with broken UTF-8 replaced, and with spaces for control characters but the newline.
---@param value string|number
---@return string
function label.clean(value)
  local text = tostring(value)
  while true do
    local valid, at = utf8.len(text)
    if valid then break end
    text = text:sub(1, at - 1) .. "\u{fffd}" .. text:sub(at + 1)
  end
  text = text:gsub("\xef\xbf[\xbe\xbf]", "\u{fffd}") -- XML has no U+FFFE or U+FFFF
  return (text:gsub("[\0-\9\11-\31\127]", " "):gsub("\xc2[\x80-\x9f]", " "))
end

--- As `clean`, on one line.
---@param value string|number
---@return string
function label.line(value)
  return (label.clean(value):gsub("\n", " "))
end

--- The lines of a label; none if it is nil or empty.
---@param value? string|number
---@return string[]
function label.lines(value)
  local lines = {}
  if value == nil or value == "" then return lines end
  for line in (label.clean(value) .. "\n"):gmatch("(.-)\n") do lines[#lines + 1] = line end
  return lines
end

return label
