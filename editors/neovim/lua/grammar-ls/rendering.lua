--- Results as lines. A line is a list of chunks, and a chunk is a text and perhaps its highlight.
local M = {}

local BRACKETS = { ["-LRB-"] = "(", ["-RRB-"] = ")", ["-LSB-"] = "[", ["-RSB-"] = "]" }

--- JSON's null is nil or vim.NIL, depending on the version of Neovim.
function M.present(value)
  return value ~= vim.NIL and value or nil
end

function M.counted(count, one, many)
  return ("%d %s"):format(count, count == 1 and one or many or one .. "s")
end

function M.output_of(match)
  local slots = M.present(match.slots)
  local made = M.present(match.rewritten) or (slots and vim.json.encode(slots))
  return made and match.output .. " -> " .. made or match.output
end

--- Features nest, and may hold any bracket inside quotes.
local function end_of_features(text, at)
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

--- Reads a tree in Penn brackets, with features after its labels.
local function read_tree(text)
  local open, at = { { children = {} } }, 1
  while at <= #text do
    local opening, label, after = text:match("^%s*(%(?)([^%s()%[%]]*)()", at)
    if opening == "" and label == "" then
      table.remove(open, math.max(#open, 2))
      at = after + 1
    else
      at = end_of_features(text, after)
      local features = text:sub(after, at - 1)
      local node = { label = label:gsub("%-%u+%-", BRACKETS), features = features, children = {} }
      table.insert(open[#open].children, node)
      open[#open + 1] = opening == "(" and node or nil
    end
  end
  return open[1].children[1]
end

local function add_tree(lines, node, branch, indent)
  table.insert(lines, {
    { branch, "GrammarDetail" },
    { node.label, #node.children > 0 and "GrammarResult" or nil },
    { node.features ~= "" and " " .. node.features or "", "GrammarDetail" },
  })
  for index, child in ipairs(node.children) do
    local is_last = index == #node.children
    add_tree(
      lines,
      child,
      indent .. (is_last and "└─ " or "├─ "),
      indent .. (is_last and "   " or "│  ")
    )
  end
end

local function summarise(outcome)
  local first, count = outcome.results[1], #outcome.results
  local parts = { outcome.accepted and "accepted" or not first and "rejected" or nil }
  if first then
    table.insert(
      parts,
      first.tree and M.counted(count, "tree") or M.counted(count, "match", "matches")
    )
  end
  if outcome.truncated then
    table.insert(parts, "truncated")
  end
  if outcome.unknown then
    table.insert(parts, "unknown: " .. table.concat(outcome.unknown, " "))
  end
  return table.concat(parts, ", ")
end

local function add_outcome(lines, outcome)
  local input = outcome.input
  -- Matches count in code points from 0.
  local starts = vim.list_extend(vim.str_utf_pos(input), { #input + 1 })
  local function slice(from, to)
    return input:sub(starts[from + 1], starts[to + 1] - 1)
  end

  local mark = outcome.accepted and { "✓ ", "GrammarAccepted" }
    or #outcome.results > 0 and { "• ", "GrammarResult" }
    or { "✗ ", "GrammarRejected" }
  local heading, done = { mark }, 0
  table.insert(lines, heading)
  for _, result in ipairs(outcome.results) do
    if result.tree then
      lines.has_trees = true -- Wrapping would break their branches.
      add_tree(lines, read_tree(result.annotated), "  ", "  ")
    else
      local from, to = math.max(result.start, done), math.max(result["end"], done)
      vim.list_extend(heading, { { slice(done, from) }, { slice(from, to), "GrammarMatch" } })
      done = to
      local matched = slice(result.start, result["end"])
      table.insert(lines, { { "  " .. matched .. "  " }, { M.output_of(result), "GrammarResult" } })
    end
  end
  local rest = slice(done, #starts - 1)
  vim.list_extend(heading, { { rest }, { "  " .. summarise(outcome), "GrammarDetail" } })
end

function M.outcomes(outcomes)
  local lines = {}
  for _, outcome in ipairs(outcomes) do
    add_outcome(lines, outcome)
    table.insert(lines, {})
  end
  return lines
end

function M.sentences(generated)
  local lines = vim.tbl_map(function(sentence)
    return { { sentence } }
  end, generated.sentences)
  local remark = M.counted(#lines, "sentence") .. (generated.truncated and ", truncated" or "")
  local note = M.present(generated.note)
  return vim.list_extend(
    lines,
    { { { note and remark .. ", " .. note or remark, "GrammarDetail" } } }
  )
end

function M.differences(comparison)
  local lines = {}
  for _, difference in ipairs(comparison.differences) do
    for _, side in ipairs({ { "HEAD ", difference.old }, { "now  ", difference.new } }) do
      local heading = #lines + 1
      add_outcome(lines, side[2])
      table.insert(lines[heading], 1, { side[1], "GrammarDetail" })
    end
    table.insert(lines, {})
  end
  local remark = comparison.truncated and ", truncated"
    or comparison.exact and ""
    or " among the sentences that were tried"
  local count = M.counted(#comparison.differences, "difference")
  return vim.list_extend(lines, { { { count .. " from HEAD" .. remark, "GrammarDetail" } } })
end

function M.drawing(drawing)
  local lines = vim.tbl_map(function(line)
    return { { line } }
  end, vim.split(drawing.text, "\n"))
  lines.has_trees = true
  return lines
end

function M.readings(words)
  local lines = {}
  for _, word in ipairs(words) do
    local count = "  " .. M.counted(#word.results, "reading")
    table.insert(lines, { { word.input }, { count, "GrammarDetail" } })
    for _, reading in ipairs(word.results) do
      local features = {}
      for name, value in vim.spairs(reading.attributes) do
        table.insert(features, name .. "=" .. value)
      end
      table.insert(lines, {
        { ("  %.2f %s "):format(reading.probability, M.present(reading.lemma) or "") },
        { reading.category, "GrammarResult" },
        { (" %s (%s)"):format(table.concat(features, " "), reading.source), "GrammarDetail" },
      })
    end
  end
  return lines
end

return M
