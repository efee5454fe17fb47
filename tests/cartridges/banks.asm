; Prints the text at offset 1000h of the first bank and of the last, both through 8000h.
; MAPPER: 0 ASCII8 or ASCII16, 1 ASCII16-X, 2 ASCII-EX, 3 74x670, 4 Konami.

        include "common.asm"

main:   ei                      ; a frame interrupt must arrive
        halt
        if MAPPER = 3           ; the first write exposes every register, so its own goes first
        ld hl,0
        ld (6000h),hl
        endif
        ld hl,0
        call select
        ld hl,0FFFFh
        if MAPPER = 3           ; bit 15 would select the backup RAM
        res 7,h
        endif

select:
        if MAPPER = 3
        ld (7000h),hl
        endif
        if MAPPER = 2
        ld a,h
        ld (9000h),a
        endif
        ld a,l
        if MAPPER = 1
        ld a,h
        and 0Fh
        or 70h
        ld h,a
        ld (hl),l
        endif
        if MAPPER = 0 or MAPPER = 2
        ld (7000h),a
        endif
        if MAPPER = 4
        ld (8000h),a
        endif
        ld hl,9000h
        jp print
