mapper_sources = files(
  'hooks/74x670_latches.c',
  'hooks/al_quran_cipher.c',
  'hooks/data_port.c',
  'hooks/descending_banks.c',
  'hooks/dooly_cipher.c',
  'hooks/hooks.c',
  'hooks/megaflashrom_banks.c',
  'hooks/msx_dos2_board.c',
  'hooks/msx_start_page.c',
  'hooks/ramfile_history.c',
  'hooks/yamanooto_offset.c',
)

if get_option('msx')
  mapper_sources += files(
    'msx/detect.c',
    'msx/plain.c',
    'msx/ram.c',
    'msx/ram_variant.c',
    'msx/slots.c',
    'msx/slots_access.c',
    'msx/slots_select.c',
    'msx/slots_snapshot.c',
    'msx/stores.c',
  )
  install_headers('include/bankmap/msx.h', subdir: 'bankmap')
endif
