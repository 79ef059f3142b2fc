--- :checkhealth grammar-ls
local server = require("grammar-ls.server")

local M = {}

local function check_program()
  local missing = server.missing_program()
  if missing then
    return vim.health.error(missing .. " was not found", server.ADVICE)
  end
  local command = vim.lsp.config[server.NAME].cmd
  if type(command) ~= "table" then
    return vim.health.info("the server is started by a function")
  end

  local asking = vim.tbl_map(function(word)
    return word == "serve" and "--version" or word
  end, command)
  local asked = vim.system(asking, { text = true }):wait(10000)
  if asked.code == 0 then
    vim.health.ok(("%s (%s)"):format(vim.trim(asked.stdout), vim.fn.exepath(command[1])))
  else
    vim.health.error(command[1] .. " --version failed: " .. (asked.stderr or ""), server.ADVICE)
  end
end

function M.check()
  vim.health.start("grammar-ls")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("Neovim 0.11 or later is needed")
  end
  check_program()

  local client = server.client()
  if client then
    local count = vim.tbl_count(client.attached_buffers)
    vim.health.ok(
      "the server is running, for " .. require("grammar-ls.rendering").counted(count, "buffer")
    )
  else
    vim.health.info("the server is not running. It starts with a grammar, or on :Grammar restart")
  end
  vim.health.info("its log is " .. vim.lsp.log.get_filename())
end

return M
