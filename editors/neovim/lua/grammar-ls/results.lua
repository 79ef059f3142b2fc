--- Manages the results window, which is refreshed as the grammar is edited, and the playground, a
--- scratch buffer whose lines are the sentences to run.
local render = require("grammar-ls.render")
local server = require("grammar-ls.server")

local M = {}

local RESULTS = "grammar://results"
local PLAYGROUND = "grammar://playground"
local DEBOUNCE_MS = 60
local MAX_EXPLAINED_SENTENCES = 10

local namespace = vim.api.nvim_create_namespace("grammar-ls")
local timer = assert(vim.uv.new_timer())
--- The plugin's scratch buffers, by name.
local scratch_buffers = {}

--- The grammar and sentences that the results window runs again after each edit.
---@class grammar_ls.Watch
---@field uri string
---@field sentences fun(): string[]
---@field lines grammar_ls.Lines the results of the last successful run
---@field explanations table<string, table> why sentences were rejected, as last computed
---@field is_running? boolean whether a request is in progress
---@field is_pending? boolean whether another run must follow that request

---@type grammar_ls.Watch? nil while the results window shows static lines
local current_watch

--- Returns a window that shows the named scratch buffer, or nil.
local function find_window(name)
  local buffer = scratch_buffers[name]
  return buffer and vim.api.nvim_buf_is_loaded(buffer) and vim.fn.win_findbuf(buffer)[1] or nil
end

--- Returns the window of the named scratch buffer, and creates the buffer and the window if
--- necessary. `win_config` tells `nvim_open_win()` where to put a new window.
local function ensure_window(name, win_config)
  local buffer = scratch_buffers[name]
  if not (buffer and vim.api.nvim_buf_is_loaded(buffer)) then
    if buffer and vim.api.nvim_buf_is_valid(buffer) then
      vim.api.nvim_buf_delete(buffer, {})
    end
    scratch_buffers[name] = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(scratch_buffers[name], name)
    vim.keymap.set(
      "n",
      "q",
      M.close,
      { buffer = scratch_buffers[name], desc = "Close the results" }
    )
  end
  local window = find_window(name)
    or vim.api.nvim_open_win(scratch_buffers[name], false, win_config)
  for option, value in pairs({ number = false, relativenumber = false, signcolumn = "no" }) do
    vim.wo[window][0][option] = value
  end
  return window
end

