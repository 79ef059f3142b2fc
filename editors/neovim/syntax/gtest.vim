if exists("b:current_syntax")
  finish
endif

syntax match gtestComment /^\s*#.*/ contains=@Spell
syntax match gtestStar /^\s*\*/
syntax match gtestEscape /^\s*\\/
syntax region gtestResult matchgroup=gtestArrow start=/^\s*=>/ end=/$/
syntax region gtestHeader start=/\%^/ end=/\%(^\s*[^#[:space:]].*\n\%(\s*#.*\n\)*\)\@<=\s*$/
      \ contains=gtestComment,gtestKey
syntax match gtestKey /^\s*[[:alnum:]_-]\+\s*:/ contained nextgroup=gtestValue
syntax match gtestValue /.*/ contained
syntax sync minlines=100

highlight default link gtestComment Comment
highlight default link gtestStar Special
highlight default link gtestEscape SpecialChar
highlight default link gtestArrow Special
highlight default link gtestResult String
highlight default link gtestKey Keyword
highlight default link gtestValue String

let b:current_syntax = "gtest"
