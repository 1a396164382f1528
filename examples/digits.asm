; Counts from 0 to 9 on a seven-segment display, segments a to g on PB0 to PB6.
; The CPU cannot read ROM directly. It sees 64 bytes of it at data addresses
; 40h-7Fh, and the register DRWR says which.
        .vers "st6210"

digit   .def 84h

        .org 880h
reset   ldi ddrb,7fh            ; push-pull outputs
        ldi orb,7fh
        reti

restart clr digit
main    ld a,digit
        call shape
        ld drb,a
        call pause
        inc digit
        ld a,digit
        cpi a,10
        jrnz main
        jp restart

; Turns the digit in A into its segments. Changes X.
shape   ldi drwr,shapes.w       ; .w is the window that holds the table,
        addi a,shapes.d         ; and .d is where the table appears in it
        ld x,a
        ld a,(x)
        ret

; Waits for half a second: the timer's full count of 49 ms, ten times.
pause   ldi y,10
period  ldi tcr,255
        ldi tscr,00111111b      ; run, with one count every 192 us
poll    ldi wdgr,0feh           ; feed the watchdog
        jrr TMZ,tscr,poll
        dec y
        jrnz period
        ret

        .block 64-$%64          ; start a fresh window
        .window                 ; and have it checked that the table stays inside
;              gfedcba
shapes  .byte 00111111b         ; 0
        .byte 00000110b         ; 1
        .byte 01011011b         ; 2
        .byte 01001111b         ; 3
        .byte 01100110b         ; 4
        .byte 01101101b         ; 5
        .byte 01111101b         ; 6
        .byte 00000111b         ; 7
        .byte 01111111b         ; 8
        .byte 01101111b         ; 9
        .windowend

        .org 0ffch
        reti                    ; NMI is not used
        nop
        jp reset
