--- The default configuration of the language client, which users extend with `vim.lsp.config()`.

--- Returns a code lens handler that runs a subcommand of :Grammar.
local function code_lens_handler(name)
  return function()
    vim.cmd.Grammar(name)
  end
end

return {
  cmd = { "grammar-ls", "serve" },
  filetypes = { "scsl", "gtest", "grf", "cassys", "dela", "xml", "sgml", "text", "markdown" },
  root_markers = { ".git", "grammar-ls.toml" },
  settings = { grammarLs = { checkOn = "type" } },
  -- With UTF-8 positions, columns are byte offsets, which is what the quickfix list expects.
  capabilities = { general = { positionEncodings = { "utf-8" } } },
  commands = {
    ["grammarLs.run"] = code_lens_handler("run"),
    ["grammarLs.test"] = code_lens_handler("test"),
  },
}
