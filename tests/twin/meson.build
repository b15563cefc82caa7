# Each fast path against a plain twin, on seeded random input.
twin = static_library('twin', 'plain_query.c', 'random_joins.c', 'random_rules.c', 'random_text.c',
                      dependencies: test_dep)

foreach name : ['planner', 'fixpoint', 'closure', 'footprint', 'constraints']
  program = executable('test_' + name, 'test_@0@.c'.format(name), link_with: twin, dependencies: test_dep)
  test(name, program, suite: 'twin', timeout: 600)
endforeach
