if vim.g.loaded_liouville then
  return
end
vim.g.loaded_liouville = true

vim.api.nvim_set_hl(0, "LiouvilleResult", { link = "Comment", default = true })

vim.api.nvim_create_autocmd("FileType", {
  group = vim.api.nvim_create_augroup("liouville", {}),
  pattern = vim.g.liouville_filetypes or { "liouville", "tex", "plaintex", "markdown" },
  callback = function(event)
    require("liouville").attach(event.buf)
  end,
})

vim.api.nvim_create_user_command("LiouvilleInsert", function()
  require("liouville").insert()
end, { desc = "Write out the answer to the integral under the cursor" })
