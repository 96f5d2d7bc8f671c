# Hosts written against release 0.1.0, linked with the library that ANTUMBRA_ROOT has built.
cmake_minimum_required(VERSION 3.24)
project(antumbra_release C)
set(CMAKE_C_STANDARD 99)
enable_testing()

include("${ANTUMBRA_ROOT}/include/antumbra.cmake")
find_package(Vulkan 1.3 REQUIRED COMPONENTS glslc)

# Receivers are compiled against the includes of the library that they link.
file(GLOB_RECURSE includes CONFIGURE_DEPENDS "${ANTUMBRA_SHADER_DIR}/*")
foreach(stage vertex fragment)
  add_custom_command(
    OUTPUT ${stage}.inc
    COMMAND Vulkan::glslc -x hlsl --target-env=vulkan1.1 -fshader-stage=${stage}
            -fentry-point=${stage} -I "${ANTUMBRA_SHADER_DIR}" -mfmt=c -o ${stage}.inc
            "${CMAKE_CURRENT_SOURCE_DIR}/scene.hlsl"
    DEPENDS scene.hlsl ${includes}
    VERBATIM)
endforeach()

# A target's own directories come before those of the library's targets, so this header is the one found.
add_library(host STATIC gpu.c renderer.c vertex.inc fragment.inc)
target_include_directories(host PRIVATE released "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(host PUBLIC Vulkan::Vulkan PRIVATE antumbra::headers)

function(add_host name source library)
  add_executable(${name} ${source}.c)
  target_include_directories(${name} PRIVATE released)
  target_link_libraries(${name} PRIVATE host antumbra::${library})
  add_test(NAME ${name} COMMAND ${name} ${ARGN})
endfunction()

add_host(main_static main static --validate)
add_host(content content shared)
add_host(frames frames shared)
add_host(values values shared)

# The same sources must also compile against the library's own header.
add_library(recompiled OBJECT gpu.c main.c content.c frames.c values.c)
target_compile_options(recompiled PRIVATE -Wall -Wno-deprecated-declarations -Werror)
target_link_libraries(recompiled PRIVATE antumbra::headers)
