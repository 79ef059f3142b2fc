--- Drives a real Neovim, which has the plugin on its runtime path and no settings, by typing at it.
local M = {}

local PATIENCE_MS = 30000
local plugin = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2))))

M.FIXTURES = vim.fs.joinpath(vim.fs.dirname(plugin), "fixtures")

local Editor = {}
Editor.__index = Editor

function M.launch(environment)
  local folder = vim.fn.tempname()
  vim.system({ "cp", "-r", M.FIXTURES, folder }):wait()
  local command = { vim.v.progpath, "--clean", "-n", "--embed", "--headless" }
  vim.list_extend(command, { "--cmd", "set runtimepath^=" .. vim.fn.fnameescape(plugin) })
  local env = vim.tbl_extend("force", { XDG_STATE_HOME = folder .. "/.state" }, environment or {})
  local channel = vim.fn.jobstart(command, { rpc = true, cwd = folder, env = env })
  local editor = setmetatable({ channel = channel, folder = folder }, Editor)
  editor:lua([[
    _G.said = {}
    vim.notify = function(message) table.insert(said, message) end
  ]])
  return editor
end

function Editor:lua(code, ...)
  return vim.rpcrequest(self.channel, "nvim_exec_lua", code, { ... })
end

function Editor:type(keys)
  vim.rpcrequest(self.channel, "nvim_input", keys)
end

function Editor:command(line)
  self:type("<Esc>:" .. line:gsub("<", "<lt>") .. "<CR>")
end

--- Types over a text, and stays in Insert mode.
function Editor:replace(old, typed)
  self:type("<Esc>gg/\\V" .. old:gsub("/", "\\/") .. "<CR>cgn" .. typed:gsub("<", "<lt>"))
end

--- Waits until a Lua expression has this value there, or holds it if both are strings.
function Editor:expect(expression, wanted, holds)
  local actual
  local is_met = vim.wait(PATIENCE_MS, function()
    actual = self:lua("return " .. expression)
    return holds and actual:find(wanted, 1, true) ~= nil or vim.deep_equal(actual, wanted)
  end, 20)
  if not is_met then
    local story = "%s\nis %s\nand not %s\nNeovim said %s"
    local said = self:lua("return { said, vim.fn.execute('messages') }")
    error(story:format(expression, vim.inspect(actual), vim.inspect(wanted), vim.inspect(said)), 0)
  end
end

function Editor:expect_text(name, text)
  self:expect(("table.concat(vim.fn.getbufline(%q, 1, '$'), '\\n')"):format(name), text, true)
end

function Editor:expect_message(text)
  self:expect("said[#said] or ''", text, true)
end

function Editor:open(name)
  self:command("edit " .. name)
  self:expect("{ vim.fn.expand('%'), #vim.lsp.get_clients({ bufnr = 0 }) }", { name, 1 })
end

function Editor:read(name)
  return vim.fn.readblob(vim.fs.joinpath(self.folder, name))
end

function Editor:write(name, bytes)
  local file = assert(io.open(vim.fs.joinpath(self.folder, name), "wb"))
  file:write(bytes)
  file:close()
end

local passed, failed = 0, 0

--- A test gets an editor of its own, which must also end with no error message.
function M.test(name, body, environment)
  if arg[1] and not name:find(arg[1], 1, true) then
    return
  end
  local editor = M.launch(environment)
  local is_ok, failure = pcall(function()
    body(editor)
    editor:expect("vim.v.errmsg", "")
  end)
  vim.fn.jobstop(editor.channel)
  passed, failed = passed + (is_ok and 1 or 0), failed + (is_ok and 0 or 1)
  io.write(is_ok and "ok      " or "FAILED  ", name, "\n", is_ok and "" or failure .. "\n")
  io.flush()
end

function M.finish()
  io.write(("%d passed, %d failed\n"):format(passed, failed))
  vim.cmd.cquit({ count = (failed > 0 or passed == 0) and 1 or 0 })
end

return M
