-- Run by test_plugins.py with a worksheet open. Prints what the editor shows, as JSON.
local function until_true(condition)
  assert(vim.wait(60000, condition, 10), "gave up waiting")
end

local function results()
  local shown = {}
  local namespace = vim.api.nvim_create_namespace("liouville")
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })) do
    shown[mark[2] + 1] = mark[4].virt_text[1][1]
  end
  return shown
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false), "\n")
    end
  end
end

local function main()
  local seen = { filetype = vim.bo.filetype, syntax = vim.fn.synIDattr(vim.fn.synID(2, 1, 1), "name") }
  until_true(function() return results()[2] and #vim.diagnostic.get(0) > 0 end)
  seen.result, seen.error_byte = results()[2], vim.diagnostic.get(0)[1].col

  vim.api.nvim_buf_set_lines(0, 0, 1, true, { "f = 3x^2" })
  until_true(function() return results()[2] and results()[2] ~= seen.result end)
  seen.edited = results()[2]

  vim.api.nvim_win_set_cursor(0, { 2, 10 })
  vim.cmd("LiouvilleInsert")
  seen.inserted = vim.api.nvim_get_current_line()

  vim.api.nvim_win_set_cursor(0, { 2, 10 })
  vim.cmd("normal gd")
  until_true(function() return vim.fn.line(".") == 1 end)

  vim.api.nvim_win_set_cursor(0, { 2, 0 })
  vim.cmd("normal K")
  until_true(floating_text)
  seen.hover = floating_text()

  vim.cmd("edit! notes.md")
  until_true(function() return #vim.diagnostic.get(0) > 0 end)
  vim.api.nvim_win_set_cursor(0, { 1, 3 })
  vim.cmd("LiouvilleInsert")
  seen.markdown = vim.api.nvim_get_current_line()
  return seen
end

local ok, seen = xpcall(main, debug.traceback)
io.stdout:write(vim.json.encode(ok and seen or { failure = seen }))
vim.cmd("qall!")
