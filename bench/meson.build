boot_trace = custom_target(
  input: 'boot.trace',
  output: 'boot_trace.c',
  command: [embed_file, 'boot_trace', '@INPUT@', '@OUTPUT@'],
)

exported = []
foreach mapper : ['ascii8', 'ascii16-x', 'ascii-ex8', 'ascii-ex16', '74x670']
  exported += custom_target(
    output: 'exported-@0@.h'.format(mapper),
    command: [bankmap_tool, 'export', 'c', mapper, '--name', mapper.replace('74x', 'chips74x')],
    capture: true,
  )
endforeach

bankmap_bench = executable(
  'bankmap-bench',
  'bursts.c',
  'main.c',
  'measure.c',
  'output.c',
  'snapshots.c',
  'stream.c',
  'workload.c',
  'paths/block.c',
  'paths/conventional.c',
  'paths/exported.c',
  'paths/flat.c',
  'paths/hand.c',
  'paths/hand_74x670.c',
  'paths/hand_ascii16_x.c',
  'paths/hand_ascii8.c',
  'paths/hand_ascii_ex16.c',
  'paths/hand_ascii_ex8.c',
  'paths/host_table.c',
  'paths/interpreted.c',
  'paths/library.c',
  'paths/slots.c',
  boot_trace,
  exported,
  c_args: [
    '-DCOMPILER="@0@ @1@ -O@2@"'.format(cc.get_id(), cc.version(), get_option('optimization')),
    # A loop of two cycles is slower when it happens to cross a cache line.
    cc.get_supported_arguments('-falign-functions=64', '-falign-loops=64'),
  ],
  dependencies: toolkit,
  install: true,
)
benchmark('decode paths', bankmap_bench, timeout: 300, verbose: true)
