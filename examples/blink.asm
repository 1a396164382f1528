; Blinks an LED on PA0, about once a second at 8 MHz.
; Press F5, then F5 again to let it run. blink.circuit.json has the LED.
        .vers "st6210"

LED     .equ 0                  ; a bit of port A

outputs .def 84h                ; what port A should show

        .org 880h
reset   ldi ddra,1<<LED         ; direction 1 and option 1 make a push-pull output
        ldi ora,1<<LED
        clr outputs
        reti                    ; reset starts in NMI mode, and this leaves it

; The port is written whole, from a copy in RAM. SET and RES on the port itself
; would also write back the levels of its inputs, and so change their mode.
main    ld a,outputs
        com a
        andi a,1<<LED
        ld outputs,a
        ld dra,a
        call pause
        jp main

; Waits for half a second: 200 rounds of 256 turns, at 6 cycles of 1.625 us a turn.
pause   ldi y,200
round   ldi wdgr,0feh           ; feed the watchdog, in case the part has it always on
        clr x
turn    dec x
        jrnz turn
        dec y
        jrnz round
        ret

        .org 0ffch
        reti                    ; NMI is not used
        nop
        jp reset
