local function lens(name)
  return function()
    vim.cmd.Grammar(name)
  end
end

return {
  cmd = { "grammar-ls", "serve" },
  filetypes = { "scsl", "gtest", "grf", "dela", "xml", "sgml", "text", "markdown" },
  root_markers = { ".git", "grammar-ls.toml" },
  settings = { grammarLs = { checkOn = "type" } },
  -- Columns are then bytes, as the quickfix list wants them.
  capabilities = { general = { positionEncodings = { "utf-8" } } },
  commands = { ["grammarLs.run"] = lens("run"), ["grammarLs.test"] = lens("test") },
}
