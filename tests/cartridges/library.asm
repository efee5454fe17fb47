; ASCII16, switching as a popular library does: at 77FFh. It shows each of banks 1 to 3, frame after
; frame, and prints the text at offset 1000h of the last through the BIOS, on the screen.

        include "common.asm"

CHPUT   equ 00A2h
INITXT  equ 006Ch

main:   call INITXT
        ld b,30
frame:  ei
        halt
        ld c,3
bank:   ld a,4
        sub c
        ld (77FFh),a
        ld a,(9000h)
        dec c
        jr nz,bank
        djnz frame
        ld hl,9000h
show:   ld a,(hl)
        or a
        ret z
        call CHPUT
        inc hl
        jr show
