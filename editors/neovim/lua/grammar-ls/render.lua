--- Renders the server's results as highlighted lines for the results window.
local M = {}

--- A list of lines. Each is a list of `{ text, highlight_group? }` chunks, as in `nvim_echo()`.
---@class grammar_ls.Lines
---@field [integer] string[][]
---@field nowrap? boolean whether the window must not wrap the lines

local MAX_REASONS = 3
local ESCAPED_BRACKETS = { ["-LRB-"] = "(", ["-RRB-"] = ")", ["-LSB-"] = "[", ["-RSB-"] = "]" }

--- Returns a value, or nil if it is JSON's null. Depending on its version, Neovim decodes null as
--- either nil or `vim.NIL`.
function M.non_null(value)
  return value ~= vim.NIL and value or nil
end

--- Formats a number with the singular or the plural of a noun, as in "2 trees".
---@param count integer
---@param singular string
---@param plural? string by default, the singular with an "s"
---@return string
function M.format_count(count, singular, plural)
  return ("%d %s"):format(count, count == 1 and singular or plural or singular .. "s")
end

--- Formats a match's output, followed by its rewritten text or its slots if it has any.
---@param match table
---@return string
function M.format_output(match)
  local slots = M.non_null(match.slots)
  local detail = M.non_null(match.rewritten) or (slots and vim.json.encode(slots))
  return detail and match.output .. " -> " .. detail or match.output
end

--- Returns the index after the feature list at `at`, or `at` if there is none. Feature lists can be
--- nested, and brackets inside quoted strings do not count.
local function skip_features(text, at)
  local depth, is_quoted = 0, false
  while at <= #text and (depth > 0 or text:sub(at, at) == "[") do
    local character = text:sub(at, at)
    if character == '"' then
      is_quoted = not is_quoted
    elseif not is_quoted then
      depth = depth + (character == "[" and 1 or character == "]" and -1 or 0)
    end
    at = at + (is_quoted and character == "\\" and 2 or 1)
  end
  return at
end

