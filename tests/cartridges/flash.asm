; ASCII16-X. Prints the text that the BIOS left in page 2, then the saved text if there is one.
; Otherwise it erases a sector and programs that text, from RAM, polling as the specification says.

        include "common.asm"

SAVED   equ 8000h

main:   ld hl,9000h
        call print
        ld a,8
        ld (7000h),a
        ld hl,SAVED
        ld a,(hl)
        cp "s"
        jp z,print
        di
        ld hl,save
        ld de,0C000h
        ld bc,the_end - save
        ldir
        jp 0C000h

; Only relative jumps, since this runs from a copy.
save:   ld hl,8AAAh
        ld de,8555h
        ld a,55h
        ld (hl),0AAh
        ld (de),a
        ld (hl),80h
        ld (hl),0AAh
        ld (de),a
        ld (hl),30h
erasing:
        ld a,(SAVED)
        inc a
        jr nz,erasing
        ld bc,0C000h + text - save
        ld de,SAVED
next:   ld (hl),0AAh
        ld a,55h
        ld (8555h),a
        ld (hl),0A0h
        ld a,(bc)
        ld (de),a
        ex de,hl
busy:   cp (hl)
        jr nz,busy
        ex de,hl
        inc bc
        inc de
        or a
        jr nz,next
        ret
text:   db "saved",0
the_end:
