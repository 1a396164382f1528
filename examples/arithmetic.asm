; Arithmetic that the ST6 has no instruction for, with tests.
; Run the tests from the arrows in the margin, or with: st6 test arithmetic.asm
        .vers "st6210"

low     .def 84h                ; a 16-bit result
high    .def 85h

        .org 880h
reset   reti
        ldi v,12
        ldi w,34
        call times
idle    ldi wdgr,0feh           ; feed the watchdog
        jp idle

; Adds V to high:low. ADD takes no carry in, so it is passed on by hand.
plus    ld a,low
        add a,v
        ld low,a
        jrnc added
        inc high
added   ret

; high:low = V * W, by doubling and adding for each bit of W. Changes A, W and Y.
times   clr low
        clr high
        ldi y,8
bit     ld a,low
        sla a
        ld low,a                ; LD keeps the carry
        ld a,high
        rlc a
        ld high,a
        ld a,w
        sla a
        ld w,a
        jrnc next
        call plus
next    dec y
        jrz product
        jp bit                  ; too far back for a jrnz
product ret

; Divides A by V, which must not be 0: the quotient in W, the rest in A.
divide  clr w
fits    cp a,v
        jrc divided             ; the carry says that A is less
        sub a,v
        inc w
        jp fits
divided ret

; The tests take ROM like any code. Build with -D RELEASE=1 to leave them out.
        .ifc ndf RELEASE

test1   ldi low,0ffh            ; @test plus carries into the high byte
        ldi high,1
        ldi v,2
        call plus               ; @assert high == 2 && low == 1
        ret

test2   ldi v,201               ; @test times gives all 16 bits
        ldi w,173
        call times              ; @assert high*256 + low == 201*173
        ret

test3   ldi v,255               ; @test times zero is zero
        clr w
        call times              ; @assert high == 0 && low == 0
        ret

test4   ldi a,244               ; @test divide gives quotient and rest
        ldi v,10
        call divide             ; @assert w == 24 && a == 4
        ret

        .endc

        .org 0ffch
        reti                    ; NMI is not used
        nop
        jp reset
