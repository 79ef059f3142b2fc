--- The results split, which can follow typing, and the playground, which feeds it.
local rendering = require("grammar-ls.rendering")
local server = require("grammar-ls.server")

local M = {}

local RESULTS = "grammar://results"
local PLAYGROUND = "grammar://playground"
local PAUSE_MS = 60

local namespace = vim.api.nvim_create_namespace("grammar-ls")
local timer = assert(vim.uv.new_timer())
local scratches = {}

--- What the split follows: `{ uri, sentences = fun(): string[], lines, is_busy, is_wanted }`.
local subject

local function window_of(name)
  local buffer = scratches[name]
  return buffer and vim.api.nvim_buf_is_loaded(buffer) and vim.fn.win_findbuf(buffer)[1] or nil
end

--- The window of one of our buffers. If it has none, `placement` says where to open it.
local function reveal(name, placement)
  local buffer = scratches[name]
  if not (buffer and vim.api.nvim_buf_is_loaded(buffer)) then
    if buffer and vim.api.nvim_buf_is_valid(buffer) then
      vim.api.nvim_buf_delete(buffer, {})
    end
    scratches[name] = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(scratches[name], name)
    vim.keymap.set("n", "q", M.close, { buffer = scratches[name], desc = "Close the results" })
  end
  local window = window_of(name) or vim.api.nvim_open_win(scratches[name], false, placement)
  for option, value in pairs({ number = false, relativenumber = false, signcolumn = "no" }) do
    vim.wo[window][0][option] = value
  end
  return window
end

local function fill(lines)
  local window =
    reveal(RESULTS, { split = "right", win = -1, width = math.floor(vim.o.columns / 2) })
  vim.wo[window][0].wrap = not lines.has_trees
  local buffer, texts, marks = scratches[RESULTS], {}, {}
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

--- One run at a time. Cancelling an outdated one would cost the server its loaded grammars.
local function run(live)
  local own = subject
  if not own or not window_of(RESULTS) then
    return
  end
  own.is_wanted = own.is_busy
  if own.is_busy then
    return
  end
  own.is_busy = true

  local function finish(lines)
    own.is_busy = false
    if subject == own and window_of(RESULTS) then
      fill(lines)
      if own.is_wanted then
        run(true)
      end
    end
  end

  server.execute(
    "run",
    { uri = own.uri, sentences = own.sentences(), live = live },
    function(outcomes)
      own.lines = rendering.outcomes(outcomes)
      finish(own.lines)
    end,
    function(message)
      local lines = vim.tbl_map(function(line)
        return { { line, "GrammarRejected" } }
      end, vim.split(message .. "\n", "\n"))
      finish(vim.list_extend(lines, own.lines))
    end
  )
end

local function run_soon()
  timer:start(PAUSE_MS, 0, function()
    vim.schedule(function()
      run(true)
    end)
  end)
end

local function follow(uri, sentences, live)
  subject = { uri = uri, sentences = sentences, lines = {} }
  fill({ { { "Running…", "GrammarDetail" } } })
  run(live)
end

--- Shows lines that do not change.
function M.show(lines)
  subject = nil
  fill(lines)
end

--- Shows what a grammar makes of some sentences, now and after each edit.
function M.run(uri, sentences)
  follow(uri, function()
    return sentences
  end, false)
end

--- Opens a buffer whose lines are run as they are typed. If it is empty, it gets `first`.
function M.playground(uri, first)
  fill({})
  local window = reveal(PLAYGROUND, { split = "above", win = window_of(RESULTS), height = 6 })
  local buffer = scratches[PLAYGROUND]
  local function sentences()
    return vim.tbl_filter(
      function(line)
        return line:find("%S") ~= nil
      end,
      vim.api.nvim_buf_is_loaded(buffer) and vim.api.nvim_buf_get_lines(buffer, 0, -1, false) or {}
    )
  end

  if #sentences() == 0 or vim.b[buffer].grammar ~= uri then
    vim.api.nvim_buf_set_lines(buffer, 0, -1, false, first)
  end
  vim.b[buffer].grammar = uri
  vim.api.nvim_set_current_win(window)
  follow(uri, sentences, true)
end

function M.close()
  for _, name in ipairs({ PLAYGROUND, RESULTS }) do
    if window_of(name) and vim.fn.winnr("$") > 1 then
      vim.api.nvim_win_close(window_of(name), true)
    end
  end
end

local group = vim.api.nvim_create_augroup("grammar-ls.split", {})
vim.api.nvim_create_autocmd({ "TextChanged", "TextChangedI" }, {
  group = group,
  pattern = PLAYGROUND,
  callback = run_soon,
})
-- The first says that the server has an edit, and the second also that a file changed on disk.
vim.api.nvim_create_autocmd(
  { "LspNotify", "DiagnosticChanged" },
  { group = group, callback = run_soon }
)

return M
