--- Which buffers concern the server. It has the last word; this only leaves others' files alone.
local M = {}

local HEAD_LINES = 100
local OWN_TYPES = { "scsl", "gtest", "grf" }
local XML_KINDS = { "graph", "rtn", "regular", "tag", "rules" }
local ROOTS = { "graph", "rtn", "REGULAR_GRAMMAR", "LANGUAGE", "tag", "TAG", "mcgrammar" }

local function is_grammar_markup(buffer)
  local head = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, HEAD_LINES, false), "\n")
  local root, rest = head:gsub("<!%-%-.-%-%->", ""):match("<([%a_][%w_:.-]*)%s*(.?)")
  -- XMG's <grammar> is bare. RELAX NG's and SRGS's have a namespace.
  return vim.list_contains(ROOTS, root)
    or (root == "grammar" and rest == ">")
    or vim.list_contains(XML_KINDS, vim.api.nvim_buf_get_name(buffer):match("%.(%a+)%.xml$"))
end

local function is_file(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  return vim.bo[buffer].buftype == "" and name ~= "" and not name:find("^%a[%w+.-]+://")
end

--- Whether a buffer looks like a grammar or a test file.
function M.is_runnable(buffer)
  local filetype = vim.bo[buffer].filetype
  local is_markup = filetype == "xml" or filetype == "sgml"
  return is_file(buffer)
    and (vim.list_contains(OWN_TYPES, filetype) or (is_markup and is_grammar_markup(buffer)))
end

function M.needs_server(buffer)
  local filetype = vim.bo[buffer].filetype
  if filetype == "text" or filetype == "markdown" then
    -- The settings may tie a plain text to a grammar, which then proofreads it.
    local is_alphabet = vim.api.nvim_buf_get_name(buffer):lower():find("alphabet%.txt$")
    return is_file(buffer) and (is_alphabet or vim.fs.root(buffer, "grammar-ls.toml")) ~= nil
  end
  return M.is_runnable(buffer) or (filetype == "dela" and is_file(buffer))
end

--- Neovim knows UTF-16 only by its byte-order mark, and without one shows a NUL in each character.
function M.reread_if_utf16(buffer)
  local at = vim.api.nvim_buf_get_lines(buffer, 0, 1, false)[1]:find("\0", 1, true)
  if at and vim.v.cmdarg == "" and not vim.startswith(vim.bo[buffer].fileencoding, "utf-16") then
    vim.schedule(function()
      if vim.api.nvim_buf_is_loaded(buffer) and not vim.bo[buffer].modified then
        vim.api.nvim_buf_call(buffer, function()
          vim.cmd.edit("++encoding=" .. (at % 2 == 0 and "utf-16le" or "utf-16be"))
        end)
      end
    end)
  end
end

return M
