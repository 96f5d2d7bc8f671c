# docs/c.md says how to build the library, and then this.
cmake_minimum_required(VERSION 3.24)
project(antumbra_example C)

include(../../include/antumbra.cmake)
find_package(Vulkan 1.3 REQUIRED COMPONENTS glslc)

# Each entry point becomes an array's initialiser, which renderer.c includes.
file(GLOB includes CONFIGURE_DEPENDS "${ANTUMBRA_SHADER_DIR}/*")
foreach(stage vertex fragment)
  add_custom_command(
    OUTPUT ${stage}.inc
    COMMAND Vulkan::glslc -x hlsl --target-env=vulkan1.1 -fshader-stage=${stage}
            -fentry-point=${stage} -I "${ANTUMBRA_SHADER_DIR}" -mfmt=c -o ${stage}.inc
            "${CMAKE_CURRENT_SOURCE_DIR}/scene.hlsl"
    DEPENDS scene.hlsl ${includes}
    VERBATIM)
endforeach()

# The Vulkan that the host has without shadows.
add_library(host STATIC gpu.c renderer.c vertex.inc fragment.inc)
target_include_directories(host PUBLIC . PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(host PUBLIC Vulkan::Vulkan PRIVATE antumbra::headers)

add_executable(example_shared main.c)
target_link_libraries(example_shared PRIVATE host antumbra::shared)

add_executable(example_static main.c)
target_link_libraries(example_static PRIVATE host antumbra::static)
