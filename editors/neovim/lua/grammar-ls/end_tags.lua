--- Inserts an element's end tag when the `>` of its start tag is typed.
local M = {}

--- Asks the server what closes the text before the cursor, and inserts that after the cursor.
local function close_tag(client, buffer)
  local function typing_state()
    return { vim.api.nvim_get_current_buf(), vim.b.changedtick, vim.api.nvim_win_get_cursor(0) }
  end
  local state = typing_state()
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  params.ch = ">"
  params.options = { tabSize = vim.fn.shiftwidth(), insertSpaces = vim.bo.expandtab }
  client:request("textDocument/onTypeFormatting", params, function(_, edits)
    if type(edits) == "table" and edits[1] and vim.deep_equal(state, typing_state()) then
      local cursor = vim.api.nvim_win_get_cursor(0)
      local row, column = cursor[1] - 1, cursor[2]
      vim.api.nvim_buf_set_text(buffer, row, column, row, column, { edits[1].newText })
      vim.api.nvim_win_set_cursor(0, cursor)
    end
  end, buffer)
end

--- Turns the feature on in a buffer, if it is XML or SGML.
---@param client vim.lsp.Client
---@param buffer integer
function M.enable(client, buffer)
  if not vim.list_contains({ "xml", "sgml" }, vim.bo[buffer].filetype) then
    return
  end
  vim.api.nvim_create_autocmd("InsertCharPre", {
    group = vim.api.nvim_create_augroup("grammar-ls.end_tags." .. buffer, {}),
    buffer = buffer,
    callback = function()
      if vim.v.char ~= ">" then
        return
      end
      -- The character is inserted after this event. Pasted or replayed keys may follow it at once.
      local row, column = unpack(vim.api.nvim_win_get_cursor(0))
      vim.schedule(function()
        local is_just_after = vim.deep_equal(vim.api.nvim_win_get_cursor(0), { row, column + 1 })
        if is_just_after and vim.api.nvim_get_current_buf() == buffer then
          close_tag(client, buffer)
        end
      end)
    end,
  })
end

return M
