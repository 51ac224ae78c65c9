# What `meson install` gives, beside the command.

# `ar` joins the archives. Meson 1.0's link_whole names one object too many whenever a library's count
# of sources is a multiple of unity_size.
joined_archive = {
  'command': [find_program('join_archives.sh'), find_program('ar'), '@OUTPUT@', '@INPUT@'],
  'install': true,
  'install_dir': get_option('libdir'),
}
custom_target(
  input: [cli_library, algorithms_archives, library_library, steps_library, engines_library, io_library, net_library, sim_library, core_library],
  output: 'libweft.a',
  kwargs: joined_archive,
)
header_owners = ['core', 'engines', 'apps/library', 'apps/cli', 'apps/algorithms']

required_packages = ['capnp', 'libcurl', 'libhwy', 'libutf8proc', 'libzstd', 'openssl', 'zlib']
foreach library : [fmt, pugixml, toml, xxhash]
  # The code of one that came from a wrap is in libweft.a.
  required_packages += library.type_name() == 'internal' ? [] : [library.name()]
endforeach
pkgconfig = import('pkgconfig')
pkgconfig.generate(
  name: 'weft',
  libraries: ['-L${libdir}', '-lweft', '-lboost_context', '-lmetis', '-pthread'],
  requires: required_packages,
  description: 'Graph-parallel programs on threads, on processes or on a simulated cluster',
  extra_cflags: exact_arithmetic,
)

if wanted['vision']
  custom_target(input: vision_archives, output: 'libweft-vision.a', kwargs: joined_archive)
  header_owners += 'apps/extras/vision'
  pkgconfig.generate(
    name: 'weft-vision',
    libraries: ['-L${libdir}', '-lweft-vision', '-lvl'],
    requires: ['weft', 'libexif', 'libpng', 'libturbojpeg'],
    description: 'Co-segmentation of video and stitching of photos, on Weft',
  )
endif

foreach owner : header_owners
  headers = '..' / owner / 'include/weft'
  if fs.is_dir(headers)
    install_subdir(headers, install_dir: get_option('includedir'))
  endif
endforeach

cmake_folder = get_option('libdir') / 'cmake/weft'
install_data('weft-config.cmake', install_dir: cmake_folder)
configure_file(
  input: 'weft-config-version.cmake.in',
  output: 'weft-config-version.cmake',
  configuration: {'VERSION': meson.project_version()},
  install_dir: cmake_folder,
)

custom_target(
  output: 'weft.1',
  command: [find_program('python3'), files('../tools/manual_page.py'), weft],
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man1',
)
install_data('weft.bash', rename: 'weft', install_dir: get_option('datadir') / 'bash-completion/completions')

documents = get_option('datadir') / 'doc/weft'
install_subdir('../docs', install_dir: documents)
install_data('../README.md', '../LICENSE', install_dir: documents)
install_data('Containerfile', 'kubernetes-job.yaml', 'slurm-job.sh', install_dir: documents / 'deploy')
