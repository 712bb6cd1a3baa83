-- Splits Lua text into tokens. The text may be unfinished or wrong: the compiler is the judge.
local lexer = {}

---@class Token
---@field kind string "name", "number", "string" or "comment"; or the keyword or symbol itself
---@field text string
---@field first integer its first byte in the whole text
---@field last integer
---@field open? boolean a string or comment that the text ends inside

--- "a b" gives { a = true, b = true }.
---@param words string
---@return table<string, boolean>
function lexer.set(words)
  local set = {}
  for word in words:gmatch "%S+" do set[word] = true end
  return set
end

lexer.keywords = lexer.set [[and break do else elseif end false for function goto if in local nil
                             not or repeat return then true until while]]
local long_symbols = lexer.set "... .. :: == ~= <= >= // << >>"

---@param word any
---@return boolean
function lexer.is_name(word)
  return type(word) == "string" and word:find "^[%a_][%w_]*$" ~= nil and not lexer.keywords[word]
end

--- Where a bracket such as [==[ at `first` closes, if there is one.
---@param text string
---@param first integer
---@return integer? last, boolean? open
local function long_bracket(text, first)
  local level = text:match("^%[(=*)%[", first)
  if not level then return nil end
  local _, last = text:find("]" .. level .. "]", first, true)
  return last or #text, not last
end

---@param text string
---@param first integer
---@return integer last, boolean? open
local function quoted(text, first)
  local stops, position = "[\\\n" .. text:sub(first, first) .. "]", first + 1
  while true do
    position = text:find(stops, position)
    if not position then return #text, true end
    if text:sub(position, position) ~= "\\" then return position end
    position = text:match("^z%s*()", position + 1) or position + 2
  end
end

---@param text string
---@param first integer
---@return integer last
local function numeral(text, first)
  local exponent = text:find("^0[xX]", first) and "^[pP][+-]" or "^[eE][+-]"
  local after = text:match("^[%w.]+()", first)
  if text:find(exponent, after - 1) then after = text:match("^%w*()", after + 1) end
  return after - 1
end

---@param text string
---@param first integer
---@return string kind, integer last, boolean? open
local function scan(text, first)
  local word = text:match("^[%a_][%w_]*", first)
  if word then return lexer.keywords[word] and word or "name", first + #word - 1 end
  if text:find("^%.?%d", first) then return "number", numeral(text, first) end
  if text:find("^[\"']", first) then return "string", quoted(text, first) end
  if text:find("^%[=*%[", first) then return "string", long_bracket(text, first) end
  if text:find("^%-%-%[=*%[", first) then return "comment", long_bracket(text, first + 2) end
  if text:find("^%-%-", first) then
    local line_end = text:find("\n", first, true)
    return "comment", line_end or #text, not line_end
  end
  for last = first + 2, first, -1 do
    local symbol = text:sub(first, last)
    if long_symbols[symbol] or last == first then return symbol, first + #symbol - 1 end
  end
end

--- The tokens. Comments are left out, but for one that the text ends inside.
---@param text string
---@return Token[]
function lexer.tokens(text)
  local tokens, first = {}, text:find "%S"
  while first do
    local kind, last, open = scan(text, first)
    if kind ~= "comment" or open then
      tokens[#tokens + 1] =
        { kind = kind, text = text:sub(first, last), first = first, last = last, open = open }
    end
    first = text:find("%S", last + 1)
  end
  return tokens
end

return lexer
