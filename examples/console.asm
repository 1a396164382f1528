; A serial console that keeps one line of text in an I2C EEPROM. Software works both buses.
; Press F5, let the program run, type a line into the terminal, and press Enter.
; The line is still there after RESET. Zoom into the analyser to read the bytes on the wires.
; @scenario console.stimulus.json
        .vers "st6220"

TX      .equ 0                  ; bits of port A: 2400 baud at 8 MHz, 256 cycles a bit
RX      .equ 1
SCL     .equ 0                  ; bits of port B
SDA     .equ 1
EEPROM  .equ 0a0h               ; its address on the bus, for a write
END     .equ 0ffh               ; ends the line, and is what a blank EEPROM holds
LONGEST .equ 31

char    .def 84h
mask    .def 85h                ; the bit of char that is on the wire
level   .def 86h
delay   .def 87h
count   .def 88h
place   .def 89h                ; an address in the EEPROM
line    .def 90h                ; LONGEST characters, then END

        .org 080h
reset   ldi dra,1<<TX           ; high first, so that the terminal sees no start bit
        ldi ddra,1<<TX
        ldi ora,1<<TX
        ldi drwr,stored.w
        reti

main    ldi x,stored.d
        call print
        call recall
        ldi x,prompt.d
        call print
        call readln
        call store
        jp main

; Reads characters into line, up to Enter.
readln  ldi x,line
read1   call getc
        cpi a,13
        jrz read2
        ld (x),a
        inc x
        ld a,x
        cpi a,line+LONGEST
        jrnz read1
read2   ldi a,END
        ld (x),a
        ret

; Writes line to the EEPROM, a byte at a time.
store   clr place
        ldi x,line
store1  call select
        ld a,(x)
        call send
        call finish
        ld a,(x)
        inc x
        inc place
        cpi a,END
        jrnz store1
        ret

; Prints the line that the EEPROM holds.
recall  clr place
recall1 call select
        call begin
        ldi a,EEPROM+1          ; now read
        call send
        ldi a,0ffh              ; all ones leave SDA to the EEPROM
        call send
        call finish
        ld a,char
        cpi a,END
        jrnz recall2
        ret
recall2 call putc
        inc place
        jp recall1

; ---- the serial line ----

; Prints the zero-ended text at X in the ROM window.
print   ld a,(x)
        jrz printed
        call putc
        inc x
        jp print
printed ret

; Sends A, lowest bit first.
putc    ld char,a
        ldi mask,1
        clr dra                 ; the start bit
put1    ldi delay,35
        call pause
        ld a,char
        and a,mask
        jrz put2
        ldi a,1<<TX
put2    ld dra,a
        ld a,mask
        sla a
        ld mask,a
        jrz put3
        jp put1
put3    call stopbit
        ldi delay,40
        jp pause

; Waits for a character, and returns it in A. Each bit is echoed as it is read,
; so nothing is lost when characters follow each other without a gap.
getc    ldi wdgr,0feh
        jrs RX,dra,getc
        ldi delay,18            ; to the middle of the start bit
        call pause
        clr dra
        clr char
        ldi mask,1
get1    ldi delay,31
        call pause
        clr a
        jrr RX,dra,get2
        com a
get2    ld level,a
        andi a,1<<TX
        ld dra,a
        ld a,level
        and a,mask
        add a,char
        ld char,a
        ld a,mask
        sla a
        ld mask,a
        jrz get3
        jp get1
get3    call stopbit
        ld a,char
        ret

stopbit ldi delay,33
        call pause
        ldi dra,1<<TX
        ret

; Waits 6 cycles for each count of delay.
pause   ldi wdgr,0feh
pause1  dec delay
        jrnz pause1
        ret

; ---- I2C. DRB stays 0, so a bit of DDRB pulls its line low or lets it go. ----

; Sets the EEPROM's address to place. It answers only once its last write is done.
select  ldi wdgr,0feh
        call begin
        ldi a,EEPROM
        call send
        jrc select
        ld a,place
        jp send

begin   res SDA,ddrb
        res SCL,ddrb
        set SDA,ddrb
        set SCL,ddrb
        ret

finish  set SDA,ddrb
        res SCL,ddrb
        res SDA,ddrb
        ret

; Sends A, and leaves what was on the bus in char. C is set if nobody acknowledged.
send    ldi count,8
        sla a
send1   call pulse
        rlc a
        dec count
        jrnz send1
        ld char,a
        jp high

; One clock: C goes out on SDA, and SDA comes back in C.
pulse   jrc high
        set SDA,ddrb
        jp pulse1
high    res SDA,ddrb
pulse1  res SCL,ddrb
        jrs SDA,drb,pulse2
pulse2  set SCL,ddrb
        ret

        .org 0e00h
stored  .byte 13,10
        .asciz "Stored: "
prompt  .byte 13,10
        .asciz "> "

        .org 0ffch
        reti                    ; NMI is not used
        nop
        jp reset
