cmocka = dependency('cmocka')
python = find_program('python3')

# A name here is the cmocka program unit/test_NAME.c.
unit_tests = [
  'regex',
  'store',
  'values',
]

foreach name : unit_tests
  program = executable('test_' + name, 'unit/test_@0@.c'.format(name), dependencies: [internal_dep, cmocka])
  test(name, program, suite: 'unit', timeout: 300)
endforeach
