; The header, and a start that puts the cartridge in page 2 as well.

RSLREG  equ 0138h
WSLREG  equ 013Bh
DEBUG   equ 2Fh

        org 4000h
        db "AB"
        dw start
        ds 12
        if MAPPER = 1
        db "ASCII16X"
        endif

start:  call RSLREG
        and 11001111b
        ld b,a
        rlca
        rlca
        and 00110000b
        or b
        call WSLREG
        call main
        di
        halt

; Prints the text at HL, up to a zero.
print:  ld a,(hl)
        or a
        ret z
        out (DEBUG),a
        inc hl
        jr print
