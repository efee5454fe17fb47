# Freestanding: no heap, stdio or inih.
core_sources = files(
  'engine/access.c',
  'engine/compile.c',
  'engine/crc.c',
  'engine/envelope.c',
  'engine/flash.c',
  'engine/flash_commands.c',
  'engine/geometry.c',
  'engine/instance.c',
  'engine/logic.c',
  'engine/messages.c',
  'engine/pages.c',
  'engine/registers.c',
  'engine/report.c',
  'engine/save.c',
  'engine/snapshot.c',
  'engine/switches.c',
)

core_sources += files(
  'hosted/create.c',
  'hosted/error.c',
  'hosted/file.c',
  'hosted/image.c',
  'hosted/save_file.c',
  'hosted/utf8.c',
  host_machine.system() == 'windows' ? 'hosted/system_windows.c' : 'hosted/system_posix.c',
  'loader/chip.c',
  'loader/decoder_sections.c',
  'loader/document.c',
  'loader/ini_file.c',
  'loader/lines.c',
  'loader/load.c',
  'loader/mapper_section.c',
  'loader/memory_section.c',
  'loader/scan.c',
  'loader/source.c',
  'loader/window_section.c',
  'loader/wiring.c',
)

install_headers(
  'include/bankmap/bankmap.h',
  'include/bankmap/inline.h',
  'include/bankmap/spec.h',
  subdir: 'bankmap',
)
