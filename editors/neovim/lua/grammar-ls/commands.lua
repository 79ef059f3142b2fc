--- The subcommands of :Grammar.
local buffers = require("grammar-ls.buffers")
local quickfix = require("grammar-ls.quickfix")
local rendering = require("grammar-ls.rendering")
local server = require("grammar-ls.server")
local split = require("grammar-ls.split")

local M = {}

local KINDS = { "graph", "grf", "regular", "rtn", "rules", "scsl", "tag" }
local PLAYGROUND_SENTENCES = 3

--- The grammar in this window, or else in the one before or another, so a corpus may be in front.
local function current_grammar()
  local windows =
    { 0, vim.fn.win_getid(vim.fn.winnr("#")), unpack(vim.api.nvim_tabpage_list_wins(0)) }
  local buffer = vim.iter(windows):map(vim.api.nvim_win_get_buf):find(buffers.is_runnable)
  if buffer then
    server.attach(buffer)
    return vim.uri_from_bufnr(buffer)
  end
end

--- The sentence that was given, or else the test sentence under the cursor.
local function sentence_of(call)
  if call.text ~= "" then
    return call.text
  end
  local client = server.client()
  if vim.bo.filetype ~= "gtest" or not client then
    return nil
  end
  local params = { textDocument = vim.lsp.util.make_text_document_params(0) }
  local outline = client:request_sync("textDocument/documentSymbol", params, 10000, 0)
  local row = vim.fn.line(".") - 1
  for _, symbol in ipairs(outline and rendering.present(outline.result) or {}) do
    if symbol.range.start.line <= row and row <= symbol.range["end"].line then
      local from, to = symbol.selectionRange.start, symbol.selectionRange["end"]
      return (vim.fn.getline(from.line + 1):sub(from.character + 1, to.character):gsub("^\\", ""))
    end
  end
end

local function absolute(name)
  return vim.fs.abspath(vim.fs.normalize((name:gsub("\\ ", " "))))
end

--- The file that a command is to write, unless it exists and there is no `!`.
local function output_of(call)
  local path = absolute(call.text)
  if call.bang or not vim.uv.fs_stat(path) then
    return vim.uri_from_fname(path)
  end
  server.complain(call.text .. " exists. Use :Grammar! to replace it.")
end

local function open_first(written)
  vim.cmd.split({ written.files[1], magic = { file = false, bar = false } })
end

local function complete_file(lead)
  return vim.fn.getcompletion(lead, "file")
end

local function starting_with(lead, words)
  return vim.tbl_filter(function(word)
    return vim.startswith(word, lead)
  end, words)
end

--- Each has `run(call)`, where a call is `{ uri, text, lines, bang }`. `needs` names what its text
--- must give, and one that `is_general` is about no grammar.
local COMMANDS = {}

COMMANDS.run = {
  run = function(call)
    local given = call.text ~= "" and { call.text } or call.lines
    if given then
      return split.run(call.uri, given)
    end
    server.execute("test", { uri = call.uri }, function(summary)
      if #summary.sentences == 0 then
        return server.complain(summary.errors[1] or "the test file has no sentences")
      end
      -- They are run through their test file, whose header may give options.
      local suite = summary.sentences[1].path
      local sentences = vim.iter(summary.sentences):map(function(verdict)
        return verdict.path == suite and verdict.sentence or nil
      end)
      split.run(vim.uri_from_fname(suite), sentences:totable())
    end, function(message)
      server.complain(message .. ". Use :Grammar run SENTENCE, or :Grammar playground.")
    end)
  end,
}

COMMANDS.playground = {
  run = function(call)
    server.execute("test", { uri = call.uri, live = true }, function(summary)
      local good = vim.iter(summary.sentences):map(function(verdict)
        return not verdict.starred and verdict.sentence or nil
      end)
      split.playground(call.uri, good:take(PLAYGROUND_SENTENCES):totable())
    end, function()
      split.playground(call.uri, {})
    end)
  end,
}

COMMANDS.test = {
  run = function(call)
    server.execute("test", { uri = call.uri }, quickfix.failures)
  end,
}

COMMANDS.concordance = {
  needs = "a file",
  complete = complete_file,
  run = function(call)
    local path = absolute(call.text)
    local given = { uri = call.uri, file = vim.uri_from_fname(path), concordance = true }
    server.execute("run", given, function(outcomes)
      quickfix.concordance(path, outcomes[1])
    end)
  end,
}

