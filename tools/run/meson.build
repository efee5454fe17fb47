z80ex = cc.find_library('z80ex', has_headers: 'z80ex/z80ex.h', required: get_option('z80'))
if z80ex.found()
  bankmap_run = executable(
    'bankmap-run',
    'machine.c',
    'main.c',
    'recorder.c',
    '../common/rom_file.c',
    c_args: '-DCBIOS_FOLDER="@0@"'.format(get_option('cbios')),
    include_directories: '..',
    dependencies: [bankmap_dep, z80ex, dependency('libarchive')],
    install: true,
  )
endif
