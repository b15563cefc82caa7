executable('convert', 'convert.c', dependencies: internal_dep)

foreach name : ['graph', 'reader', 'redland']
  program = executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [internal_dep, cmocka])
  test(name, program, suite: ['io'] + (name in threaded_tests ? ['threads'] : []), timeout: 300)
endforeach
