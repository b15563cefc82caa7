# Every build replays the seeds. tools/fuzz builds the fuzzers themselves, with clang.
foreach name : ['jsonld', 'patch', 'rdfxml', 'regex', 'shaclc', 'shapes', 'sparql', 'turtle', 'values']
  sources = ['fuzz.c', 'fuzz_@0@.c'.format(name)]
  replay = executable('replay_' + name, sources, 'replay.c', dependencies: internal_dep)
  test('seeds_' + name, replay, args: meson.current_source_dir() / 'seeds' / name, suite: 'fuzz', timeout: 120)
  if cc.get_id() == 'clang'
    executable(
      'fuzz_' + name,
      sources,
      'mutate.c',
      dependencies: internal_dep,
      link_args: '-fsanitize=fuzzer',
      build_by_default: false,
    )
  endif
endforeach