--- Parses a tree in Penn bracket notation, in which a label may be followed by features.
local function parse_tree(text)
  local stack, at = { { children = {} } }, 1
  while at <= #text do
    local opening, label, after = text:match("^%s*(%(?)([^%s()%[%]]*)()", at)
    if opening == "" and label == "" then
      table.remove(stack, math.max(#stack, 2))
      at = after + 1
    else
      at = skip_features(text, after)
      local features = text:sub(after, at - 1)
      local node =
        { label = label:gsub("%-%u+%-", ESCAPED_BRACKETS), features = features, children = {} }
      table.insert(stack[#stack].children, node)
      stack[#stack + 1] = opening == "(" and node or nil
    end
  end
  return stack[1].children[1]
end

--- Appends a line for each node of a tree. `branch` is the prefix of the node's own line, and
--- `indent` is the prefix of its descendants' lines.
local function append_tree(lines, node, branch, indent)
  table.insert(lines, {
    { branch, "GrammarDetail" },
    { node.label, #node.children > 0 and "GrammarResult" or nil },
    { node.features ~= "" and " " .. node.features or "", "GrammarDetail" },
  })
  for index, child in ipairs(node.children) do
    local is_last = index == #node.children
    append_tree(
      lines,
      child,
      indent .. (is_last and "└─ " or "├─ "),
      indent .. (is_last and "   " or "│  ")
    )
  end
end

--- Summarises a run in one line, such as "accepted, 2 trees".
local function format_summary(run_result)
  local first, count = run_result.results[1], #run_result.results
  local without_results = run_result.truncated and "undecided" or "rejected"
  local parts = { run_result.accepted and "accepted" or not first and without_results or nil }
  if first then
    table.insert(
      parts,
      first.tree and M.format_count(count, "tree") or M.format_count(count, "match", "matches")
    )
  end
  if run_result.truncated then
    table.insert(parts, "truncated")
  end
  if run_result.unknown then
    table.insert(parts, "unknown: " .. table.concat(run_result.unknown, " "))
  end
  return table.concat(parts, ", ")
end

--- Appends a heading that shows the input with its matches highlighted, and then each result.
local function append_run_result(lines, run_result)
  local input = run_result.input
  -- A match's offsets count code points from 0, whereas Lua's strings count bytes from 1.
  local byte_offsets = vim.list_extend(vim.str_utf_pos(input), { #input + 1 })
  local function slice(from, to)
    return input:sub(byte_offsets[from + 1], byte_offsets[to + 1] - 1)
  end

  local mark = run_result.accepted and { "✓ ", "GrammarAccepted" }
    or #run_result.results > 0 and { "• ", "GrammarResult" }
    or { "✗ ", "GrammarRejected" }
  local heading, rendered_to = { mark }, 0
  table.insert(lines, heading)
  for _, result in ipairs(run_result.results) do
    if result.tree then
      lines.nowrap = true -- Wrapping would break the tree's branches.
      append_tree(lines, parse_tree(result.annotated), "  ", "  ")
      if result.semantics and result.semantics ~= "" then
        table.insert(lines, { { "  " }, { result.semantics, "GrammarResult" } })
      end
    else
      local from, to = math.max(result.start, rendered_to), math.max(result["end"], rendered_to)
      vim.list_extend(
        heading,
        { { slice(rendered_to, from) }, { slice(from, to), "GrammarMatch" } }
      )
      rendered_to = to
      local matched = slice(result.start, result["end"])
      table.insert(
        lines,
        { { "  " .. matched .. "  " }, { M.format_output(result), "GrammarResult" } }
      )
    end
  end
  local rest = slice(rendered_to, #byte_offsets - 1)
  vim.list_extend(heading, { { rest }, { "  " .. format_summary(run_result), "GrammarDetail" } })
end

--- Appends the best few reasons why a sentence was rejected.
local function append_reasons(lines, explanation)
  for _, reason in ipairs(vim.list_slice(explanation.reasons, 1, MAX_REASONS)) do
    local place = ("  %s:%d: "):format(vim.fs.basename(reason.path), reason.line)
    table.insert(lines, { { place, "GrammarDetail" }, { reason.message } })
  end
end

--- Renders the result of the server's `run` command.
---@param explanations table<string, table> the results of `explain` for rejected inputs
---@return grammar_ls.Lines
function M.run_results(run_results, explanations)
  local lines = {}
  for _, run_result in ipairs(run_results) do
    append_run_result(lines, run_result)
    if #run_result.results == 0 and explanations[run_result.input] then
      append_reasons(lines, explanations[run_result.input])
    end
    table.insert(lines, {})
  end
  return lines
end

--- Renders the result of the server's `generate` command.
---@return grammar_ls.Lines
function M.sentences(generated)
  local lines = vim.tbl_map(function(sentence)
    return { { sentence } }
  end, generated.sentences)
  local suffix = M.format_count(#lines, "sentence") .. (generated.truncated and ", truncated" or "")
  local note = M.non_null(generated.note)
  return vim.list_extend(
    lines,
    { { { note and suffix .. ", " .. note or suffix, "GrammarDetail" } } }
  )
end

--- Renders the result of the server's `diff` command.
---@return grammar_ls.Lines
function M.differences(comparison)
  local lines = {}
  for _, difference in ipairs(comparison.differences) do
    for _, side in ipairs({ { "HEAD ", difference.old }, { "now  ", difference.new } }) do
      local heading = #lines + 1
      append_run_result(lines, side[2])
      table.insert(lines[heading], 1, { side[1], "GrammarDetail" })
    end
    table.insert(lines, {})
  end
  local suffix = comparison.truncated and ", truncated"
    or comparison.exact and ""
    or " among the sentences that were tried"
  local count = M.format_count(#comparison.differences, "difference")
  return vim.list_extend(lines, { { { count .. " from HEAD" .. suffix, "GrammarDetail" } } })
end

--- Renders the result of the server's `draw` command, when it was asked for text.
---@return grammar_ls.Lines
function M.drawing(drawing)
  local lines = vim.tbl_map(function(line)
    return { { line } }
  end, vim.split(drawing.text, "\n"))
  lines.nowrap = true
  return lines
end

--- Renders the result of the server's `analyze` command.
---@return grammar_ls.Lines
function M.readings(words)
  local lines = {}
  for _, word in ipairs(words) do
    local count = "  " .. M.format_count(#word.results, "reading")
    table.insert(lines, { { word.input }, { count, "GrammarDetail" } })
    for _, reading in ipairs(word.results) do
      local features = {}
      for name, value in vim.spairs(reading.attributes) do
        table.insert(features, name .. "=" .. value)
      end
      table.insert(lines, {
        { ("  %.2f %s "):format(reading.probability, M.non_null(reading.lemma) or "") },
        { reading.category, "GrammarResult" },
        { (" %s (%s)"):format(table.concat(features, " "), reading.source), "GrammarDetail" },
      })
    end
  end
  return lines
end

return M
