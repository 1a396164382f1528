; A fan heater with a bug, for ST6: Find Failing Inputs to find.
; A press of the button switches it on or off. Holding the button for 2 s starts the
; service mode, in which a terminal tests the outputs: F for the fan, H for the heat.
        .vers "st6210"

MODE    .equ 0                  ; bits of port A; the button pulls its pin low
RX      .equ 1                  ; 2400 baud at 8 MHz, 256 cycles a bit
FAN     .equ 1                  ; values of port B
HEAT    .equ 2
TICK    .equ 104                ; timer counts of 192 us
LONG    .equ 100                ; ticks of 20 ms

; Without the fan, the element would burn out.
; @always outputs != HEAT
outputs .def 84h                ; what port B shows
held    .def 85h                ; for how many ticks the button has been down
service .def 86h                ; 1 in the service mode
char    .def 87h
mask    .def 88h                ; the bit of char that is on the wire
delay   .def 89h

        .org 880h
reset   ldi ddrb,FAN+HEAT       ; push-pull outputs
        ldi orb,FAN+HEAT
        clr outputs
        clr held
        clr service
        ldi tcr,TICK
        ldi tscr,00111111b
        reti

main    ldi wdgr,0feh
        jrs RX,dra,main1
        call getc
        call command
main1   jrr TMZ,tscr,main
        ldi tcr,TICK
        ldi tscr,00111111b
        call button
        jp main

; Looks at the button, once a tick.
button  ld a,held
        jrs MODE,dra,up
        cpi a,LONG
        jrz long
        inc held
        ret
long    ldi service,1
        clr a
        jp switch
up      clr held
        dec a                   ; only 1 to LONG-1 ticks are a press
        cpi a,LONG-1
        jrc press
        ret
press   clr service
        clr a
        jrs 0,outputs,press1    ; the fan runs, so this press is for off
        ldi a,FAN+HEAT
press1  jp switch

; Carries out the character in A, in the service mode.
command jrr 0,service,ignore
        cpi a,'F'
        jrz blowing
        cpi a,'H'
        jrz heating
ignore  ret
blowing ldi a,FAN
        jp switch
heating ldi a,HEAT
        jp switch

; Sets the fan and the heat to A.
switch  ld outputs,a
        ld drb,a
        ret

; Reads the character whose start bit has just begun into A.
getc    ldi mask,1
        clr char
        ldi delay,60            ; to the middle of the first bit
get1    call pause
        ld a,mask
        jrs RX,dra,get2
        clr a
get2    add a,char
        ld char,a
        ldi delay,35
        ld a,mask
        sla a
        ld mask,a
        jrz get3
        jp get1
get3    call pause              ; to the stop bit
        ld a,char
        ret

; Waits 6 cycles for each count of delay.
pause   dec delay
        jrnz pause
        ret

        .org 0ffch
        reti                    ; NMI is not used
        nop
        jp reset
