single_files = custom_target(
  output: ['bankmap.c', 'bankmap.h'],
  depfile: 'bankmap.d',
  command: [find_program('generate.py'), bankmap_tool, '@OUTPUT@', '@DEPFILE@'],
  install: true,
  install_dir: get_option('datadir') / 'bankmap' / 'single',
)
