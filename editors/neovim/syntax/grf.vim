if exists("b:current_syntax")
  finish
endif

syntax match grfMarker /^#\%(Unigraph\)\=\s*$/
syntax match grfLayout /^\u\+ .*/
syntax match grfTransition /\d\+/
syntax region grfBox start=/^s\="/ skip=/\\./ end=/"\|$/ nextgroup=grfPosition
      \ contains=grfEscape,grfMask,grfCall,grfVariable,grfOr,grfOutput
syntax match grfPosition / -\=\d\+ -\=\d\+/ contained
syntax match grfEscape /\\./ contained
syntax match grfMask /<<[^"]\{-}>>\|<[^<>"]*>\|{[^{}"]*}/ contained
syntax match grfCall /["+]\@1<=:\%(\\.\|[^+/"\\]\)\+/ contained
syntax match grfVariable /\$[^ $"+()/]\+[()$]\|\$!\=[][<>*]/ contained
syntax match grfOr /+/ contained
syntax match grfOutput +/\%(\\.\|[^"\\]\)*+ contained contains=grfEscape,grfVariable
syntax match grfComment +^s\="/\%(\\.\|[^"\\]\)*"+ nextgroup=grfPosition

highlight default link grfMarker PreProc
highlight default link grfLayout Comment
highlight default link grfPosition Comment
highlight default link grfTransition Number
highlight default link grfBox String
highlight default link grfEscape SpecialChar
highlight default link grfMask Type
highlight default link grfCall Function
highlight default link grfVariable Identifier
highlight default link grfOr Operator
highlight default link grfOutput Special
highlight default link grfComment Comment

let b:current_syntax = "grf"
