local json = require "eg.json"
local test = require "support.testing"

test.case("floats come back to the bit, and integers as integers", function()
  math.randomseed(1)
  local numbers = { 0.0, -0.0, 1.0, 0.1, 5e-324, 1.7976931348623157e308, 2.0 ^ 53, 2.0 ^ 63, 1e15,
                    123456789012345678.0, 0, -1, math.maxinteger, math.mininteger }
  while #numbers < 5000 do
    local number = string.unpack("d", string.pack("j", math.random(0)))
    if number - number == 0 then numbers[#numbers + 1] = number end
  end
  for i, number in ipairs(json.decode(json.encode(numbers))) do
    test.equal(("%q"):format(number), ("%q"):format(numbers[i]))
  end
  test.equal(json.encode { 0.1, 2, 2.0, 1e-6 }, "[0.1,2,2.0,1e-06]")
end)

test.case("keys are sorted, text is escaped, and what JSON lacks is null", function()
  test.equal(json.encode { b = { true, false }, a = 'q"\\\n\0é\255', c = { 0 / 0, -1 / 0 } },
             '{"a":"q\\"\\\\\\n\\u0000é\u{FFFD}","b":[true,false],"c":[null,null]}')
end)

test.case("it reads what other programs write", function()
  local value = json.decode ' { "a" : [ 1 ,-2.5E+1, { }, [ ]] ,\n"s":"\\ud83d\\ude00\\u00e9\\/" }'
  test.equal(json.encode(value), '{"a":[1,-25.0,[],[]],"s":"😀é/"}')
  test.equal(json.decode '{"a":null,"b":false}'.b, false)
end)

test.case("text that is not JSON gives nil", function()
  local whole = '{"a":[1,"x\\n",{"b":true}]}'
  for length = 0, #whole - 1 do test.equal(json.decode(whole:sub(1, length)), nil) end
  for _, text in ipairs { "[1,]", "{1:2}", '{"a" 1}', "[1}", "1 2", "0x10", "nan", '"\\q"', '"\n"',
                          "{,}", ("["):rep(100000) } do
    test.equal(json.decode(text), nil, text:sub(1, 10))
  end
end)

test.finish()