--- Replaces the content of the results window, which is opened if necessary.
local function set_lines(lines)
  local window =
    ensure_window(RESULTS, { split = "right", win = -1, width = math.floor(vim.o.columns / 2) })
  vim.wo[window][0].wrap = not lines.nowrap
  local buffer, texts, marks = scratch_buffers[RESULTS], {}, {}
  for row, chunks in ipairs(lines) do
    texts[row] = ""
    for _, chunk in ipairs(chunks) do
      local from = #texts[row]
      texts[row] = texts[row] .. chunk[1]:gsub("\n", " ")
      table.insert(marks, { row - 1, from, { end_col = #texts[row], hl_group = chunk[2] } })
    end
  end

  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, texts)
  vim.bo[buffer].modifiable = false
  for _, mark in ipairs(marks) do
    vim.api.nvim_buf_set_extmark(buffer, namespace, unpack(mark))
  end
end

--- Asks why the first few rejected sentences were rejected, and then calls `on_done`. It stops early
--- if the results are outdated.
local function explain_rejections(watch, run_results, on_done)
  local rejected = vim.iter(run_results):filter(function(run_result)
    return not run_result.accepted and #run_result.results == 0
  end)
  rejected:take(MAX_EXPLAINED_SENTENCES)
  local explanations = {}
  local function explain_next()
    local run_result = rejected:next()
    if not run_result or watch.is_pending or current_watch ~= watch then
      return on_done(explanations)
    end
    local args = { uri = watch.uri, sentence = run_result.input, live = true }
    server.execute("explain", args, function(explanation)
      explanations[run_result.input] = explanation
      explain_next()
    end, function()
      on_done(explanations)
    end)
  end
  explain_next()
end

--- Runs the watched sentences and shows the results. If a run is in progress, this one waits for
--- it, because cancelling it would make the server lose the grammars that it has loaded.
---@param live boolean whether an edit, rather than the user's command, caused the run
local function run(live)
  local watch = current_watch
  if not watch or not find_window(RESULTS) then
    return
  end
  watch.is_pending = watch.is_running
  if watch.is_running then
    return
  end
  watch.is_running = true

  local function show(lines)
    if current_watch == watch and find_window(RESULTS) then
      set_lines(lines)
    end
  end

  local function finish(lines)
    watch.is_running = false
    show(lines)
    if current_watch == watch and watch.is_pending then
      run(true)
    end
  end

  server.execute(
    "run",
    { uri = watch.uri, sentences = watch.sentences(), live = live },
    function(run_results)
      -- The earlier reasons stay until the new ones are ready, so that the lines do not jump.
      show(render.run_results(run_results, watch.explanations))
      explain_rejections(watch, run_results, function(explanations)
        watch.explanations = explanations
        watch.lines = render.run_results(run_results, explanations)
        finish(watch.lines)
      end)
    end,
    function(message)
      local lines = vim.tbl_map(function(line)
        return { { line, "GrammarRejected" } }
      end, vim.split(message .. "\n", "\n"))
      finish(vim.list_extend(lines, watch.lines))
    end
  )
end

--- Schedules a run, debounced so that a burst of edits causes only one.
local function schedule_run()
  timer:start(DEBOUNCE_MS, 0, function()
    vim.schedule(function()
      run(true)
    end)
  end)
end

--- Makes the results window watch a grammar and its sentences, and starts the first run.
local function start_watching(uri, sentences, live)
  current_watch = { uri = uri, sentences = sentences, lines = {}, explanations = {} }
  set_lines({ { { "Running…", "GrammarDetail" } } })
  run(live)
end

--- Shows static lines in the results window, which stops watching any grammar.
---@param lines grammar_ls.Lines
function M.show(lines)
  current_watch = nil
  set_lines(lines)
end

--- Shows the results of running a grammar on sentences, and refreshes them after each edit.
---@param uri string
---@param sentences string[]
function M.run(uri, sentences)
  start_watching(uri, function()
    return sentences
  end, false)
end

--- Opens the playground, whose lines are run as they are typed.
---@param uri string
---@param initial_lines string[] its content, if it is empty or was last used for another grammar
function M.playground(uri, initial_lines)
  set_lines({})
  local window =
    ensure_window(PLAYGROUND, { split = "above", win = find_window(RESULTS), height = 6 })
  local buffer = scratch_buffers[PLAYGROUND]
  local function sentences()
    return vim.tbl_filter(
      function(line)
        return line:find("%S") ~= nil
      end,
      vim.api.nvim_buf_is_loaded(buffer) and vim.api.nvim_buf_get_lines(buffer, 0, -1, false) or {}
    )
  end

  if #sentences() == 0 or vim.b[buffer].grammar ~= uri then
    vim.api.nvim_buf_set_lines(buffer, 0, -1, false, initial_lines)
  end
  vim.b[buffer].grammar = uri
  vim.api.nvim_set_current_win(window)
  start_watching(uri, sentences, true)
end

--- Closes the playground and the results window.
function M.close()
  for _, name in ipairs({ PLAYGROUND, RESULTS }) do
    if find_window(name) and vim.fn.winnr("$") > 1 then
      vim.api.nvim_win_close(find_window(name), true)
    end
  end
end

local group = vim.api.nvim_create_augroup("grammar-ls.results", {})
vim.api.nvim_create_autocmd({ "TextChanged", "TextChangedI" }, {
  group = group,
  pattern = PLAYGROUND,
  callback = schedule_run,
})
-- LspNotify fires when an edit has been sent to the server. DiagnosticChanged also covers files
-- that changed on disk.
vim.api.nvim_create_autocmd(
  { "LspNotify", "DiagnosticChanged" },
  { group = group, callback = schedule_run }
)

return M
