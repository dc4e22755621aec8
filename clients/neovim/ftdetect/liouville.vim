autocmd BufRead,BufNewFile *.liou setfiletype liouville
