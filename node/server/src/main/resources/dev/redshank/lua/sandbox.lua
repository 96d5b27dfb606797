-- Builds what scripts see from Lua's own libraries and those written in Java, which are globals at this point.
-- Returns the globals of a running script, the globals of a library while it loads, and the metatable that chooses.
-- A function that is wrapped here keeps its name, because Lua puts that name in its errors.

local error, type, select, tostring, tonumber, pairs, ipairs = error, type, select, tostring, tonumber, pairs, ipairs
local rawget, rawset, setmetatable, unpack, loadstring = rawget, rawset, setmetatable, unpack, loadstring
local byte, find, match, gmatch, gsub = string.byte, string.find, string.match, string.gmatch, string.gsub
local insert, concat = table.insert, table.concat
local create, resume, prepare_resume = coroutine.create, coroutine.resume, prepare_resume

local READONLY = "Attempt to modify a readonly table"
local MAX_PATTERN_DEPTH = 5000
local MAX_UNPACKED = 8000

-- The real table behind each read-only one. The two strings are here only to stay alive: Lua makes these messages
-- at points where it would not survive a failed allocation.
local contents = { ["error in error handling"] = false, ["C stack overflow"] = false }

local function refuse()
  error(READONLY, 2)
end

local hidden = setmetatable({}, { __newindex = refuse, __metatable = false })
contents[hidden] = {}

-- Stock Lua has no read-only tables, so scripts get an empty table that reads through to the real one.
local function readonly(real)
  local metatable = { __index = real, __newindex = refuse, __metatable = hidden }
  local view = setmetatable({}, metatable)
  contents[view] = real
  return view, metatable
end

local function strict(real)
  return setmetatable(real, {
    __index = function(_, name)
      error("Script attempted to access nonexistent global variable '" .. tostring(name) .. "'", 2)
    end,
  })
end

local globals = {}
for name in gmatch([[_VERSION assert collectgarbage error gcinfo getmetatable ipairs next pcall rawequal select
    tonumber tostring type xpcall]], "%S+") do
  globals[name] = _G[name]
end

function globals.pairs(t)
  t = contents[t] or t
  return pairs(t)
end

function globals.rawget(t, ...)
  t = contents[t] or t
  return rawget(t, ...)
end

function globals.rawset(t, ...)
  if contents[t] then error(READONLY, 0) end
  return rawset(t, ...)
end

function globals.setmetatable(t, ...)
  if contents[t] then error(READONLY, 0) end
  return setmetatable(t, ...)
end

function table.insert(t, ...)
  if contents[t] then error(READONLY, 0) end
  return insert(t, ...)
end

-- Lua's own check of the range overflows.
function globals.unpack(t, first, last)
  if not (first or last) then return unpack(t) end
  local from, to = tonumber(first) or 1, tonumber(last) or (type(t) == "table" and #t or 0)
  if to < from then return end
  if not (to - from < MAX_UNPACKED and from >= -2 ^ 31 and to < 2 ^ 31) then error("too many results to unpack") end
  return unpack(t, first, last)
end

function globals.loadstring(source, name)
  if type(source) == "string" and byte(source) == 27 then
    return nil, "attempt to load a binary chunk"
  end
  -- The parser does not keep the chunk's name from being collected, so this argument must be that very string.
  name = name or source
  if type(name) == "string" then name = match(name, "^%Z*") end
  return loadstring(source, name)
end

-- No script's code may run inside the parser.
function globals.load(reader, name)
  if type(reader) ~= "function" then
    error("bad argument #1 to 'load' (function expected, got " .. type(reader) .. ")")
  end
  local pieces = {}
  for piece in reader do
    if piece == "" then break end
    pieces[#pieces + 1] = piece
  end
  return globals.loadstring(concat(pieces), name or "=(load)")
end

-- The matcher recurses in C, without a limit, once for each of these characters.
local function check_depth(pattern)
  if select(2, gsub(pattern, "[?*+()-]", "")) > MAX_PATTERN_DEPTH then
    error("pattern too complex")
  end
end

function string.find(text, pattern, from, plain)
  if type(pattern) == "string" and #pattern > MAX_PATTERN_DEPTH and not plain then check_depth(pattern) end
  return find(text, pattern, from, plain)
end

function string.match(text, pattern, from)
  if type(pattern) == "string" and #pattern > MAX_PATTERN_DEPTH then check_depth(pattern) end
  return match(text, pattern, from)
end

function string.gmatch(text, pattern)
  if type(pattern) == "string" and #pattern > MAX_PATTERN_DEPTH then check_depth(pattern) end
  return gmatch(text, pattern)
end
string.gfind = string.gmatch

function string.gsub(text, pattern, replacement, most)
  if type(pattern) == "string" and #pattern > MAX_PATTERN_DEPTH then check_depth(pattern) end
  return gsub(text, pattern, replacement, most)
end

local function safe_resume(thread, ...)
  prepare_resume(thread, select("#", ...))
  return resume(thread, ...)
end
coroutine.resume = safe_resume

local function results_or_raise(succeeded, ...)
  if not succeeded then error((...), 0) end
  return ...
end

function coroutine.wrap(body)
  local thread = create(body)
  return function(...)
    return results_or_raise(safe_resume(thread, ...))
  end
end

for _, name in ipairs({ "string", "table", "math", "coroutine", "redis", "cjson", "cmsgpack", "struct", "bit", "os" }) do
  globals[name] = readonly(_G[name])
end
json_array_metatable.__is_cjson_array = true
json_array_metatable.__metatable = readonly({ __is_cjson_array = true })
globals.server = globals.redis
getmetatable("").__metatable = readonly({ __index = globals.string })

local loading = readonly(strict(redis_while_loading))
local loading_globals = strict({ redis = loading, server = loading })

local environment, chooser = readonly(strict(globals))
globals._G = environment
setfenv(0, environment)
return globals, loading_globals, chooser
