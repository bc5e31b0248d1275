-- Edits a program and a host in a headless Neovim, through its own client, in an empty folder:
--   nvim --headless -u gp2.lua -i NONE -n -c 'luafile test.lua'

local PATIENCE_MS = 60000

---@param actual any
---@param expected any
local function assert_same(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(vim.inspect(actual) .. " is not " .. vim.inspect(expected), 2)
  end
end

---@return string[]
local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

---Waits until the buffer's diagnostics underline just these texts.
---@param expected string[]
local function await_underlined(expected)
  local underlined
  vim.wait(PATIENCE_MS, function()
    underlined = vim.tbl_map(function(it)
      return (lines()[it.lnum + 1] or ""):sub(it.col + 1, it.end_col)
    end, vim.diagnostic.get(0))
    return vim.deep_equal(underlined, expected)
  end)
  assert_same(underlined, expected)
end

---@param name string
---@param text string[]
local function open(name, text)
  vim.fn.writefile(text, name)
  vim.cmd("edit! " .. name)
end

---Moves the cursor to the first place of a text.
---@param text string
local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. text, "c") > 0, text)
end

---Asks the server about the cursor's place.
---@param method string
---@param more table? Further parameters.
---@return any
local function request(method, more)
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), more or {})
  local _, reply = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, PATIENCE_MS)))
  assert_same(reply.error, nil)
  return reply.result
end

local function apply_first_fix()
  local here = vim.lsp.util.make_range_params(0, "utf-16").range
  local fixes = request("codeAction", { range = here, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, "utf-16")
end

---@param items table[]
---@param key string
---@return any[]
local function each(items, key)
  return vim.tbl_map(function(it)
    return it[key]
  end, items)
end

local function edit_a_program()
  open("a program.gp2", {
    "Main=inc!;Broken",
    "Broken = inc, inc",
    "// Adds one.",
    'inc(i:int) [(n,"𝔤😀":i)|] => [(n,"😀":i+1)|] interface={n} where i<9',
  })
  await_underlined({ "," })

  go_to("inc!")
  assert_same(request("definition").range.start, { line = 3, character = 0 })
  assert_same(#request("references", { context = { includeDeclaration = true } }), 4)
  local hover = request("hover").contents.value
  assert(hover:find("Adds one.", 1, true) and hover:find("A call", 1, true), hover)
  assert(not hover:find("base64"), hover)
  assert_same(each(request("documentSymbol"), "name"), { "Main", "Broken", "inc" })

  go_to("i+1")
  assert_same(each(request("completion"), "label")[1], "i")
  vim.lsp.util.apply_workspace_edit(request("rename", { newName = "count" }), "utf-16")
  local style = { options = { tabSize = 8, insertSpaces = false } }
  vim.lsp.util.apply_text_edits(request("formatting", style), vim.api.nvim_get_current_buf(), "utf-16")
  assert_same(lines(), {
    "Main = inc!; Broken",
    "Broken = inc, inc",
    "",
    "// Adds one.",
    "inc(count: int)",
    '[ (n, "𝔤😀" : count) | ] => [ (n, "😀" : count + 1) | ]',
    "interface = {n}",
    "where count < 9",
  })

  go_to(", inc")
  apply_first_fix()
  await_underlined({})
  assert_same(lines()[2], "Broken = inc; inc")

  go_to("count + 1")
  vim.cmd("normal! iApple : ")
  await_underlined({ "Apple" })
end

local function edit_a_host()
  open("a.host", { '[ (0, "😀" : 1.5) | ]' })
  await_underlined({ "1.5" })
  apply_first_fix()
  await_underlined({})
  assert_same(lines(), { '[ (0, "😀" : "1.5") | ]' })
end

local passed, failure = xpcall(function()
  edit_a_program()
  edit_a_host()
end, debug.traceback)
io.stdout:write(passed and "passed\n" or failure)
vim.cmd(passed and "qall!" or "cquit!")
