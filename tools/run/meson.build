z80ex = cc.find_library('z80ex', has_headers: 'z80ex/z80ex.h', required: get_option('z80'))
if z80ex.found()
  bankmap_run = executable(
    'bankmap-run',
    'machine.c',
    'main.c',
    'request.c',
    'vdp.c',
    'watch.c',
    c_args: '-DCBIOS_FOLDER="@0@"'.format(get_option('cbios')),
    dependencies: [toolkit, z80ex],
    install: true,
  )
endif
