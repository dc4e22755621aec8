-- Shows a worksheet's inlay hints as virtual text, since Neovim before 0.10 has none of its own.
local M = {}

local namespace = vim.api.nvim_create_namespace("liouville")

local function request(buffer)
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  local params = {
    textDocument = { uri = vim.uri_from_bufnr(buffer) },
    range = {
      start = { line = 0, character = 0 },
      ["end"] = { line = vim.api.nvim_buf_line_count(buffer), character = 0 },
    },
  }
  vim.lsp.buf_request(buffer, "textDocument/inlayHint", params, function(failure, hints)
    if failure or not vim.api.nvim_buf_is_loaded(buffer) then
      return
    end
    if vim.api.nvim_buf_get_changedtick(buffer) ~= tick then
      return request(buffer)
    end
    vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
    for _, hint in ipairs(hints or {}) do
      local text = { { hint.label, "LiouvilleResult" } }
      vim.api.nvim_buf_set_extmark(buffer, namespace, hint.position.line, 0, { virt_text = text })
    end
  end)
end

function M.refresh(_, _, context)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.bo[buffer].filetype == "liouville" and vim.lsp.buf_is_attached(buffer, context.client_id) then
      request(buffer)
    end
  end
  return vim.NIL
end

return M
