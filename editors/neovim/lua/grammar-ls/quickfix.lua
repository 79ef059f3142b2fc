--- Shows test failures, explanations and concordances in the quickfix list.
local render = require("grammar-ls.render")

local M = {}

local CONTEXT_WIDTH = 32
local MAX_WINDOW_HEIGHT = 10
local CHANGE_MARKS = { gained = "+ ", lost = "- ", [""] = "  " }

--- Sets the quickfix list, and opens its window, or closes it if the list is empty and will stay so.
--- The new list replaces the current one if their titles are equal, so reruns do not fill the
--- quickfix history.
local function set_list(list)
  local is_rerun = vim.fn.getqflist({ title = true }).title == list.title
  vim.fn.setqflist({}, is_rerun and "r" or " ", list)
  local window = vim.api.nvim_get_current_win()
  if list.quickfixtextfunc then
    vim.cmd("botright copen " .. MAX_WINDOW_HEIGHT)
    vim.wo[0][0].wrap = false
  elseif #list.items > 0 then
    vim.cmd("botright copen " .. math.min(#list.items + 1, MAX_WINDOW_HEIGHT))
    vim.wo[0][0].wrap = true
  else
    vim.cmd("cclose")
  end
  if vim.api.nvim_win_is_valid(window) then
    vim.api.nvim_set_current_win(window)
  end
end

--- Lists the errors and failed sentences of a test run, and reports how many passed.
---@param summary table the result of the server's `test` command
function M.show_test_failures(summary)
  local items = vim.tbl_map(function(message)
    return { text = message, type = "E" }
  end, summary.errors)
  for _, test in ipairs(summary.sentences) do
    if render.non_null(test.failure) then
      local text = ("%s: %s"):format(test.sentence, test.failure)
      table.insert(items, { filename = test.path, lnum = test.line, text = text, type = "E" })
    end
  end
  set_list({ title = "Grammar test", items = items })

  local counts = ("%d passed, %d failed"):format(summary.passed, summary.failed)
  local suffix = #summary.errors > 0 and ", " .. render.format_count(#summary.errors, "error") or ""
  vim.notify(counts .. suffix, #items > 0 and vim.log.levels.WARN or vim.log.levels.INFO)
end

--- Lists the reasons why a sentence was accepted or rejected.
---@param sentence string
---@param explanation table the result of the server's `explain` command
function M.show_explanation(sentence, explanation)
  local items = vim.tbl_map(function(reason)
    local path, line = render.non_null(reason.path), render.non_null(reason.line)
    return { filename = path, lnum = line, text = reason.message }
  end, explanation.reasons)
  set_list({ title = "Grammar explain", items = items })

  local expected = table.concat(explanation.expected, ", ")
  local status = explanation.accepted and "accepted" or "rejected"
  vim.notify(
    ("%s: %s%s"):format(sentence, status, expected ~= "" and ", expected " .. expected or "")
  )
end

--- Truncates or pads a left context to a fixed width, so that the matches line up.
local function align_left_context(before)
  local context = vim.fn.slice(before, -CONTEXT_WIDTH)
  while vim.fn.strdisplaywidth(context) > CONTEXT_WIDTH do
    context = vim.fn.slice(context, 1)
  end
  return (" "):rep(CONTEXT_WIDTH - vim.fn.strdisplaywidth(context)) .. context
end

--- Formats a line of a concordance, with the start of its match in a fixed column.
local function format_concordance_line(line)
  local output = line.output:gsub("%s+", " ")
  return ("%s%s«%s»%s%s"):format(
    CHANGE_MARKS[line.change],
    align_left_context(line.before),
    line.matched,
    vim.fn.slice(line.after, 0, CONTEXT_WIDTH),
    output ~= line.matched and "  → " .. output or ""
  )
end

--- Lists the matches in a corpus, each with its left and right context.
---@param path string the corpus
---@param concordance table the result of the server's `concordance` command
---@param id? integer a list to update where it is, without opening a window
---@return integer id the id of the list
function M.show_concordance(path, concordance, id)
  local items, lines = {}, {}
  for index, line in ipairs(concordance.lines) do
    local from, to = line.range.start, line.range["end"]
    items[index] = {
      filename = path,
      lnum = from.line + 1,
      col = from.character + 1,
      end_lnum = to.line + 1,
      end_col = to.character + 1,
      text = format_concordance_line(line),
    }
    lines[index] = ("|%6d| %s"):format(from.line + 1, items[index].text)
  end

  local list = {
    title = "Grammar concordance of " .. vim.fs.basename(path),
    items = items,
    -- The default format would break the alignment: it strips leading spaces, and starts each line
    -- with a location of varying width.
    quickfixtextfunc = function(info)
      return vim.list_slice(lines, info.start_idx, info.end_idx)
    end,
  }
  if id then
    list.id, list.idx = id, vim.fn.getqflist({ id = id, idx = 0 }).idx
    vim.fn.setqflist({}, "r", list)
    return id
  end
  set_list(list)
  return vim.fn.getqflist({ id = 0 }).id
end

return M
