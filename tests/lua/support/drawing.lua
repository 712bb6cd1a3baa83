-- Reads plots back from what they print.
local drawing = {}

-- What `body` prints.
function drawing.printed(body)
  local lines, print = {}, _G.print
  rawset(_G, "print", function(text) lines[#lines + 1] = tostring(text) end)
  local passed, result = pcall(body)
  rawset(_G, "print", print)
  if not passed then error(result, 0) end
  return table.concat(lines, "\n"), result
end

-- The characters inside a plot's frame, as rows from the top.
function drawing.canvas(text)
  local rows = {}
  for line in text:gmatch("[^\n]+") do
    local inside = line:gsub("┤", "│"):match("│(.*)│")
    if inside then
      rows[#rows + 1] = {}
      for glyph in inside:gmatch(utf8.charpattern) do table.insert(rows[#rows], glyph) end
    end
  end
  return rows
end

-- The character at a position, from (0, 0) at the lower left to (1, 1).
function drawing.at(rows, across, up)
  local row = rows[math.max(1, math.ceil((1 - up) * #rows))]
  return row[math.max(1, math.ceil(across * #row))]
end

-- The columns and rows that a text takes.
function drawing.extent(text)
  local columns, rows = 0, 0
  for line in text:gmatch("[^\n]+") do
    columns, rows = math.max(columns, utf8.len(line)), rows + 1
  end
  return columns, rows
end

return drawing
