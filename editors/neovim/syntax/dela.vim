if exists("b:current_syntax")
  finish
endif

syntax match delaEscape /\\./
syntax match delaLemma /,\%(\\.\|[^.\\/]\)*/hs=s+1 contains=delaEscape nextgroup=delaCategory
syntax match delaCategory /\.[^+:/]*/hs=s+1 contained nextgroup=delaCode,delaInflection
syntax match delaCode /+[^+:/]*/ contained nextgroup=delaCode,delaInflection
syntax match delaInflection /:[^:/]*/ contained nextgroup=delaInflection
syntax match delaComment +/.*+ contains=@Spell

highlight default link delaEscape SpecialChar
highlight default link delaLemma String
highlight default link delaCategory Type
highlight default link delaCode Identifier
highlight default link delaInflection Special
highlight default link delaComment Comment

let b:current_syntax = "dela"
