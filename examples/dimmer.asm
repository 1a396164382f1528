; A potentiometer on PA0 sets the brightness of an LED on PB7.
; The ADC reads the voltage, and the auto-reload timer turns it into pulses.
; Press F5, let the program run, and turn the knob on the board.
        .vers "st6260"

POT     .equ 0                  ; a bit of port A
LAMP    .equ 7                  ; a bit of port B: the timer's output

        .org 880h
reset   ldi dra,1<<POT          ; data 1, then option 1, make an analog input
        ldi ora,1<<POT
        ldi ddrb,1<<LAMP
        ldi orb,1<<LAMP
        ldi adcr,1<<PDS         ; power the converter up

; The output rises when the counter overflows, and falls when it matches ARCP.
        clr arrc                ; reload with 0, so a period has 256 counts
        ldi arsc1,10000000b     ; count every 16 clocks: about 2 kHz at 8 MHz
        ldi armc,11100000b      ; load the counter, run, and drive the pin
        reti

main    ldi wdgr,0feh           ; feed the watchdog
        ldi adcr,1<<PDS|1<<STA  ; start a conversion
busy    jrr EOC,adcr,busy
        ld a,adr
        ld arcp,a
        jp main

        .org 0ffch
        reti                    ; NMI is not used
        nop
        jp reset
