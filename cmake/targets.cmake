# Floating-point contraction would make results depend on the compiler and the instruction set.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -ffp-contract=off
                    $<$<BOOL:${SUBFLOOR_WERROR}>:-Werror>)
# The installed libraries export next to nothing, so code for them may be optimised like any other.
add_compile_options(-fno-semantic-interposition)
# A switch over decoders or tasks that lacks a case must never compile.
add_compile_options(-Werror=switch)
# GCC 12 reports overlaps that cannot happen inside std::string (GCC bug 105329).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)

# The kernels need vectors of a fixed size, and SSSE3 is not worth a copy of them.
add_compile_definitions(
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")

if(SUBFLOOR_FUZZ)
  add_compile_definitions(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
endif()

# subfloor_library(NAME [LIGHT] SOURCES globs... LINKS targets...)
# LIGHT is for code that is never hot: it compiles much faster with less optimisation.
function(subfloor_library name)
  cmake_parse_arguments(ARG "LIGHT" "" "SOURCES;LINKS" ${ARGN})
  add_library(${name} STATIC)
  subfloor_sources(${name} ${ARG_SOURCES})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PUBLIC ${ARG_LINKS})
  if(ARG_LIGHT)
    target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
  if(ARG_LIGHT AND SUBFLOOR_TSAN)
    # With that macro, Protobuf's headers would lay messages out unlike Debian's library.
    target_compile_options(${name} PRIVATE -fsanitize=thread -U__SANITIZE_THREAD__ -O0 -g1 -Wno-tsan)
    target_link_options(${name} INTERFACE -fsanitize=thread)
  endif()
endfunction()

# Lets the sources of TARGET include a text file as a string literal: "embedded/NAME.inc".
function(subfloor_embed target file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} text)
  cmake_path(GET file FILENAME name)
  file(CONFIGURE OUTPUT embedded/${name}.inc CONTENT "R\"embedded(@text@)embedded\"" @ONLY)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()
