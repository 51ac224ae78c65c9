# Gives the target weft::weft, from the pkg-config file that is installed with this one.
include(CMakeFindDependencyMacro)
find_dependency(PkgConfig)
if(NOT TARGET weft::weft)
  pkg_check_modules(weft_pc REQUIRED IMPORTED_TARGET "${CMAKE_CURRENT_LIST_DIR}/../../pkgconfig/weft.pc")
  add_library(weft::weft INTERFACE IMPORTED)
  target_link_libraries(weft::weft INTERFACE PkgConfig::weft_pc)
  target_compile_features(weft::weft INTERFACE cxx_std_20)
endif()
