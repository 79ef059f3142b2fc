--- Manages the one language client that all buffers share, and sends commands to the server.
local buffers = require("grammar-ls.buffers")
local end_tags = require("grammar-ls.end_tags")

local M = {}

M.NAME = "grammar-ls"
M.INSTALL_HINT =
  "Run `pipx install .` in a copy of the grammar-ls source, or see :help grammar-ls-settings."

--- After this many crashes within CRASH_WINDOW_SECONDS, the server is not restarted automatically.
local MAX_CRASHES = 3
local CRASH_WINDOW_SECONDS = 180

local current_client
local crash_times = {}
local is_start_disabled = false
--- The set of requests that await a response. Each is `{ id, on_error }`.
local pending_requests = {}

--- Shows an error message.
---@param message string
function M.notify_error(message)
  vim.notify("grammar-ls: " .. message, vim.log.levels.ERROR)
end

--- Returns the client if it is running or still starting.
---@return vim.lsp.Client?
function M.client()
  return current_client and not current_client:is_stopped() and current_client or nil
end

--- Returns the name of the configured executable if it cannot be run, and otherwise nil.
---@return string?
function M.missing_executable()
  local command = vim.lsp.config[M.NAME].cmd
  return type(command) == "table" and vim.fn.executable(command[1]) == 0 and command[1] or nil
end

--- Calls the error callback of every pending request. Neovim itself never calls the handler of a
--- request that was cancelled or whose server has exited.
local function fail_pending_requests(reason)
  local requests = pending_requests
  pending_requests = {}
  for request in pairs(requests) do
    request.on_error(reason)
  end
end

local function attach_all()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    M.attach(buffer)
  end
end

--- Handles the server's exit. After a crash it restarts the server, unless it crashes too often.
local function handle_exit(_, _, client_id)
  -- A server that was told to stop has not crashed, whatever signal ended it.
  if
    not current_client
    or current_client.id ~= client_id
    or current_client._is_stopping
    or vim.v.exiting ~= vim.NIL
  then
    return
  end
  current_client = nil
  fail_pending_requests("the server has stopped")
  crash_times = vim.tbl_filter(function(time)
    return os.time() - time < CRASH_WINDOW_SECONDS
  end, crash_times)
  table.insert(crash_times, os.time())

  is_start_disabled = #crash_times >= MAX_CRASHES
  if is_start_disabled then
    M.notify_error("the server keeps crashing. See :Grammar log, and then use :Grammar restart.")
  else
    vim.notify("grammar-ls crashed and was restarted. See :Grammar log.", vim.log.levels.WARN)
    attach_all()
  end
end

--- Returns the root folder of a buffer's project, or else the folder of its file.
local function find_root(buffer)
  return vim.fs.root(buffer, vim.lsp.config[M.NAME].root_markers)
    or vim.fs.dirname(vim.api.nvim_buf_get_name(buffer))
end

--- Adds a workspace folder, unless the client already has it. One server serves all folders,
--- because a grammar may call a grammar in another folder that has unsaved changes.
local function add_workspace_folder(client, path)
  local folder = { uri = vim.uri_from_fname(path), name = path }
  for _, existing in ipairs(client.workspace_folders) do
    if existing.uri == folder.uri then
      return
    end
  end
  table.insert(client.workspace_folders, folder)
  local event = { added = { folder }, removed = {} }
  client:notify("workspace/didChangeWorkspaceFolders", { event = event })
end

--- Adds a buffer's folder to the workspace, and enables the features that Neovim leaves off.
local function set_up_buffer(client, buffer)
  add_workspace_folder(client, find_root(buffer))
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  vim.lsp.completion.enable(true, client.id, buffer)
  end_tags.enable(client, buffer)
  -- Neovim has just given `gq` to the server, which does not format prose.
  local is_prose = vim.list_contains({ "text", "markdown" }, vim.bo[buffer].filetype)
  if is_prose and vim.bo[buffer].formatexpr:find("vim.lsp.formatexpr", 1, true) then
    vim.bo[buffer].formatexpr = ""
  end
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

