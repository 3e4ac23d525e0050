# A source takes a few seconds to compile, and most of that goes into headers and templates that its
# neighbours use too. So the sources of a folder are compiled together, in units that include them.
# A name in an anonymous namespace must therefore be unique in its folder.
#
# CMake's own UNITY_BUILD is not used. Its units hold absolute paths, which ccache sees as a change
# in a second checkout, and it leaves the sources out of compile_commands.json.

# Larger units shorten a cold build a little more, and lengthen the build after an edit.
set(SUBFLOOR_UNIT_SOURCES 8)

# Highway compiles a kernel again for each instruction set. The other headers need macros or
# options that must not reach a neighbour.
set(SUBFLOOR_ALONE "^#include [<\"](hwy/foreach_target|immintrin|traces|Random123/ars)\\.h")

# Compiles the files, all of one folder and named from the project's root, in units of even size.
function(subfloor_add_units target folder)
  list(LENGTH ARGN count)
  math(EXPR units "(${count} - 1) / ${SUBFLOOR_UNIT_SOURCES} + 1")
  foreach(number RANGE 1 ${units})
    math(EXPR first "(${number} - 1) * ${count} / ${units}")
    math(EXPR length "${number} * ${count} / ${units} - ${first}")
    list(SUBLIST ARGN ${first} ${length} files)
    list(JOIN files "\"\n#include \"" includes)
    set(unit ${PROJECT_BINARY_DIR}/units/${folder}/${number}.cc)
    file(CONFIGURE OUTPUT ${unit} CONTENT "#include \"@includes@\"\n" @ONLY)
    target_sources(${target} PRIVATE ${unit})
  endforeach()
endfunction()

# TARGET_each compiles the sources one by one. Nothing depends on it, but it gives each source an
# entry in compile_commands.json, for editors and for clang-tidy on a single file.
function(subfloor_add_each target)
  add_library(${target}_each OBJECT EXCLUDE_FROM_ALL ${ARGN})
  foreach(property COMPILE_DEFINITIONS COMPILE_OPTIONS INCLUDE_DIRECTORIES LINK_LIBRARIES)
    set_property(TARGET ${target}_each PROPERTY ${property}
                 "$<TARGET_PROPERTY:${target},${property}>")
  endforeach()
endfunction()

# subfloor_sources(TARGET globs...)
function(subfloor_sources target)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  set(folders "")
  set(joined "")
  foreach(source ${sources})
    file(STRINGS ${source} alone REGEX "${SUBFLOOR_ALONE}")
    if(alone OR NOT SUBFLOOR_UNITY)
      target_sources(${target} PRIVATE ${source})
      continue()
    endif()
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE file)
    cmake_path(GET file PARENT_PATH folder)
    list(APPEND folders ${folder})
    list(APPEND files_in_${folder} ${file})
    list(APPEND joined ${source})
  endforeach()
  if(NOT joined)
    return()
  endif()
  list(REMOVE_DUPLICATES folders)
  foreach(folder ${folders})
    subfloor_add_units(${target} ${folder} ${files_in_${folder}})
  endforeach()
  subfloor_add_each(${target} ${joined})
  # GCC takes an included source for a header, where a type in an anonymous namespace is suspect.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()