COMMANDS.compile = {
  complete = complete_file,
  run = function(call)
    local output = call.text ~= "" and output_of(call) or nil
    if output or call.text == "" then
      server.execute(
        "compile",
        { uri = call.uri, output = output, announce = true },
        function() end
      )
    end
  end,
}

COMMANDS.convert = {
  needs = "a file",
  complete = complete_file,
  run = function(call)
    local output = output_of(call)
    if output then
      server.execute("convert", { uri = call.uri, output = output }, open_first)
    end
  end,
}

COMMANDS.generate = {
  run = function(call)
    local tree = call.text ~= "" and call.text or nil
    server.execute("generate", { uri = call.uri, tree = tree }, function(generated)
      split.show(rendering.sentences(generated))
    end)
  end,
}

COMMANDS.explain = {
  run = function(call)
    local sentence = sentence_of(call)
    if not sentence then
      return server.complain(
        ":Grammar explain needs a sentence, or the cursor on one in a test file"
      )
    end
    server.execute("explain", { uri = call.uri, sentence = sentence }, function(explanation)
      quickfix.reasons(sentence, explanation)
    end)
  end,
}

COMMANDS.diff = {
  run = function(call)
    server.execute("diff", { uri = call.uri }, function(comparison)
      split.show(rendering.differences(comparison))
    end)
  end,
}

COMMANDS.draw = {
  run = function(call)
    server.execute(
      "draw",
      { uri = call.uri, sentence = sentence_of(call), text = true },
      function(drawing)
        split.show(rendering.drawing(drawing))
      end
    )
  end,
}

COMMANDS.picture = {
  run = function(call)
    server.execute("draw", { uri = call.uri, sentence = sentence_of(call) }, function(drawing)
      local path = vim.fn.tempname() .. ".svg"
      vim.fn.writefile(vim.split(drawing.svg, "\n"), path)
      local _, failure = vim.ui.open(path)
      if failure then
        server.complain(("the picture is in %s, but %s"):format(path, failure))
      end
    end)
  end,
}

COMMANDS.analyze = {
  run = function(call)
    local text = call.text ~= "" and call.text or vim.fn.expand("<cword>")
    server.execute("analyze", { uri = call.uri, words = vim.split(text, "%s+") }, function(words)
      split.show(rendering.readings(words))
    end)
  end,
}

COMMANDS.new = {
  is_general = true,
  needs = "a kind and a name",
  complete = function(lead, position)
    return position == 1 and starting_with(lead, KINDS) or complete_file(lead)
  end,
  run = function(call)
    local kind, name = call.text:match("^(%S+)%s*(.*)")
    local path = absolute(name ~= "" and name or ".")
    server.start(vim.fs.dirname(path))
    server.execute("new", { uri = vim.uri_from_fname(path), kind = kind }, open_first)
  end,
}

COMMANDS.cancel = { is_general = true, run = server.cancel }
COMMANDS.restart = { is_general = true, run = server.restart }
COMMANDS.log = {
  is_general = true,
  run = function()
    open_first({ files = { vim.lsp.log.get_filename() } })
  end,
}

local NAMES = vim.fn.sort(vim.tbl_keys(COMMANDS))

function M.execute(call)
  local name, text = vim.trim(call.args):match("^(%S+)%s*(.*)")
  local command = COMMANDS[name]
  if not command then
    return server.complain(("'%s' is not one of %s"):format(name, table.concat(NAMES, ", ")))
  end
  if command.needs and text == "" then
    return server.complain((":Grammar %s needs %s"):format(name, command.needs))
  end
  local uri = current_grammar()
  if not uri and not command.is_general then
    return server.complain("open a grammar or a test file first")
  end
  local lines = call.range > 0 and vim.fn.getline(call.line1, call.line2) or nil
  command.run({ uri = uri, text = text, lines = lines, bang = call.bang })
end

function M.complete(lead, line, cursor)
  local words = vim.split(line:sub(1, cursor):match("Gr%a*!?%s+(.*)") or "", "%s+")
  if #words == 1 then
    return starting_with(lead, NAMES)
  end
  local command = COMMANDS[words[1]]
  return command and command.complete and command.complete(lead, #words - 1) or {}
end

return M
