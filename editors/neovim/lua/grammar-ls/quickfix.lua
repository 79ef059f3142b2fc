--- Test failures and concordances as quickfix lists.
local rendering = require("grammar-ls.rendering")

local M = {}

local CONTEXT_WIDTH = 32
local MOST_LINES = 10

--- A list takes the place of its own last version, so that reruns do not fill the history.
local function publish(list)
  local is_rerun = vim.fn.getqflist({ title = true }).title == list.title
  vim.fn.setqflist({}, is_rerun and "r" or " ", list)
  local window = vim.api.nvim_get_current_win()
  vim.cmd(
    #list.items > 0 and "botright copen " .. math.min(#list.items + 1, MOST_LINES) or "cclose"
  )
  if #list.items > 0 then
    vim.wo[0][0].wrap = list.quickfixtextfunc == nil
  end
  if vim.api.nvim_win_is_valid(window) then
    vim.api.nvim_set_current_win(window)
  end
end

function M.failures(summary)
  local items = vim.tbl_map(function(message)
    return { text = message, type = "E" }
  end, summary.errors)
  for _, verdict in ipairs(summary.sentences) do
    if rendering.present(verdict.failure) then
      local text = ("%s: %s"):format(verdict.sentence, verdict.failure)
      table.insert(items, { filename = verdict.path, lnum = verdict.line, text = text, type = "E" })
    end
  end
  publish({ title = "Grammar test", items = items })

  local tally = ("%d passed, %d failed"):format(summary.passed, summary.failed)
  local remark = #summary.errors > 0 and ", " .. rendering.counted(#summary.errors, "error") or ""
  vim.notify(tally .. remark, #items > 0 and vim.log.levels.WARN or vim.log.levels.INFO)
end

function M.reasons(sentence, explanation)
  local items = vim.tbl_map(function(reason)
    local path, line = rendering.present(reason.path), rendering.present(reason.line)
    return { filename = path, lnum = line, text = reason.message }
  end, explanation.reasons)
  publish({ title = "Grammar explain", items = items })

  local expected = table.concat(explanation.expected, ", ")
  local fate = explanation.accepted and "accepted" or "rejected"
  vim.notify(
    ("%s: %s%s"):format(sentence, fate, expected ~= "" and ", expected " .. expected or "")
  )
end

--- The end of a left context, padded so that the matches stand in one column.
local function aligned(before)
  local kept = vim.fn.slice(before, -CONTEXT_WIDTH)
  while vim.fn.strdisplaywidth(kept) > CONTEXT_WIDTH do
    kept = vim.fn.slice(kept, 1)
  end
  return (" "):rep(CONTEXT_WIDTH - vim.fn.strdisplaywidth(kept)) .. kept
end

function M.concordance(path, outcome)
  local items, lines = {}, {}
  for _, match in ipairs(outcome.results) do
    if match.range then
      local from, to = match.range.start, match.range["end"]
      local output = rendering.output_of(match)
      local text = ("%s«%s»%s"):format(
        aligned(match.before),
        match.matched,
        vim.fn.slice(match.after, 0, CONTEXT_WIDTH)
      ) .. (output ~= match.matched and "  → " .. output:gsub("%s+", " ") or "")
      table.insert(lines, ("|%6d| %s"):format(from.line + 1, text))
      table.insert(items, {
        filename = path,
        lnum = from.line + 1,
        col = from.character + 1,
        end_lnum = to.line + 1,
        end_col = to.character + 1,
        text = text,
      })
    end
  end

  publish({
    title = "Grammar concordance of " .. vim.fs.basename(path),
    items = items,
    -- The usual layout drops the padding, and starts with a place whose width varies.
    quickfixtextfunc = function(wanted)
      return vim.list_slice(lines, wanted.start_idx, wanted.end_idx)
    end,
  })
  local remark = outcome.truncated and ", truncated" or ""
  vim.notify(rendering.counted(#items, "match", "matches") .. remark)
end

return M
