vim.filetype.add({
  extension = {
    scsl = "scsl",
    gtest = "gtest",
    grf = "grf",
    -- Hunspell's dictionaries have the same extension as Unitex's, and begin with their size.
    dic = function(_, buffer)
      local first = buffer and vim.api.nvim_buf_get_lines(buffer, 0, 1, false)[1] or ""
      return not first:match("^%d+%s*$") and "dela" or nil
    end,
  },
})
