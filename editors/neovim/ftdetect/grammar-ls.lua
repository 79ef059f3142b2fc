--- Detects the file types of grammars, dictionaries and test files.
vim.filetype.add({
  extension = {
    scsl = "scsl",
    gtest = "gtest",
    grf = "grf",
    -- The file type `csc` is taken by Essbase scripts.
    csc = "cassys",
    -- Hunspell dictionaries also end in .dic, but their first line is the number of entries.
    dic = function(_, buffer)
      local first_line = buffer and vim.api.nvim_buf_get_lines(buffer, 0, 1, false)[1] or ""
      return not first_line:match("^%d+%s*$") and "dela" or nil
    end,
  },
})
