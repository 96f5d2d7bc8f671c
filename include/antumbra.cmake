# Imports the C libraries that cargo has built, as antumbra::static and antumbra::shared.
# antumbra::headers is the header alone, and ANTUMBRA_SHADER_DIR holds the shaders' includes.
include_guard(GLOBAL)

get_filename_component(antumbra_root "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
set(ANTUMBRA_LIBRARY_DIR "${antumbra_root}/target/release" CACHE PATH "Where cargo put the libraries")
option(ANTUMBRA_SHADERC "Whether they were built with the shaderc feature" OFF)
set(ANTUMBRA_SHADER_DIR "${antumbra_root}/shaders/include" CACHE INTERNAL "")

find_package(Vulkan 1.3 REQUIRED)
add_library(antumbra::headers INTERFACE IMPORTED GLOBAL)
target_include_directories(antumbra::headers INTERFACE "${CMAKE_CURRENT_LIST_DIR}" ${Vulkan_INCLUDE_DIRS})

foreach(kind STATIC SHARED)
  string(TOLOWER antumbra::${kind} name)
  set(file "${CMAKE_${kind}_LIBRARY_PREFIX}antumbra${CMAKE_${kind}_LIBRARY_SUFFIX}")
  add_library(${name} ${kind} IMPORTED GLOBAL)
  set_target_properties(${name} PROPERTIES IMPORTED_LOCATION "${ANTUMBRA_LIBRARY_DIR}/${file}")
  target_link_libraries(${name} INTERFACE antumbra::headers)
endforeach()

if(ANTUMBRA_SHADERC)
  find_library(ANTUMBRA_shaderc NAMES shaderc_combined shaderc_shared shaderc
    HINTS ENV SHADERC_LIB_DIR "$ENV{VULKAN_SDK}/lib" REQUIRED)
  # Debian's "combined" archive lacks these, which are in the order of build.rs.
  foreach(part shaderc SPIRV glslang MachineIndependent GenericCodeGen OGLCompiler OSDependent
      SPIRV-Tools-opt SPIRV-Tools)
    find_library(ANTUMBRA_${part} ${part} HINTS ENV SHADERC_LIB_DIR "$ENV{VULKAN_SDK}/lib")
    if(ANTUMBRA_${part})
      target_link_libraries(antumbra::static INTERFACE "${ANTUMBRA_${part}}")
    endif()
  endforeach()
endif()

# The static library needs what Rust's standard library does, and C++'s runtime for meshoptimizer.
if(WIN32)
  # Cargo gives a DLL no prefix, although MinGW does.
  set(import_library antumbra.dll.lib)
  if(MINGW)
    set(import_library libantumbra.dll.a)
    target_link_libraries(antumbra::static INTERFACE stdc++)
  endif()
  set_target_properties(antumbra::shared PROPERTIES
    IMPORTED_LOCATION "${ANTUMBRA_LIBRARY_DIR}/antumbra.dll"
    IMPORTED_IMPLIB "${ANTUMBRA_LIBRARY_DIR}/${import_library}")
  target_link_libraries(antumbra::static INTERFACE kernel32 ntdll userenv ws2_32 dbghelp)
elseif(APPLE)
  target_link_libraries(antumbra::static INTERFACE c++)
else()
  set_target_properties(antumbra::shared PROPERTIES IMPORTED_NO_SONAME ON)
  target_link_libraries(antumbra::static INTERFACE stdc++ pthread m ${CMAKE_DL_LIBS})
endif()
