# A step for .ci/run: bankmap-openmsx with Debian's openMSX, which has no display here.

in_openmsx() {
    ./dev test --list >/dev/null
    export PATH=$PWD/build/tools:$PWD/build/tools/run:$PWD/build/tools/openmsx:$PATH
    export HOME=$scratch SDL_VIDEODRIVER=dummy SDL_AUDIODRIVER=dummy
    cd "$scratch"
    cat >headless.tcl <<'END'
set renderer none; set sound_driver null; set throttle off
set printed [open printed w]
debug set_watchpoint write_io 0x2F {} {puts -nonewline $::printed [format %c $::wp_last_value]}
after time 8 reset
after time 16 {close $::printed; exit}
END
    assemble() { pasmo -I "$checkout/tests/cartridges" --equ MAPPER="$2" "$checkout/tests/cartridges/$1.asm" game.rom; truncate -s "$3" game.rom; }
    mark() { printf '%s\0' "$2" | dd of=game.rom bs=1 seek=$(($1)) conv=notrunc status=none; }
    play() { timeout 120 bankmap-openmsx "$@" -script headless.tcl >log 2>&1 || { cat log; return 1; }; }

    # openMSX 18 has neither of these mappers. Each game runs twice, with a reset between.
    for board in '1 ascii16-x' '2 ascii-ex16'; do
        assemble banks "${board% *}" 8M; mark 0x1000 'first '; mark 0x7FD000 last
        play run game.rom --mapper "${board#* }" -- -machine C-BIOS_MSX2
        [ "$(bankmap-run game.rom --mapper "${board#* }")" = 'first last' ]
        [ "$(cat printed)" = 'first lastfirst last' ]
    done

    assemble flash 1 8M; mark 0x3FFF $'\x23'; mark 0x48D000 'bank 123h '
    play run game.rom --save game.sav -- -machine C-BIOS_MSX1
    [ "$(cat printed)" = 'bank 123h bank 123h saved' ]
    [ "$(bankmap-run game.rom --mapper ascii16-x --save game.sav)" = 'bank 123h saved' ]

    assemble library 0 128K; mark 0xD000 three
    play record game.rom game.trace.gz --mapper ascii16 -- -machine C-BIOS_MSX2+
    bankmap replay game.trace.gz
    bankmap compare ascii16 ascii-ex16 --trace game.trace.gz
    { bankmap compare ascii16 ascii16-x --trace game.trace.gz || true; } | grep 'caused by: w 77FF'
}
