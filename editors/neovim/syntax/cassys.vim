if exists("b:current_syntax")
  finish
endif

syntax match cassysGraph /"[^"]*"\=/
syntax keyword cassysMode Merge Replace MERGE REPLACE M R
syntax keyword cassysState Enabled
syntax match cassysSwitch /\s\zs[*@01]\ze\%(\s\|#\|$\)/
syntax match cassysComment /#.*/ contains=@Spell
syntax match cassysDisabled /^\s*"[^"]*"\s*\a\+\s\+Disabled\>.*/

highlight default link cassysGraph String
highlight default link cassysMode Keyword
highlight default link cassysState Constant
highlight default link cassysSwitch Special
highlight default link cassysComment Comment
highlight default link cassysDisabled Comment

let b:current_syntax = "cassys"
