--- Guesses which buffers are grammars. The server makes the final decision. These checks only keep
--- it from being started for, or attached to, unrelated files.
local M = {}

local HEAD_LINES = 100
local RUNNABLE_FILETYPES = { "scsl", "gtest", "grf", "cassys" }
local XML_KINDS = { "graph", "rtn", "regular", "tag", "rules" }
local ROOT_ELEMENTS = { "graph", "rtn", "REGULAR_GRAMMAR", "LANGUAGE", "tag", "TAG", "mcgrammar" }

--- Returns whether an XML or SGML buffer has the root element or the file name of a grammar.
local function is_grammar_markup(buffer)
  local head = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, HEAD_LINES, false), "\n")
  local root, next_character = head:gsub("<!%-%-.-%-%->", ""):match("<([%a_][%w_:.-]*)%s*(.?)")
  -- XMG's <grammar> has no attributes, whereas that of RELAX NG or SRGS declares a namespace.
  return vim.list_contains(ROOT_ELEMENTS, root)
    or (root == "grammar" and next_character == ">")
    or vim.list_contains(XML_KINDS, vim.api.nvim_buf_get_name(buffer):match("%.(%a+)%.xml$"))
end

--- Returns whether a buffer is an ordinary local file, and not a scratch buffer or a URL.
local function is_file(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  return vim.bo[buffer].buftype == "" and name ~= "" and not name:find("^%a[%w+.-]+://")
end

--- Returns whether a buffer looks like a grammar or a test file.
---@param buffer integer
---@return boolean
function M.is_runnable(buffer)
  local filetype = vim.bo[buffer].filetype
  local is_markup = filetype == "xml" or filetype == "sgml"
  return is_file(buffer)
    and (
      vim.list_contains(RUNNABLE_FILETYPES, filetype) or (is_markup and is_grammar_markup(buffer))
    )
end

--- Returns whether the server should be attached to a buffer.
---@param buffer integer
---@return boolean
function M.needs_server(buffer)
  local filetype = vim.bo[buffer].filetype
  if filetype == "text" or filetype == "markdown" then
    -- grammar-ls.toml may associate a text file with a grammar that proofreads it.
    local is_alphabet = vim.api.nvim_buf_get_name(buffer):lower():find("alphabet%.txt$")
    return is_file(buffer) and (is_alphabet or vim.fs.root(buffer, "grammar-ls.toml")) ~= nil
  end
  return M.is_runnable(buffer) or (filetype == "dela" and is_file(buffer))
end

--- Reloads a buffer as UTF-16 if its first line contains a NUL byte. Neovim recognises UTF-16 only
--- by its byte-order mark. Without one, the position of the NUL tells the byte order.
---@param buffer integer
function M.reload_if_utf16(buffer)
  local nul_index = vim.api.nvim_buf_get_lines(buffer, 0, 1, false)[1]:find("\0", 1, true)
  if
    nul_index
    and vim.v.cmdarg == ""
    and not vim.startswith(vim.bo[buffer].fileencoding, "utf-16")
  then
    vim.schedule(function()
      if vim.api.nvim_buf_is_loaded(buffer) and not vim.bo[buffer].modified then
        vim.api.nvim_buf_call(buffer, function()
          vim.cmd.edit("++encoding=" .. (nul_index % 2 == 0 and "utf-16le" or "utf-16be"))
        end)
      end
    end)
  end
end

return M
