-- Starts `liouville lsp` and attaches buffers to it.
local results = require("liouville.results")

local M = {}

local INSERT_MILLISECONDS = 15000
local client_id

local function on_attach(_, buffer)
  if vim.bo[buffer].filetype ~= "liouville" then
    return -- LaTeX and Markdown buffers keep the user's own keys
  end
  vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
  vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = buffer })
  vim.keymap.set("n", "gd", vim.lsp.buf.definition, { buffer = buffer })
end

local function start(buffer)
  local command = vim.g.liouville_command or "liouville"
  if vim.fn.executable(command) == 0 then
    vim.notify_once(("Cannot run %s. Install Liouville, or set vim.g.liouville_command."):format(command), vim.log.levels.WARN)
    return nil
  end
  local capabilities = vim.lsp.protocol.make_client_capabilities()
  capabilities.workspace.inlayHint = { refreshSupport = true }
  capabilities.general = { positionEncodings = { "utf-16" } }
  local config = {
    name = "liouville",
    cmd = { command, "lsp" },
    capabilities = capabilities,
    handlers = { ["workspace/inlayHint/refresh"] = results.refresh },
    on_attach = on_attach,
    on_exit = function()
      client_id = nil
    end,
  }
  if vim.lsp.start then
    return vim.lsp.start(config, { bufnr = buffer })
  end
  return vim.lsp.start_client(config)
end

function M.attach(buffer)
  -- Hover windows are Markdown buffers too.
  if vim.bo[buffer].buftype ~= "" then
    return
  end
  client_id = client_id or start(buffer)
  if client_id then
    vim.lsp.buf_attach_client(buffer, client_id)
  end
end

function M.insert()
  local params = vim.lsp.util.make_range_params(0, "utf-16")
  params.context = { diagnostics = {} }
  local replies = vim.lsp.buf_request_sync(0, "textDocument/codeAction", params, INSERT_MILLISECONDS) or {}
  local reply = client_id and replies[client_id]
  local action = reply and reply.result and reply.result[1]
  if action then
    vim.lsp.util.apply_workspace_edit(action.edit, "utf-16")
  else
    vim.notify("Liouville has no answer to insert here.")
  end
end

return M
