built_in_configs = custom_target(
  output: 'configs.c',
  depfile: 'configs.d',
  command: [find_program('embed.py'), '@OUTPUT@', '@DEPFILE@'],
)

# The kinds of mapper are installed side by side, so that a path needs only the name.
foreach kind : [
  '1-proposals',
  '2-megaroms',
  '3-battery-ram',
  '4-flash',
  '5-single-titles',
  '6-multicarts',
  '7-plain-roms',
  '8-inside-computers',
  '9-other-machines',
]
  install_subdir(kind, install_dir: get_option('datadir') / 'bankmap', strip_directory: true)
endforeach
install_subdir('chips', install_dir: get_option('datadir') / 'bankmap')
