fuzz_support = static_library(
  'fuzz_support',
  'fuzz.c',
  '../support/descriptions.c',
  '../support/traffic.c',
  include_directories: '..',
  dependencies: toolkit,
)

foreach target : ['bus', 'compare', 'description', 'export', 'save', 'snapshot', 'trace']
  executable(
    target,
    target + '.c',
    include_directories: '..',
    link_with: fuzz_support,
    link_args: '-fsanitize=fuzzer',
    dependencies: toolkit,
  )
endforeach
