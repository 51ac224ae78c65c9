stitch_library = static_library(
  'weft-stitch',
  'stitch.cpp',
  cpp_args: eigen_args,
  include_directories: vision_headers,
  dependencies: [apps, eigen, fmt, images],
)
