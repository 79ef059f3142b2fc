--- Implements the subcommands of :Grammar, and their command-line completion.
local buffers = require("grammar-ls.buffers")
local concordance = require("grammar-ls.concordance")
local quickfix = require("grammar-ls.quickfix")
local render = require("grammar-ls.render")
local results = require("grammar-ls.results")
local server = require("grammar-ls.server")

local M = {}

local GRAMMAR_KINDS = { "graph", "grf", "regular", "rtn", "rules", "scsl", "tag" }
local INITIAL_SENTENCE_COUNT = 3

--- Returns the URI of the grammar or test file in the current window, or else in the previous
--- window or any other of the tab page. Commands therefore also work from a corpus's window.
local function current_grammar()
  local windows =
    { 0, vim.fn.win_getid(vim.fn.winnr("#")), unpack(vim.api.nvim_tabpage_list_wins(0)) }
  local buffer = vim.iter(windows):map(vim.api.nvim_win_get_buf):find(buffers.is_runnable)
  if buffer then
    server.attach(buffer)
    return vim.uri_from_bufnr(buffer)
  end
end

--- Returns the command's argument, or else the test sentence under the cursor, or else nil.
local function get_sentence(call)
  if call.text ~= "" then
    return call.text
  end
  local client = server.client()
  if vim.bo.filetype ~= "gtest" or not client then
    return nil
  end
  local params = { textDocument = vim.lsp.util.make_text_document_params(0) }
  local response = client:request_sync("textDocument/documentSymbol", params, 10000, 0)
  local row = vim.fn.line(".") - 1
  for _, symbol in ipairs(response and render.non_null(response.result) or {}) do
    if symbol.range.start.line <= row and row <= symbol.range["end"].line then
      local from, to = symbol.selectionRange.start, symbol.selectionRange["end"]
      return (vim.fn.getline(from.line + 1):sub(from.character + 1, to.character):gsub("^\\", ""))
    end
  end
end

--- Returns the absolute path of a file name as it was typed on the command line.
local function absolute_path(name)
  return vim.fs.abspath(vim.fs.normalize((name:gsub("\\ ", " "))))
end

--- Returns the URI of the file that a command should write. If the file exists and the command has
--- no `!`, this reports an error and returns nil.
local function get_output_uri(call)
  local path = absolute_path(call.text)
  if call.bang or not vim.uv.fs_stat(path) then
    return vim.uri_from_fname(path)
  end
  server.notify_error(call.text .. " exists. Use :Grammar! to replace it.")
end

--- Opens, in a split, the first of the files that a server command wrote.
local function open_first_file(written)
  vim.cmd.split({ written.files[1], magic = { file = false, bar = false } })
end

local function complete_file(lead)
  return vim.fn.getcompletion(lead, "file")
end

local function filter_by_prefix(lead, words)
  return vim.tbl_filter(function(word)
    return vim.startswith(word, lead)
  end, words)
end

--- One invocation of a subcommand.
---@class grammar_ls.Invocation
---@field uri? string the grammar or test file that the command applies to
---@field text string the argument that follows the subcommand's name
---@field lines? string[] the lines of the range, if one was given
---@field bang boolean whether the command was given with `!`

--- A subcommand of :Grammar.
---@class grammar_ls.Subcommand
---@field run fun(call: grammar_ls.Invocation)
---@field complete? fun(lead: string, position: integer): string[] completes an argument
---@field required_argument? string what the argument is, if it must be given
---@field works_without_grammar? boolean whether it can run when no grammar is open

---@type table<string, grammar_ls.Subcommand>
local SUBCOMMANDS = {}

SUBCOMMANDS.run = {
  run = function(call)
    local inputs = call.text ~= "" and { call.text } or call.lines
    if inputs then
      return results.run(call.uri, inputs)
    end
    server.execute("test", { uri = call.uri }, function(summary)
      if #summary.sentences == 0 then
        return server.notify_error(summary.errors[1] or "the test file has no sentences")
      end
      -- Run the sentences through their test file, because its header may set options.
      local suite = summary.sentences[1].path
      local sentences = vim.iter(summary.sentences):map(function(test_result)
        return test_result.path == suite and test_result.sentence or nil
      end)
      results.run(vim.uri_from_fname(suite), sentences:totable())
    end, function(message)
      server.notify_error(message .. ". Use :Grammar run SENTENCE, or :Grammar playground.")
    end)
  end,
}

SUBCOMMANDS.playground = {
  run = function(call)
    server.execute("test", { uri = call.uri, live = true }, function(summary)
      local grammatical = vim.iter(summary.sentences):map(function(test_result)
        return not test_result.starred and test_result.sentence or nil
      end)
      results.playground(call.uri, grammatical:take(INITIAL_SENTENCE_COUNT):totable())
    end, function()
      results.playground(call.uri, {})
    end)
  end,
}

SUBCOMMANDS.test = {
  run = function(call)
    server.execute("test", { uri = call.uri }, quickfix.show_test_failures)
  end,
}

SUBCOMMANDS.concordance = {
  complete = function(lead)
    return vim.list_extend(complete_file(lead), filter_by_prefix(lead, concordance.CHOICES))
  end,
  run = function(call)
    local file, choices = concordance.parse_arguments(call.text)
    if file ~= "" then
      concordance.open(call.uri, absolute_path(file), choices)
    else
      concordance.adjust(choices)
    end
  end,
}

