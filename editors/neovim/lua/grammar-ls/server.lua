--- Keeping one server running for all grammars, and asking it for things.
local buffers = require("grammar-ls.buffers")

local M = {}

M.NAME = "grammar-ls"
M.ADVICE = "Run `pipx install .` in a copy of its source, or see :help grammar-ls-settings."

local MOST_CRASHES = 3
local CRASH_MEMORY_SECONDS = 180

local current
local crashes = {}
local has_given_up = false
local pending = {}

function M.complain(message)
  vim.notify("grammar-ls: " .. message, vim.log.levels.ERROR)
end

--- The client, also while it is still starting.
function M.client()
  return current and not current:is_stopped() and current or nil
end

--- The server's program, if the configured command names one that cannot be run.
function M.missing_program()
  local command = vim.lsp.config[M.NAME].cmd
  return type(command) == "table" and vim.fn.executable(command[1]) == 0 and command[1] or nil
end

--- Neovim gives no answer to a request that is cancelled or whose server has gone.
local function abandon(reason)
  local abandoned = pending
  pending = {}
  for request in pairs(abandoned) do
    request.failed(reason)
  end
end

local function attach_all()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    M.attach(buffer)
  end
end

local function recover(_, _, client_id)
  -- A server that was told to stop has not crashed, whatever signal ended it.
  if not current or current.id ~= client_id or current._is_stopping or vim.v.exiting ~= vim.NIL then
    return
  end
  current = nil
  abandon("the server has stopped")
  crashes = vim.tbl_filter(function(time)
    return os.time() - time < CRASH_MEMORY_SECONDS
  end, crashes)
  table.insert(crashes, os.time())

  has_given_up = #crashes >= MOST_CRASHES
  if has_given_up then
    M.complain("the server keeps crashing. See :Grammar log, and then use :Grammar restart.")
  else
    vim.notify("grammar-ls crashed and was restarted. See :Grammar log.", vim.log.levels.WARN)
    attach_all()
  end
end

local function root_of(buffer)
  return vim.fs.root(buffer, vim.lsp.config[M.NAME].root_markers)
    or vim.fs.dirname(vim.api.nvim_buf_get_name(buffer))
end

--- One server has all the folders, since a grammar may call an unsaved one in another.
local function add_folder(client, path)
  local folder = { uri = vim.uri_from_fname(path), name = path }
  for _, known in ipairs(client.workspace_folders) do
    if known.uri == folder.uri then
      return
    end
  end
  table.insert(client.workspace_folders, folder)
  local event = { added = { folder }, removed = {} }
  client:notify("workspace/didChangeWorkspaceFolders", { event = event })
end

local function equip(client, buffer)
  add_folder(client, root_of(buffer))
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  vim.lsp.completion.enable(true, client.id, buffer)
  if vim.lsp.codelens.enable then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
    return
  end
  vim.lsp.codelens.refresh({ bufnr = buffer })
  vim.api.nvim_create_autocmd({ "InsertLeave", "BufWritePost" }, {
    group = vim.api.nvim_create_augroup("grammar-ls.lenses." .. buffer, {}),
    buffer = buffer,
    callback = function()
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end,
  })
end

local function with_hook(hook, users)
  return vim.list_extend({ hook }, type(users) == "function" and { users } or users or {})
end

--- The client. If there is none, it is started for this folder, unless that is hopeless.
function M.start(root)
  if M.client() or has_given_up then
    return M.client()
  end
  local missing = M.missing_program()
  if missing then
    has_given_up = true
    vim.schedule(function()
      M.complain(("%s was not found. %s Then use :Grammar restart."):format(missing, M.ADVICE))
    end)
    return nil
  end

  local config = vim.lsp.config[M.NAME]
  local own = {
    root_dir = root,
    on_attach = with_hook(equip, config.on_attach),
    on_exit = with_hook(vim.schedule_wrap(recover), config.on_exit),
  }
  local id = vim.lsp.start(vim.tbl_extend("force", config, own), {
    attach = false,
    reuse_client = function()
      return false
    end,
  })
  current = id and vim.lsp.get_client_by_id(id)
  return current
end

--- Attaches the server to a buffer, if the buffer needs it.
function M.attach(buffer)
  if
    vim.api.nvim_buf_is_loaded(buffer)
    and vim.list_contains(vim.lsp.config[M.NAME].filetypes, vim.bo[buffer].filetype)
    and buffers.needs_server(buffer)
  then
    local client = M.start(root_of(buffer))
    if client and not vim.lsp.buf_is_attached(buffer, client.id) then
      vim.lsp.buf_attach_client(buffer, client.id)
    end
  end
end

function M.restart()
  local running = M.client()
  if running then
    for buffer in pairs(running.attached_buffers) do
      vim.lsp.buf_detach_client(buffer, running.id)
    end
    running:stop(true)
    abandon("the server was restarted")
  end
  crashes, has_given_up = {}, false
  attach_all()
end

--- Has the server do one of its commands.
---@param name string such as "run"
---@param given table the command's argument
---@param done fun(result: any)
---@param failed? fun(message: string) by default, the failure is shown
function M.execute(name, given, done, failed)
  failed = failed or M.complain
  local client = M.client()
  -- A command that is given with the file, as in `nvim -c`, comes before the server has started.
  vim.wait(10000, function()
    return not client or client.initialized or client:is_stopped()
  end)
  if not client or not client.initialized then
    return failed(
      "the server is not running. See :checkhealth grammar-ls, or use :Grammar restart."
    )
  end

  local params = { command = "grammarLs." .. name, arguments = { given } }
  local request = { failed = failed }
  pending[request] = true
  local is_sent, id = client:request("workspace/executeCommand", params, function(failure, result)
    if not pending[request] then
      return
    end
    pending[request] = nil
    if failure then
      failed(failure.message)
    else
      done(result)
    end
  end)
  request.id = id
  if not is_sent then
    abandon("the server has stopped")
  end
end

function M.cancel()
  local client = M.client()
  for request in pairs(client and pending or {}) do
    client:cancel_request(request.id)
  end
  abandon("cancelled")
end

return M
