fuzz_support = static_library('fuzz-support', 'harm.cpp', link_with: [ranking_library, coloring_library],
                              dependencies: [algorithms_view, weft_library, fmt], override_options: light_options)

foreach name : ['atoms', 'frames', 'histories', 'parsers', 'snapshots']
  settings = {'include_directories': [io_private, engines_private], 'link_with': fuzz_support, 'dependencies': [algorithms_view, weft_library, with_tests ? doctest : []]}
  if get_option('fuzzers')
    executable('fuzz-' + name, name + '.cpp', link_args: '-fsanitize=fuzzer', kwargs: settings)
  else
    test('fuzz_' + name, executable('fuzz-' + name, name + '.cpp', 'as_test.cpp', override_options: test_options, kwargs: settings),
         timeout: 600)
  endif
endforeach
