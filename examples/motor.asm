; Speed control of a universal motor on 50 Hz mains, for an ST6210 at 8 MHz.
; Each zero crossing starts a delay, after which a pulse fires the triac. A PI regulator
; sets that delay, so that the tacho gives as many pulses in 80 ms as the knob asks for.
; Press F5 twice, Ctrl+click "run" on the board, and add speed and target as live values.
;
; PA0 tacho   PA2 gate, active low   PA3 fault LED, active low
; PB0 zero cross, both edges   PB4 knob   PB5 run switch
;
; @scenario motor.stimulus.json
; @always delay >= 18 && delay <= DMAX
        .vers "st6210"
        .w_on

        .macro jz to,?no
        jrnz no
        jp to
no
        .endm
        .macro jc to,?no
        jrnc no
        jp to
no
        .endm

GATE    .equ 2
LED     .equ 3
RUNSW   .equ 5
F_HALF  .equ 0                  ; a half cycle has begun
F_RUN   .equ 1                  ; firing allowed
F_FAULT .equ 2                  ; stalled
F_NEG   .equ 3                  ; error is negative
F_PULSE .equ 4                  ; gate pulse under way
DMAX    .equ 190                ; latest firing, 48 us steps
KP      .equ 96
STALL   .equ 25                 ; x 80 ms

flags   .def 84h
sav_a   .def 85h
pa_sh   .def 86h
ior_sh  .def 87h
delay   .def 88h
tacho   .def 89h
speed   .def 8ah
target  .def 8bh
ramp    .def 8ch
halves  .def 8dh
int_l   .def 8eh
int_h   .def 8fh
err     .def 90h
power   .def 91h
mcand   .def 92h
mplier  .def 93h
prod_l  .def 94h
prod_h  .def 95h
cnt     .def 96h
stall   .def 97h
deb     .def 98h
base    .def 99h

        .org 880h
reset   ldi wdr,0feh
        ldi x,84h
        clr a
clrram  ld (x),a
        inc x
        jrr 6,x,clrram          ; up to BFh
        ldi pa_sh,00001100b
        ldi dra,00001100b
        ldi ddra,00001100b
        ldi ora,00001101b
        ldi drb,00010000b
        ldi orb,00010001b
        ldi adcr,10h
        ldi delay,DMAX
        ldi ior_sh,10h
        ldi ior,10h
        reti

main    ldi wdr,0feh
        jrr F_HALF,flags,main
        res F_HALF,flags
        call switch
        inc halves
        ld a,halves
        andi a,7
        jrz ctl
        jp main
ctl     call getspd
        call readpot
        jrr F_RUN,flags,idle
        call doramp
        call regul
        call linear
        call stallck
        jp main
idle    clr ramp
        clr int_l
        clr int_h
        clr stall
        ldi delay,DMAX
        jp main

; Run switch: eight equal samples
switch  jrs RUNSW,drb,sw1       ; pin into carry
sw1     ld a,deb
        rlc a
        ld deb,a
        jrz sw_on
        cpi a,0ffh
        jrz sw_off
        ret
sw_on   jrs F_FAULT,flags,sw2
        set F_RUN,flags
sw2     ret
sw_off  res F_RUN,flags
        res F_FAULT,flags
        ldi ior,0
        set LED,pa_sh
        ld a,pa_sh
        ld dra,a
        ld a,ior_sh
        ld ior,a
        ret

getspd  ldi ior,0               ; take and clear the count in one piece
        ld a,tacho
        clr tacho
        ld speed,a
        ld a,ior_sh
        ld ior,a
        ret

readpot ldi adcr,30h
rp1     jrr EOC,adcr,rp1
        ld a,adr
        cpi a,200
        jrc rp2
        ldi a,200
rp2     ld target,a
        ret

; Soft start: up by 4, down at once
doramp  ld a,ramp
        addi a,4
        cp a,target
        jrc dr1
        ld a,target
dr1     ld ramp,a
        ret

