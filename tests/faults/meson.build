wrapped = []
foreach function : ['malloc', 'calloc', 'realloc', 'free', 'arena_alloc', 'arena_copy', 'arena_text']
  wrapped += '-Wl,--wrap=' + function
endforeach

sweep = static_library('sweep', 'sweep.c', dependencies: test_dep)

foreach name : ['runs', 'syntaxes', 'fast_paths', 'shacl_1_2', 'monitor', 'changes', 'parts']
  program = executable('test_' + name, 'test_@0@.c'.format(name), link_whole: sweep, link_args: wrapped, dependencies: test_dep)
  test('allocation_' + name, program, suite: 'faults', timeout: 900)
endforeach