--- Returns a list of the plugin's callback and the user's, which may be nil, one or a list.
local function prepend_callback(callback, user_callbacks)
  return vim.list_extend(
    { callback },
    type(user_callbacks) == "function" and { user_callbacks } or user_callbacks or {}
  )
end

--- Returns the client, and starts it first if necessary. Returns nil if the executable is missing
--- or the server has crashed too often. It then does not try again until `restart()` is called.
---@param root string the root folder, if a new client is started
---@return vim.lsp.Client?
function M.start(root)
  if M.client() or is_start_disabled then
    return M.client()
  end
  local missing = M.missing_executable()
  if missing then
    is_start_disabled = true
    vim.schedule(function()
      M.notify_error(
        ("%s was not found. %s Then use :Grammar restart."):format(missing, M.INSTALL_HINT)
      )
    end)
    return nil
  end

  local config = vim.lsp.config[M.NAME]
  local overrides = {
    root_dir = root,
    on_attach = prepend_callback(set_up_buffer, config.on_attach),
    on_exit = prepend_callback(vim.schedule_wrap(handle_exit), config.on_exit),
  }
  local id = vim.lsp.start(vim.tbl_extend("force", config, overrides), {
    attach = false,
    reuse_client = function()
      return false
    end,
  })
  current_client = id and vim.lsp.get_client_by_id(id)
  return current_client
end

--- Attaches the client to a buffer if the buffer needs it, starting the server if necessary.
---@param buffer integer
function M.attach(buffer)
  if
    vim.api.nvim_buf_is_loaded(buffer)
    and vim.list_contains(vim.lsp.config[M.NAME].filetypes, vim.bo[buffer].filetype)
    and buffers.needs_server(buffer)
  then
    local client = M.start(find_root(buffer))
    if client and not vim.lsp.buf_is_attached(buffer, client.id) then
      vim.lsp.buf_attach_client(buffer, client.id)
    end
  end
end

--- Stops the server, forgets earlier crashes, and starts it again for the open buffers.
function M.restart()
  local running = M.client()
  if running then
    for buffer in pairs(running.attached_buffers) do
      vim.lsp.buf_detach_client(buffer, running.id)
    end
    running:stop(true)
    fail_pending_requests("the server was restarted")
  end
  crash_times, is_start_disabled = {}, false
  attach_all()
end

--- Runs one of the server's `grammarLs.*` commands asynchronously.
---@param name string the command without its prefix, such as "run"
---@param args table the command's argument
---@param on_result fun(result: any)
---@param on_error? fun(message: string) by default, the message is shown to the user
function M.execute(name, args, on_result, on_error)
  on_error = on_error or M.notify_error
  local client = M.client()
  -- A command that runs at startup, as with `nvim -c`, must wait for the server to initialise.
  vim.wait(10000, function()
    return not client or client.initialized or client:is_stopped()
  end)
  if not client or not client.initialized then
    return on_error(
      "the server is not running. See :checkhealth grammar-ls, or use :Grammar restart."
    )
  end

  local params = { command = "grammarLs." .. name, arguments = { args } }
  local request = { on_error = on_error }
  pending_requests[request] = true
  local is_sent, id = client:request("workspace/executeCommand", params, function(err, result)
    if not pending_requests[request] then
      return
    end
    pending_requests[request] = nil
    if err then
      on_error(err.message)
    else
      on_result(result)
    end
  end)
  request.id = id
  if not is_sent then
    fail_pending_requests("the server has stopped")
  end
end

--- Cancels all pending requests.
function M.cancel()
  local client = M.client()
  for request in pairs(client and pending_requests or {}) do
    client:cancel_request(request.id)
  end
  fail_pending_requests("cancelled")
end

return M
