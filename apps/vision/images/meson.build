images = declare_dependency(
  link_with: static_library(
    'weft-images',
    'image.cpp',
    include_directories: vision_headers,
    dependencies: [core, fmt, dependency('libexif'), dependency('libpng'), dependency('libturbojpeg')],
  ),
)
