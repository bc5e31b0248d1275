-- GP 2 for Neovim 0.7 and later. Copy this file to ~/.config/nvim/plugin/.

local server = { name = "gp2-jit", cmd = { "gp2-jit", "lsp" } }

---@type integer? The one client for all buffers, in a Neovim that does not share it by itself.
local client

---@param buffer integer
local function attach(buffer)
  if vim.lsp.start then
    vim.lsp.start(server, { bufnr = buffer })
  else
    client = client or vim.lsp.start_client(server)
    vim.lsp.buf_attach_client(buffer, client)
    vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
  end
end

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.gp2", "*.host" },
  callback = function(event)
    vim.bo[event.buf].filetype = "gp2"
    vim.bo[event.buf].commentstring = "// %s"
    attach(event.buf)
  end,
})