SUBCOMMANDS.baseline = { works_without_grammar = true, run = concordance.reset_baseline }

SUBCOMMANDS.export = {
  works_without_grammar = true,
  required_argument = "a file",
  complete = complete_file,
  run = function(call)
    local output = get_output_uri(call)
    if output then
      concordance.export(output)
    end
  end,
}

SUBCOMMANDS.compile = {
  complete = complete_file,
  run = function(call)
    local output = call.text ~= "" and get_output_uri(call) or nil
    if output or call.text == "" then
      server.execute(
        "compile",
        { uri = call.uri, output = output, announce = true },
        function() end
      )
    end
  end,
}

SUBCOMMANDS.convert = {
  required_argument = "a file",
  complete = complete_file,
  run = function(call)
    local output = get_output_uri(call)
    if output then
      server.execute("convert", { uri = call.uri, output = output }, open_first_file)
    end
  end,
}

SUBCOMMANDS.generate = {
  run = function(call)
    local tree = call.text ~= "" and call.text or nil
    server.execute("generate", { uri = call.uri, tree = tree }, function(generated)
      results.show(render.sentences(generated))
    end)
  end,
}

SUBCOMMANDS.explain = {
  run = function(call)
    local sentence = get_sentence(call)
    if not sentence then
      return server.notify_error(
        ":Grammar explain needs a sentence. Give one, or put the cursor on one in a test file."
      )
    end
    server.execute("explain", { uri = call.uri, sentence = sentence }, function(explanation)
      quickfix.show_explanation(sentence, explanation)
    end)
  end,
}

SUBCOMMANDS.diff = {
  run = function(call)
    server.execute("diff", { uri = call.uri }, function(comparison)
      results.show(render.differences(comparison))
    end)
  end,
}

SUBCOMMANDS.draw = {
  run = function(call)
    server.execute(
      "draw",
      { uri = call.uri, sentence = get_sentence(call), text = true },
      function(drawing)
        results.show(render.drawing(drawing))
      end
    )
  end,
}

SUBCOMMANDS.picture = {
  run = function(call)
    server.execute("draw", { uri = call.uri, sentence = get_sentence(call) }, function(drawing)
      local path = vim.fn.tempname() .. ".svg"
      vim.fn.writefile(vim.split(drawing.svg, "\n"), path)
      local _, err = vim.ui.open(path)
      if err then
        server.notify_error(("the picture is in %s, but %s"):format(path, err))
      end
    end)
  end,
}

SUBCOMMANDS.analyze = {
  run = function(call)
    local text = call.text ~= "" and call.text or vim.fn.expand("<cword>")
    server.execute("analyze", { uri = call.uri, words = vim.split(text, "%s+") }, function(words)
      results.show(render.readings(words))
    end)
  end,
}

SUBCOMMANDS.new = {
  works_without_grammar = true,
  required_argument = "a kind",
  complete = function(lead, position)
    return position == 1 and filter_by_prefix(lead, GRAMMAR_KINDS) or complete_file(lead)
  end,
  run = function(call)
    local kind, name = call.text:match("^(%S+)%s*(.*)")
    local path = absolute_path(name ~= "" and name or ".")
    server.start(vim.fs.dirname(path))
    server.execute("new", { uri = vim.uri_from_fname(path), kind = kind }, open_first_file)
  end,
}

SUBCOMMANDS.cancel = { works_without_grammar = true, run = server.cancel }
SUBCOMMANDS.restart = { works_without_grammar = true, run = server.restart }
SUBCOMMANDS.log = {
  works_without_grammar = true,
  run = function()
    open_first_file({ files = { vim.lsp.log.get_filename() } })
  end,
}

local SUBCOMMAND_NAMES = vim.fn.sort(vim.tbl_keys(SUBCOMMANDS))

--- Runs :Grammar. This checks the subcommand's name and argument, and then calls it.
---@param opts table the argument that `nvim_create_user_command()` passes to its callback
function M.execute(opts)
  local name, text = vim.trim(opts.args):match("^(%S+)%s*(.*)")
  local command = SUBCOMMANDS[name]
  if not command then
    return server.notify_error(
      ("'%s' is not one of %s"):format(name, table.concat(SUBCOMMAND_NAMES, ", "))
    )
  end
  if command.required_argument and text == "" then
    return server.notify_error((":Grammar %s needs %s"):format(name, command.required_argument))
  end
  local uri = current_grammar()
  if not uri and not command.works_without_grammar then
    return server.notify_error("open a grammar or a test file first")
  end
  local lines = opts.range > 0 and vim.fn.getline(opts.line1, opts.line2) or nil
  command.run({ uri = uri, text = text, lines = lines, bang = opts.bang })
end

--- Completes the name of a subcommand, or its argument. See `:help :command-completion-customlist`.
---@param lead string the part of the word before the cursor
---@param line string the whole command line
---@param cursor integer the cursor's byte offset in the line
---@return string[]
function M.complete(lead, line, cursor)
  local words = vim.split(line:sub(1, cursor):match("Gr%a*!?%s+(.*)") or "", "%s+")
  if #words == 1 then
    return filter_by_prefix(lead, SUBCOMMAND_NAMES)
  end
  local command = SUBCOMMANDS[words[1]]
  return command and command.complete and command.complete(lead, #words - 1) or {}
end

return M
