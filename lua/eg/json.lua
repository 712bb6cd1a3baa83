-- JSON (RFC 8259). Integers and floats stay apart, and floats keep every bit.
local json = {}

local DEEPEST = 400

local ESCAPES = { ['"'] = '"', ["\\"] = "\\", b = "\b", f = "\f", n = "\n", r = "\r", t = "\t" }
local ESCAPED = {}
for letter, character in pairs(ESCAPES) do ESCAPED[character] = "\\" .. letter end
ESCAPES["/"] = "/"

--- The text with U+FFFD for each byte that is not UTF-8.
---@param text string
---@return string
function json.valid_text(text)
  local pieces, from = {}, 1
  while true do
    local valid, bad = utf8.len(text, from)
    if valid then return table.concat(pieces) .. text:sub(from) end
    pieces[#pieces + 1] = text:sub(from, bad - 1) .. "\u{FFFD}"
    from = bad + 1
  end
end

--- A finite number in digits that read back as the same number, of the same type.
---@param number number
---@return string
function json.number(number)
  if math.type(number) == "integer" then return ("%d"):format(number) end
  local text
  for digits = 15, 17 do
    text = ("%." .. digits .. "g"):format(number)
    if tonumber(text) + 0.0 == number then break end
  end
  return text:find("[.e]") and text or text .. ".0"
end

--- Whether a table's keys are 1, 2, ... and nothing else.
---@param value table
---@return boolean
function json.is_list(value)
  local count = 0
  for _ in next, value do
    count = count + 1
    if rawget(value, count) == nil then return false end
  end
  return true
end

---@param text string
---@return string
local function quote(text)
  return '"' .. json.valid_text(text):gsub('[\0-\31"\\\127]', function(character)
    return ESCAPED[character] or ("\\u%04x"):format(character:byte())
  end) .. '"'
end

--- An object with these keys, in this order.
---@param map table
---@param keys any[]
---@return string
function json.object(map, keys)
  local members = {}
  for i, key in ipairs(keys) do
    members[i] = quote(tostring(key)) .. ":" .. json.encode(map[key])
  end
  return "{" .. table.concat(members, ",") .. "}"
end

--- One line of JSON, with objects' keys sorted. NaN and the infinities become null.
---@param value nil|boolean|number|string|table
---@return string
function json.encode(value)
  if type(value) == "string" then return quote(value) end
  if type(value) == "boolean" then return tostring(value) end
  if type(value) == "number" and value - value == 0 then return json.number(value) end
  if type(value) ~= "table" then return "null" end
  local items = {}
  if json.is_list(value) then
    for i, item in ipairs(value) do items[i] = json.encode(item) end
    return "[" .. table.concat(items, ",") .. "]"
  end
  for key in next, value do items[#items + 1] = key end
  table.sort(items, function(a, b) return tostring(a) < tostring(b) end)
  return json.object(value, items)
end

-- Each reader takes the text and a position, and gives a value and the position after it. For
-- text that is not JSON it gives no position.

---@param text string
---@param at integer just after a backslash
---@return string?, integer?
local function read_escape(text, at)
  local high, low = text:match("^u([dD][89abAB]%x%x)\\u([dD][c-fC-F]%x%x)", at)
  if high then
    local offset = (tonumber(high, 16) & 0x3ff) << 10 | tonumber(low, 16) & 0x3ff
    return utf8.char(0x10000 + offset), at + 11
  end
  local code = text:match("^u(%x%x%x%x)", at)
  if code then return utf8.char(tonumber(code, 16)), at + 5 end
  local character = ESCAPES[text:sub(at, at)]
  return character, character and at + 1
end

---@param text string
---@param at integer just after the opening quote
---@return string?, integer?
local function read_string(text, at)
  local pieces = {}
  while at do
    local plain, mark, after = text:match('^([^\0-\31"\\]*)(.?)()', at)
    pieces[#pieces + 1] = plain
    if mark == '"' then return table.concat(pieces), after end
    if mark ~= "\\" then return nil end
    pieces[#pieces + 1], at = read_escape(text, after)
  end
end

---@param text string
---@param at integer
---@return boolean|number|nil, integer?
local function read_word(text, at)
  local word, after = text:match("^([%w.+-]*)()", at)
  if word == "true" or word == "false" then return word == "true", after end
  if word == "null" then return nil, after end
  local number = word:find("^-?%d[%d.eE+-]*$") and tonumber(word)
  if number then return number, after end
end

---@param text string
---@param at integer
---@param depth integer
---@return any, integer?
local function read_value(text, at, depth)
  local opening, after = text:match("^%s*(.?)()", at)
  if opening == '"' then return read_string(text, after) end
  if opening ~= "[" and opening ~= "{" then return read_word(text, after - #opening) end
  if depth > DEEPEST then return nil end
  local closing, items, count = opening == "[" and "]" or "}", {}, 0
  at = text:match("^%s*%" .. closing .. "()", after)
  if at then return items, at end
  local mark
  repeat
    count = count + 1
    local key = count
    if opening == "{" then
      key, after = read_value(text, after, depth + 1)
      after = type(key) == "string" and text:match("^%s*:()", after)
      if not after then return nil end
    end
    items[key], after = read_value(text, after, depth + 1)
    if not after then return nil end
    mark, after = text:match("^%s*(.?)()", after)
  until mark ~= ","
  if mark == closing then return items, after end
end

--- The value that the text holds; nil for null, and for text that is not JSON.
---@param text string
---@return any
function json.decode(text)
  local value, after = read_value(text, 1, 0)
  if after and not text:find("%S", after) then return value end
end

return json
