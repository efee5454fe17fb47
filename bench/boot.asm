; The cartridge behind boot.trace. It behaves as a game's loader does: code runs at 4000h and copies
; or sums data from banks that it switches in at 8000h. All five benchmarked mappers switch that
; window at 7000h. To record it again:
;
;   pasmo boot.asm boot.rom && truncate -s 128K boot.rom
;   bankmap-run boot.rom --mapper ascii8 --record full.trace
;   (echo 'rom pattern 128K'; awk '$1 == "r" {print $1, $2} $1 == "w"' full.trace) > boot.trace

RSLREG  equ 0138h
WSLREG  equ 013Bh

        org 4000h
        db "AB"
        dw start
        ds 12

start:  call RSLREG             ; page 2 gets the slot of page 1
        and 11001111b
        ld b,a
        rlca
        rlca
        and 00110000b
        or b
        call WSLREG
        ld a,16
level:  push af
        and 7
        ld (7000h),a
        ld hl,8000h
        ld de,0C000h
        ld bc,64
        ldir
        ld a,1
        ld (7000h),a
        ld b,48
sum:    add a,(hl)
        inc hl
        djnz sum
        pop af
        dec a
        jr nz,level
        di
        halt