; PI regulator: power = int_h +/- KP * err / 256
regul   res F_NEG,flags
        ld a,ramp
        sub a,speed
        jrnc rg1
        set F_NEG,flags
        com a
        inc a
rg1     ld err,a
        ld mcand,a
        ldi mplier,32
        call mul
        jrs F_NEG,flags,rg_dn
        ld a,int_l
        add a,prod_l
        ld int_l,a
        jrnc rg2
        inc prod_h
rg2     ld a,int_h
        add a,prod_h
        jrnc rg3
        ldi a,0ffh
rg3     ld int_h,a
        jp rg_p
rg_dn   ld a,int_l
        sub a,prod_l
        ld int_l,a
        jrnc rg4
        inc prod_h
rg4     ld a,int_h
        sub a,prod_h
        jrnc rg5
        clr a
rg5     ld int_h,a
rg_p    ld a,err
        ld mcand,a
        ldi mplier,KP
        call mul
        ld a,int_h
        jrs F_NEG,flags,rg6
        add a,prod_h
        jrnc rg7
        ldi a,0ffh
        jp rg7
rg6     sub a,prod_h
        jrnc rg7
        clr a
rg7     ld power,a
        ret

; Power to firing delay: 17 points, interpolated
linear  ldi drwr,curve.w
        ld a,power
        rlc a
        rlc a
        rlc a
        rlc a
        rlc a
        andi a,0fh
        addi a,curve.d
        ld x,a
        ld a,(x)
        ld base,a
        inc x
        sub a,(x)
        ld mcand,a
        ld a,power
        sla a
        sla a
        sla a
        sla a
        ld mplier,a
        call mul
        ld a,base
        sub a,prod_h
        ld delay,a
        ret

; prod = mcand * mplier
mul     clr prod_l
        clr prod_h
        ldi cnt,8
mu1     ld a,prod_l
        sla a
        ld prod_l,a
        ld a,prod_h
        rlc a
        ld prod_h,a
        ld a,mplier
        sla a
        ld mplier,a
        jrnc mu2
        ld a,prod_l
        add a,mcand
        ld prod_l,a
        jrnc mu2
        inc prod_h
mu2     dec cnt
        jz mu3
        jp mu1
mu3     ret

stallck ld a,speed
        jrz st1
        clr stall
        ret
st1     inc stall
        ld a,stall
        cpi a,STALL
        jc st2
        res F_RUN,flags
        set F_FAULT,flags
        ldi ior,0
        res LED,pa_sh
        ld a,pa_sh
        ld dra,a
        ld a,ior_sh
        ld ior,a
st2     ret

; Zero cross: turn the edge round, start the firing delay
zc_int  ld sav_a,a
        jrs ESB,ior_sh,zc1
        set ESB,ior_sh
        jp zc2
zc1     res ESB,ior_sh
zc2     ld a,ior_sh
        ld ior,a
        set F_HALF,flags
        jrr F_RUN,flags,zc3
        res F_PULSE,flags
        ldi tscr,0
        ld a,delay
        ld tcr,a
        ldi tscr,01101101b      ; ETI, TOUT, PSI, /32
zc3     ld a,sav_a
        reti

tm_int  ld sav_a,a
        jrs F_PULSE,flags,tm1
        res GATE,pa_sh
        set F_PULSE,flags
        ldi tcr,8
        ldi tscr,01101101b      ; gate pulse
        jp tm2
tm1     set GATE,pa_sh
        ldi tscr,0              ; done
tm2     ld a,pa_sh
        ld dra,a
        ld a,sav_a
        reti

ta_int  inc tacho
        jrnz ta1
        dec tacho
ta1     reti

        .block 64-$%64
curve   .byte 190,164,151,141,133,125,118,111,104
        .byte 97,90,83,75,67,57,44,18

        .org 0ff0h
        reti
        nop
        jp tm_int
        jp zc_int
        jp ta_int
        .org 0ffch
        reti
        nop
        jp reset
