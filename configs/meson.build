built_in_configs = custom_target(
  output: 'configs.c',
  depfile: 'configs.d',
  command: [find_program('embed.py'), '@OUTPUT@', '@DEPFILE@'],
)

install_subdir(
  '.',
  install_dir: get_option('datadir') / 'bankmap',
  exclude_files: ['embed.py', 'meson.build'],
  strip_directory: true,
)
