project(
  'bankmap',
  'c',
  version: '2.0.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=3', 'optimization=2', 'default_library=both'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_DEFAULT_SOURCE',
  '-D_DARWIN_C_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  cc.get_supported_arguments(
    '-Wconversion',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wmissing-prototypes',
    '-Wformat=2',
    '-Wundef',
    '-Wvla',
    '-Wwrite-strings',
  ),
  language: 'c',
)

public_headers = include_directories('core/include', 'mappers/include')
private_headers = include_directories('core', 'mappers')
inih = dependency('inih')

subdir('core')
subdir('mappers')
subdir('configs')

libbankmap = library(
  'bankmap',
  core_sources + mapper_sources,
  built_in_configs,
  c_args: get_option('default_library') == 'static' ? [] : '-DBANKMAP_BUILDING_SHARED',
  include_directories: [public_headers, private_headers],
  dependencies: inih,
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  install: true,
)
bankmap_dep = declare_dependency(link_with: libbankmap, include_directories: public_headers)
meson.override_dependency('bankmap', bankmap_dep)
import('pkgconfig').generate(libbankmap, description: 'Banked-memory mappers from INI files')

if get_option('tools') and not meson.is_subproject()
  assert(get_option('msx'), 'the tools need -Dmsx=true; for the library alone add -Dtools=false')
  # The library with its private functions, for this project's own programs.
  internals = declare_dependency(
    link_with: static_library(
      'internals',
      objects: libbankmap.extract_all_objects(recursive: false),
    ),
    include_directories: [public_headers, private_headers],
    dependencies: inih,
  )
  subdir('tools')
  subdir('bench')
  subdir('tests')
  install_man('docs/bankmap.1')
endif
