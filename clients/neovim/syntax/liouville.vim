if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'liouville'

syntax match liouvilleKeyword /\c^\s*\zs\(var\|assume\|adjoin\|integrate\|differentiate\|let\)\>\|∫/
syntax keyword liouvilleKeyword from to solving
syntax match liouvilleFunction /\a\@<!\(\(a\|arc\)\?\(sin\|cos\|tan\|cot\|sec\|csc\)h\?\|exp\|log\|ln\|sqrt\|abs\)\a\@!/
syntax match liouvilleNumber /\<\d\+\(\.\d*\)\?/
syntax match liouvilleComment /^\s*#.*\|\s\zs#\(\s.*\|\a.*\|$\)/

highlight default link liouvilleKeyword Keyword
highlight default link liouvilleFunction Function
highlight default link liouvilleNumber Number
highlight default link liouvilleComment Comment
