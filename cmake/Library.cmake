# The library `ucmf`. It is internal: the tests link it, and only the program is installed.
#
# Most of a file's compile time goes to headers and templates that its neighbours use too. So a
# first build joins the sources into a few large units (UCMF_UNITY), while a developer's build
# keeps the files apart and precompiles the headers (UCMF_PRECOMPILE).

set(common_headers <algorithm> <array> <filesystem> <functional> <map> <memory> <numeric>
    <optional> <span> <string> <unordered_map> <variant> <vector> <fmt/format.h>)

# The commit is looked up at every build, since a build folder outlives many of them.
set(version_header ${PROJECT_BINARY_DIR}/generated/version_strings.hpp)
add_custom_target(version_strings BYPRODUCTS ${version_header} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${version_header} -P ${PROJECT_SOURCE_DIR}/cmake/WriteVersion.cmake)
set_property(SOURCE src/core/version.cpp PROPERTY
             INCLUDE_DIRECTORIES ${PROJECT_BINARY_DIR}/generated)

function(ucmf_add_library name kind)
  add_library(${name} ${kind} ${ARGN})
  # Highway includes each kernel file again for every SIMD target, by its path under src/.
  target_include_directories(${name} PUBLIC include PRIVATE src)
  target_link_libraries(${name} PUBLIC ucmf_dependencies)
  add_dependencies(${name} version_strings)
endfunction()

file(GLOB_RECURSE sources RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS src/*/*.cpp)
if(NOT UCMF_UNITY)
  ucmf_add_library(ucmf STATIC ${sources})
  if(UCMF_PRECOMPILE)
    target_precompile_headers(ucmf PRIVATE ${common_headers})
  endif()
  return()
endif()

# Moves the sources whose paths under src/ start with one of the patterns to the end of `list`.
function(ucmf_take_unit list unit)
  list(JOIN ARGN "|" patterns)
  set(taken ${sources})
  list(FILTER taken INCLUDE REGEX "^src/(${patterns})")
  list(REMOVE_ITEM sources ${taken})
  set_property(SOURCE ${taken} PROPERTY UNITY_GROUP ${unit})
  set(sources ${sources} PARENT_SCOPE)
  set(${list} ${${list}} ${taken} PARENT_SCOPE)
endfunction()

ucmf_take_unit(hot "" kernels/)  # Each includes itself, so they stay apart.
ucmf_take_unit(hot training report/.*_quality)
ucmf_take_unit(cold commands cli/ job/ recipes/ report/ hdf5/ task/ analysis/statistics)
if(UCMF_QUICK_BUILD)
  # The speed of the other modules shows only on graphs larger than those of the tests.
  ucmf_take_unit(hot training analysis/ context/ core/ exchange/ graph/ learners/ links/ model/
                 sampling/ train/)
  ucmf_take_unit(cold reading text/ formats/)
  ucmf_take_unit(cold others .)
else()
  ucmf_take_unit(hot reading text/ formats/)
  ucmf_take_unit(hot training .)
endif()

ucmf_add_library(ucmf_hot OBJECT ${hot})
ucmf_add_library(ucmf_cold OBJECT ${cold})
ucmf_add_library(ucmf STATIC $<TARGET_OBJECTS:ucmf_hot> $<TARGET_OBJECTS:ucmf_cold>)
set_target_properties(ucmf_hot ucmf_cold PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_compile_options(ucmf_cold PRIVATE ${light_optimisation})
# The linker keeps the first copy of a template's code that it meets, so these must come first.
set(optimised_objects $<TARGET_OBJECTS:ucmf_hot>)
