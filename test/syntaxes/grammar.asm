; SYNTAX TEST "source.st6"

res jp reset
; <--- entity.name.function.label.st6
;   ^^ keyword.other.mnemonic.st6
;      ^^^^^ variable.other.st6
wait wait
; <---- entity.name.function.label.st6
;    ^^^^ keyword.other.mnemonic.st6
set ld a,outputs
; <--- entity.name.function.label.st6
;   ^^ keyword.other.mnemonic.st6
;      ^ variable.language.register.st6
ret
; <--- entity.name.function.label.st6
ADD A,22h
; <--- keyword.other.mnemonic.st6
;     ^^^ constant.numeric.st6
res set,outputs
; <--- keyword.other.mnemonic.st6
    here: jrr 3,ticks,set ; ld @assert a
;   ^^^^ entity.name.function.label.st6
;         ^^^ keyword.other.mnemonic.st6
;                     ^^^ - keyword.other.mnemonic.st6
;                         ^^^^ comment.line.semicolon.st6
;                              ^^^^^^^ storage.type.annotation.st6
C   .DEF 084H,m
; <- variable.other.readwrite.st6
;   ^^^^ keyword.control.directive.st6
;        ^^^^ constant.numeric.st6
MASK .equ 101b|0x1F<<17o+'A'
; <---- variable.other.constant.st6
;         ^^^^ constant.numeric.st6
;              ^^^^ constant.numeric.st6
;                    ^^^ constant.numeric.st6
;                        ^^^ string.quoted.single.st6
    .ascii "a;b\"",0ff
;          ^^^^^^^ string.quoted.double.st6 - comment.line.semicolon.st6
;              ^^ constant.character.escape.st6
;                  ^^^ invalid.illegal.number.st6
    .input "lib\new\" ; c
;              ^^ - constant.character.escape.st6
;                     ^^^ comment.line.semicolon.st6
    .ifc ndf FAST
;        ^^^ keyword.operator.word.st6
    ldi drwr,text.w+$
;                ^^ keyword.operator.member.st6
;                   ^ variable.language.here.st6
    ldelay 5,adder
;   ^^^^^^ entity.name.function.preprocessor.st6 - keyword.other.mnemonic.st6
;            ^^^^^ variable.other.st6
