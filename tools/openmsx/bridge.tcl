# Runs inside openMSX, and passes the accesses in cartridge slot A to serve.c, which gives the format.
# To run a description, that slot holds 64 KB of RAM, which is rewritten after each write to it.
namespace eval bankmap {

variable READ 0 WRITE 1 OUT 5 RESET 7
variable is_running [expr {$::env(BANKMAP_JOB) eq "run"}]
variable requests [open $::env(BANKMAP_REQUESTS) WRONLY]
variable replies [open $::env(BANKMAP_REPLIES) RDONLY]
variable watchpoints {}
fconfigure $requests -translation binary
fconfigure $replies -translation binary

proc send {kind address value} {
    variable requests; variable replies; variable is_running; variable base
    puts -nonewline $requests [binary format cSc $kind $address $value]
    if {$kind != $bankmap::READ} {flush $requests}
    if {$is_running} {
        binary scan [read $replies 2] Su count
        while {[incr count -1] >= 0} {
            binary scan [read $replies 257] cua* block bytes
            debug write_block "slotted memory" [expr {$base + 256 * $block}] $bytes
        }
    }
}

proc is_selected {address} {
    variable primary; variable secondary
    set page [expr {$address >> 14}]
    expr {([debug read ioports 0xA8] >> 2 * $page & 3) == $primary && ($secondary eq "X" ||
          ($address != 0xFFFF && [lindex [get_selected_slot $page] 1] == $secondary))}
}

proc on_read {} {
    set address $::wp_last_address
    if {[is_selected $address]} {send $bankmap::READ $address [debug read memory $address]}
}

proc on_write {} {
    if {[is_selected $::wp_last_address]} {send $bankmap::WRITE $::wp_last_address $::wp_last_value}
}

proc on_out {} {
    send $bankmap::OUT $::wp_last_address $::wp_last_value
}

proc watch {kind range handler} {
    lappend bankmap::watchpoints [debug set_watchpoint $kind $range {} bankmap::$handler]
}

proc stop_watching {} {
    foreach watchpoint $bankmap::watchpoints {catch {debug remove_watchpoint $watchpoint}}
    set bankmap::watchpoints {}
}

# openMSX reports a reset and a power-on alike.
proc on_boot {} {
    variable primary; variable secondary; variable base
    lassign [machine_info external_slot slota] primary secondary
    set base [expr {0x40000 * $primary + ($secondary eq "X" ? 0 : 0x10000 * $secondary)}]
    stop_watching
    watch write_mem {0 0xFFFF} on_write
    if {!$bankmap::is_running} {watch read_mem {0 0xFFFF} on_read}
    foreach port $::env(BANKMAP_PORTS) {watch write_io $port on_out}
    send $bankmap::RESET 0 0
    after boot bankmap::on_boot
}

after boot bankmap::on_boot
after quit {bankmap::stop_watching; close $bankmap::requests}

}
