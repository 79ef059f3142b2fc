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
  -- The plugin starts the one client that all buffers share. `vim.lsp.enable()` would start another
  -- if this function gave it a folder, or if it did not reuse that client.
  root_dir = function(buffer)
    require("grammar-ls.server").attach(buffer)
  end,
  reuse_client = function(client, config)
    return client.name == config.name and not client:is_stopped()
  end,
  settings = { grammarLs = { checkOn = "type" } },
  -- With UTF-8 positions, columns are byte offsets, which is what the quickfix list expects.
  capabilities = { general = { positionEncodings = { "utf-8" } } },
  commands = {
    ["grammarLs.run"] = code_lens_handler("run"),
    ["grammarLs.test"] = code_lens_handler("test"),
  },
}
