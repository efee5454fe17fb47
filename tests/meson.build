if get_option('fuzz')
  subdir('fuzz')
endif

criterion = dependency('criterion', required: get_option('tests'))
if not criterion.found()
  message('no tests without Criterion; on Debian, ./dev test installs it')
  subdir_done()
endif

suites = files(
  'boards.c',
  'check.c',
  'commands.c',
  'compare.c',
  'compare_property.c',
  'detect.c',
  'engine.c',
  'export.c',
  'files.c',
  'flash.c',
  'grammar.c',
  'hosts.c',
  'loader.c',
  'saves.c',
  'slots.c',
  'snapshots.c',
  'specifications.c',
  'traces.c',
  'trials.c',
  'x16.c',
)
programs = [bankmap_tool, bankmap_bench]
suite_args = [
  '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
  '-DBUILD_DIR="@0@"'.format(meson.project_build_root()),
  '-DPROJECT_VERSION="@0@"'.format(meson.project_version()),
]
support = static_library(
  'support',
  'support/random.c',
  'support/support.c',
  c_args: suite_args,
  dependencies: [toolkit, criterion],
)

# Criterion writes each suite's count beside it, for the total.
test(
  'library and tools',
  executable(
    'suites',
    suites,
    c_args: suite_args,
    link_with: support,
    dependencies: [toolkit, criterion, cc.find_library('dl', required: false)],
  ),
  args: '--tap=' + meson.current_build_dir() / 'suites.tap',
  depends: programs,
  timeout: 1800,
  verbose: true,
)

needs_pasmo = get_option('tests').enabled() and get_option('z80').enabled()
if z80ex.found() and find_program('pasmo', required: needs_pasmo).found()
  programs += bankmap_run
  test(
    'z80',
    executable('z80', 'z80.c', link_with: support, dependencies: [toolkit, criterion, z80ex]),
    args: '--tap=' + meson.current_build_dir() / 'z80.tap',
    depends: programs,
    timeout: 600,
    verbose: true,
  )
  test(
    'examples in the manual',
    find_program('manual.py'),
    args: [
      meson.project_source_root(),
      meson.project_build_root(),
      cc.cmd_array(),
      '-fsanitize=' + get_option('b_sanitize'),
    ],
    depends: programs,
    timeout: 600,
    verbose: true,
  )
endif
