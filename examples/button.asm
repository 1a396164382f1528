; Each press of a button on PB0 toggles an LED on PA0. In between, the CPU sleeps.
; A contact bounces, so its first edge only starts the timer, and the timer's
; interrupt looks whether the button is still down 20 ms later.
; Press F5, let it run, and click the button. @scenario button.stimulus.json
        .vers "st6210"

LED     .equ 0                  ; a bit of port A
BUTTON  .equ 0                  ; a bit of port B; the button pulls it low
SETTLE  .equ 104                ; timer counts of 192 us

outputs .def 84h                ; what port A should show
saved_a .def 85h                ; A, while a handler uses it

        .org 880h
reset   ldi ddra,1<<LED         ; a push-pull output
        ldi ora,1<<LED
        ldi orb,1<<BUTTON       ; an input with pull-up and interrupt
        clr outputs
        ldi ior,1<<GEN          ; interrupts on; port B's comes on a falling edge
        reti

; Nothing feeds the watchdog here, so this needs a part with the software option.
idle    wait
        jp idle

; Every edge starts the time anew, so it runs out only once the contact is quiet.
edge    ldi tcr,SETTLE
        ldi tscr,01111111b      ; hover the value to see its bits
        reti

quiet   clr tscr                ; stop the timer, and clear its request
        jrs BUTTON,drb,done     ; up again: that was a release, or noise
        ld saved_a,a
        ld a,outputs
        com a
        andi a,1<<LED
        ld outputs,a
        ld dra,a
        ld a,saved_a
done    reti

        .org 0ff0h
        reti                    ; #4: ADC
        nop
        jp quiet                ; #3: timer
        jp edge                 ; #2: port B
        reti                    ; #1: port A
        nop
        .org 0ffch
        reti                    ; NMI
        nop
        jp reset
