mapper_sources = files(
  'hooks/74x670_latches.c',
  'hooks/descending_banks.c',
  'hooks/hooks.c',
  'hooks/msx_dos2_board.c',
  'hooks/msx_start_page.c',
  'hooks/yamanooto_offset.c',
)

if get_option('msx')
  mapper_sources += files(
    'msx/detect.c',
    'msx/ram.c',
    'msx/slots.c',
    'msx/slots_snapshot.c',
    'msx/stores.c',
  )
  install_headers('include/bankmap/msx.h', subdir: 'bankmap')
endif
