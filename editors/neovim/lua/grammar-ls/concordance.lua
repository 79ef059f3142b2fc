--- Keeps a concordance in the quickfix list up to date as the grammar is edited.
---
--- The server holds the matches, and compares them with a baseline: those of an earlier search.
--- A choice is a `name=value` argument. It is either about the listing or an option of the grammar.
local quickfix = require("grammar-ls.quickfix")
local server = require("grammar-ls.server")

local M = {}

local DEBOUNCE_MS = 250
local DEFAULT_LINE_COUNT = 5000

--- The usual choices, for completion.
M.CHOICES = {}
for name, values in
  vim.spairs({
    match = { "longest", "shortest", "all" },
    output = { "merge", "replace", "ignore" },
    preprocess = { "true", "false" },
    sort = { "text", "left", "match", "right", "output" },
    show = { "all", "changes" },
  })
do
  for _, value in ipairs(values) do
    table.insert(M.CHOICES, name .. "=" .. value)
  end
end

---@class grammar_ls.Concordance
---@field uri string the grammar or test file
---@field path string the corpus
---@field choices table<string, string>
---@field list_id? integer its quickfix list
---@field search? integer the server's number for the search that the list shows
---@field summary? string the counts that were reported last
---@field is_running? boolean whether a refresh is in progress
---@field is_pending? boolean whether another refresh must follow that one

---@type grammar_ls.Concordance?
local current
local timer = assert(vim.uv.new_timer())

--- Returns the argument of the server's command, with some further keys.
local function server_arguments(concordance, extra)
  local options = vim.tbl_extend("force", vim.empty_dict(), concordance.choices)
  options.sort, options.show, options.lines = nil, nil, nil
  local lines = concordance.choices.lines
  return vim.tbl_extend("force", {
    uri = concordance.uri,
    file = vim.uri_from_fname(concordance.path),
    options = options,
    sort = concordance.choices.sort,
    changesOnly = concordance.choices.show == "changes",
    lines = lines and (tonumber(lines) or lines) or DEFAULT_LINE_COUNT,
  }, extra)
end

local function summarize(result)
  local hint = ("; the last %d are not listed, but see :Grammar export"):format(result.remaining)
  return result.summary .. (result.remaining > 0 and hint or "")
end

--- Lists a concordance at the user's request. It becomes the current one only if that succeeds.
local function show(concordance, extra)
  local filter = concordance.choices.show
  if filter and filter ~= "all" and filter ~= "changes" then
    return server.notify_error(("'show' must be all or changes, not '%s'"):format(filter))
  end
  server.execute("concordance", server_arguments(concordance, extra), function(result)
    current = concordance
    concordance.list_id = quickfix.show_concordance(concordance.path, result)
    concordance.search, concordance.summary = result.search, summarize(result)
    for _, note in ipairs(result.notes) do
      vim.notify(note, vim.log.levels.WARN)
    end
    vim.notify(concordance.summary)
  end)
end

local function is_on_screen(concordance)
  local list = vim.fn.getqflist({ id = 0, winid = 0 })
  return list.id == concordance.list_id and list.winid ~= 0
end

--- Updates the list if it is on the screen. A request in progress is allowed to finish first.
local function refresh()
  local concordance = current
  if not concordance or not is_on_screen(concordance) then
    return
  end
  concordance.is_pending = concordance.is_running
  if concordance.is_running then
    return
  end
  concordance.is_running = true

  local function finish(summary)
    concordance.is_running = false
    if current == concordance and summary ~= concordance.summary then
      concordance.summary = summary
      vim.notify(summary)
    end
    if concordance.is_pending then
      refresh()
    end
  end

  server.execute("concordance", server_arguments(concordance, { live = true }), function(result)
    if current == concordance and result.search ~= concordance.search then
      concordance.search = result.search
      quickfix.show_concordance(concordance.path, result, concordance.list_id)
    end
    finish(summarize(result))
  end, function()
    -- The cause is usually a half-typed edit, and a message for each keystroke would be a nuisance.
    finish("the concordance is out of date; :Grammar concordance says why")
  end)
end

--- Returns a function that passes the current concordance to `action`, or reports that there is none.
local function with_current(action)
  return function(...)
    if not current then
      return server.notify_error("there is no concordance yet. Use :Grammar concordance FILE.")
    end
    action(current, ...)
  end
end

--- Splits the arguments of `:Grammar concordance` into a file's name, which may be "", and choices.
---@param text string
---@return string, table<string, string>
function M.parse_arguments(text)
  local choices = {}
  local file = (" " .. text):gsub("%s+([%l-]+)=(%S+)", function(name, value)
    choices[name] = value
    return ""
  end)
  return vim.trim(file), choices
end

--- Searches a corpus, and makes the matches the baseline.
---@param uri string
---@param path string
---@param choices table<string, string>
function M.open(uri, path, choices)
  show({ uri = uri, path = path, choices = choices }, { newBaseline = true })
end

--- Lists the current concordance again, with some of its choices replaced.
M.adjust = with_current(function(concordance, choices)
  local merged = vim.tbl_extend("force", concordance.choices, choices)
  show({ uri = concordance.uri, path = concordance.path, choices = merged }, { live = true })
end)

--- Makes the current matches the baseline.
M.reset_baseline = with_current(function(concordance)
  show(concordance, { live = true, newBaseline = true })
end)

--- Writes the current concordance to the file with a given URI.
M.export = with_current(function(concordance, output)
  local args = server_arguments(concordance, { live = true, output = output, lines = 0 })
  server.execute("concordance", args, function()
    vim.notify("wrote " .. vim.fn.fnamemodify(vim.uri_to_fname(output), ":~:."))
  end)
end)

-- LspNotify fires when an edit has been sent to the server, and DiagnosticChanged covers files that
-- changed on disk. BufWinEnter catches up when the quickfix window is opened again.
vim.api.nvim_create_autocmd({ "LspNotify", "DiagnosticChanged", "BufWinEnter" }, {
  group = vim.api.nvim_create_augroup("grammar-ls.concordance", {}),
  callback = function()
    timer:start(DEBOUNCE_MS, 0, vim.schedule_wrap(refresh))
  end,
})

return M
